cmake_minimum_required(VERSION 3.22)
project(Fieldline VERSION 0.2.0 LANGUAGES CXX
        DESCRIPTION "Field-to-line coupling models for ngspice")

option(FIELDLINE_TESTS "Build the tests and benchmarks" ON)
option(FIELDLINE_WERROR "Treat warnings as errors" OFF)
option(FIELDLINE_FUZZ "Build the libFuzzer program; needs clang" OFF)
set(FIELDLINE_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wno-missing-field-initializers)
if(CMAKE_UNITY_BUILD)
    # Both warn of names that are private to different sources, once those are joined.
    add_compile_options(-Wno-shadow -Wno-subobject-linkage)
endif()
if(FIELDLINE_WERROR)
    add_compile_options(-Werror)
endif()
if(FIELDLINE_SANITIZE)
    add_compile_options(-fsanitize=${FIELDLINE_SANITIZE} -fno-sanitize-recover=all
        -fno-omit-frame-pointer)
    add_compile_definitions(_GLIBCXX_ASSERTIONS)
    add_link_options(-fsanitize=${FIELDLINE_SANITIZE})
endif()

include(GNUInstallDirs)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(Boost 1.74 REQUIRED COMPONENTS filesystem)
find_package(fmt REQUIRED)
find_package(TBB REQUIRED)

add_subdirectory(models)
add_subdirectory(plugin)
add_subdirectory(formats)
add_subdirectory(analyses)
add_subdirectory(cli)

if(FIELDLINE_TESTS)
    enable_testing()
    add_subdirectory(examples)
    add_subdirectory(tests)
endif()

# For find_package(Fieldline). The models need less than the rest, and so are a set of their own.
include(CMakePackageConfigHelpers)
write_basic_package_version_file(FieldlineConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/Fieldline)
install(TARGETS fieldline_models EXPORT FieldlineTargets)
install(TARGETS fieldline_cards fieldline_formats fieldline_analyses EXPORT FieldlineAnalysesTargets)
install(EXPORT FieldlineTargets NAMESPACE Fieldline:: DESTINATION ${package_folder})
install(EXPORT FieldlineAnalysesTargets NAMESPACE Fieldline:: DESTINATION ${package_folder})
install(FILES FieldlineConfig.cmake ${CMAKE_CURRENT_BINARY_DIR}/FieldlineConfigVersion.cmake
    DESTINATION ${package_folder})
# The excluded headers are not for users.
install(DIRECTORY formats analyses DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/fieldline
    FILES_MATCHING PATTERN *.hpp PATTERN detail EXCLUDE PATTERN envelope EXCLUDE
    REGEX "/(file_ledger|foreign_files|ngspice_inputs|fit_causes|fit_one_path)[.]hpp$" EXCLUDE)
install(DIRECTORY plugin/cards DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/fieldline/plugin
    FILES_MATCHING PATTERN *.hpp)
install(FILES plugin/inspection.hpp DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/fieldline/plugin)

install(DIRECTORY netlists examples DESTINATION ${CMAKE_INSTALL_DATADIR}/fieldline
    PATTERN regression EXCLUDE PATTERN build EXCLUDE REGEX "examples/CMakeLists.txt$" EXCLUDE)
install(DIRECTORY docs/ DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/fieldline PATTERN *.1 EXCLUDE)
install(FILES docs/fieldline.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME fieldline)
set(CPACK_PACKAGE_CONTACT "Fieldline maintainers")
set(CPACK_PACKAGE_DESCRIPTION "An ngspice plugin for traces and wires in an incident field, a library of SPICE
parts, and a command for worst cases, immunity sweeps and near-field scans.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION electronics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# libngspice and OpenBLAS are opened at run time, so dpkg-shlibdeps misses them. The stock code
# models come with ngspice.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libngspice0 (>= 39), ngspice (>= 39), libopenblas0-pthread")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "gnuplot-nox | gnuplot")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS
    "libeigen3-dev (>= 3.4), libfmt-dev, libpolyclipping-dev, libtbb-dev, libboost-filesystem-dev, libngspice0-dev")
include(CPack)
