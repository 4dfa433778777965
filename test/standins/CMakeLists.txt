# Each stand-in's manifest is written beside it, with a relative path, so the folder can be moved.
function(add_standin name)
  add_library(${name} MODULE ${ARGN})
  target_link_libraries(${name} PRIVATE tilekit_options)
  target_link_options(${name} PRIVATE -Wl,-z,nodelete -Wl,-Bsymbolic)
  set_target_properties(${name} PROPERTIES LIBRARY_OUTPUT_DIRECTORY "${CMAKE_BINARY_DIR}/standins")
endfunction()

file(GLOB layer_sources CONFIGURE_DEPENDS vulkan/*.cc)
add_standin(standin_layer ${layer_sources})
add_standin(standin_runtime openxr/runtime.cc)
add_standin(null_driver null_driver.cc)
add_standin(plain_heap plain_heap.cc)

configure_file(vulkan/layer.json "${CMAKE_BINARY_DIR}/standins/layers/standin.json" COPYONLY)
configure_file(openxr/runtime.json "${CMAKE_BINARY_DIR}/standins/runtime.json" COPYONLY)

if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  find_package(Threads REQUIRED)
  add_standin(android_vulkan android/loader.cc)
  add_executable(headset_app android/headset.cc)
  target_link_libraries(headset_app PRIVATE tilekit_options Threads::Threads ${CMAKE_DL_LIBS})
  set_target_properties(headset_app PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${CMAKE_BINARY_DIR}/standins")
endif()
