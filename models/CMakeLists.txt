file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
# The finite sheet is compiled apart, so that the plugin does not link it from a unity build.
file(GLOB sheet_sources CONFIGURE_DEPENDS sheet/*.cpp)
list(REMOVE_ITEM sources ${sheet_sources})
add_library(fieldline_sheet OBJECT ${sheet_sources})
target_include_directories(fieldline_sheet PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(fieldline_sheet PRIVATE Eigen3::Eigen)
target_compile_options(fieldline_sheet PRIVATE -fopenmp-simd)

add_library(fieldline_models STATIC ${sources} $<TARGET_OBJECTS:fieldline_sheet>)
add_library(Fieldline::models ALIAS fieldline_models)
set_target_properties(fieldline_models PROPERTIES EXPORT_NAME models)
target_compile_features(fieldline_models PUBLIC cxx_std_20)
target_include_directories(fieldline_models PUBLIC
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>
    $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/compat/include>
    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/fieldline>)
target_link_libraries(fieldline_models PUBLIC Eigen3::Eigen PRIVATE ${CMAKE_DL_LIBS})
# Eigen's decompositions take longest, and so compile beside the rest of a unity build.
set_source_files_properties(algebra.cpp complex_algebra.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
# Honours "omp simd" on loops; no OpenMP runtime is linked.
target_compile_options(fieldline_models PRIVATE -fopenmp-simd)

install(DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR} DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/fieldline
    FILES_MATCHING PATTERN *.hpp REGEX "/models/compat/include$" EXCLUDE PATTERN envelope EXCLUDE)
# The paths of release 0.1 lie among the others, so that one include folder finds both.
install(DIRECTORY compat/include/ DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/fieldline)
