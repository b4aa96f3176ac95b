// The functions that ngspice's loader looks up, in the order in which it calls them.

#include "plugin/device_functions.hpp"
#include "plugin/host/messages.hpp"

using namespace fieldline;

namespace {

std::array<void*, modelKinds.size()> descriptors{};
int descriptorCount = 0;
int nodeTypeCount = 0;

template <typename Action>
void reportingFaults(const Action& action) noexcept {
    try {
        action();
    } catch (const std::exception& error) {
        host::say({}, host::Severity::error, error.what());
    }
}

} // namespace

// NOLINTBEGIN(readability-identifier-naming): ngspice fixes these names.
#pragma GCC visibility push(default)
extern "C" {

int* CMdevNum() {
    descriptorCount = 0;
    reportingFaults([] {
        for (const ModelKind kind : modelKinds) {
            host::descriptor(kind).reset();
            descriptors[descriptorCount++] = host::descriptor(kind).address();
        }
    });
    return &descriptorCount;
}

void** CMdevs() {
    return descriptors.data();
}

int* CMudnNum() {
    return &nodeTypeCount;
}

void** CMudns() {
    return nullptr;
}

void* const** CMgetCoreItfPtr() {
    reportingFaults([] {
        for (const ModelKind kind : modelKinds) {
            host::descriptor(kind).hide();
        }
        for (const ModelKind kind : modelKinds) {
            host::descriptor(kind).complete(deviceFunctions(kind));
        }
    });
    return host::coreTableSlot();
}

const Inspection* fieldlineInspection3() {
    return &inspection();
}

// The structures have only grown at their ends, so programs that know the shorter ones still work.
const Inspection* fieldlineInspection2() {
    return &inspection();
}
}
#pragma GCC visibility pop
// NOLINTEND(readability-identifier-naming)
