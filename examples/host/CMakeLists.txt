# Unlike tilekit, a host links the loaders as any app does.
add_library(host MODULE engine.cc bindings.cc)
target_link_libraries(host PRIVATE tilekit_options vulkan openxr_loader)
set_target_properties(host PROPERTIES PREFIX "" SUFFIX ".node" LIBRARY_OUTPUT_DIRECTORY "${CMAKE_BINARY_DIR}")
