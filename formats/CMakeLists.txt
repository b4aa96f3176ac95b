find_path(CLIPPER_INCLUDE_DIR polyclipping/clipper.hpp REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(fieldline_formats STATIC ${sources})
add_library(Fieldline::formats ALIAS fieldline_formats)
set_target_properties(fieldline_formats PROPERTIES EXPORT_NAME formats)
target_link_libraries(fieldline_formats PUBLIC fieldline_models fmt::fmt Boost::headers
    PRIVATE polyclipping)
target_include_directories(fieldline_formats SYSTEM PRIVATE ${CLIPPER_INCLUDE_DIR})

file(RELATIVE_PATH to_libraries ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
file(RELATIVE_PATH to_data ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR})
target_compile_definitions(fieldline_formats PRIVATE
    FIELDLINE_INSTALLED_PLUGIN="${to_libraries}/fieldline/fieldline.cm"
    FIELDLINE_INSTALLED_NETLISTS="${to_data}/fieldline/netlists"
    INTERFACE $<INSTALL_INTERFACE:FIELDLINE_COMMAND_FOLDER="$<INSTALL_PREFIX>/${CMAKE_INSTALL_BINDIR}">)
