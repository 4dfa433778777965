add_library(floor MODULE floor.cc)
target_link_libraries(floor PRIVATE tilekit_options ${CMAKE_DL_LIBS})
target_compile_options(floor PRIVATE -O2)
set_target_properties(floor PROPERTIES PREFIX "" SUFFIX ".node" BUILD_RPATH "$ORIGIN"
                                       LIBRARY_OUTPUT_DIRECTORY "${CMAKE_BINARY_DIR}/standins")
