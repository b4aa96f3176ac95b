#include "models/sheet/platform.hpp"

#include <dlfcn.h>

#include <stdexcept>
#include <string>

namespace fieldline {

void* openBlasFunction(const char* name) {
    static void* const library = dlopen("libopenblas.so.0", RTLD_NOW | RTLD_LOCAL);
    void* const function = library != nullptr ? dlsym(library, name) : nullptr;
    if (function == nullptr) {
        throw std::runtime_error(std::string("finite planes need ") +
                                 (library != nullptr ? name : "libopenblas.so.0") +
                                 " of OpenBLAS; install libopenblas0-pthread, or give --endless");
    }
    return function;
}

} // namespace fieldline
