# Unlike tilekit, a host links the loaders as any app does.
add_library(engine OBJECT engine.cc bindings.cc)
target_link_libraries(engine PUBLIC tilekit_options vulkan openxr_loader)
set_target_properties(engine PROPERTIES POSITION_INDEPENDENT_CODE ON)

add_library(host MODULE addon.cc)
target_link_libraries(host PRIVATE engine)
set_target_properties(host PROPERTIES PREFIX "" SUFFIX ".node" LIBRARY_OUTPUT_DIRECTORY "${CMAKE_BINARY_DIR}")

if(TILEKIT_LIBNODE)
  find_library(LIBNODE node HINTS "${TILEKIT_LIBNODE}" PATH_SUFFIXES lib "lib/${CMAKE_LIBRARY_ARCHITECTURE}" REQUIRED)
  add_executable(host-app EXCLUDE_FROM_ALL app.cc)
  target_include_directories(host-app SYSTEM PRIVATE "${TILEKIT_LIBNODE}/include/node")
  target_link_libraries(host-app PRIVATE engine "${LIBNODE}")
  # An RPATH, unlike a RUNPATH, also serves the libraries that libnode needs.
  target_link_options(host-app PRIVATE -Wl,--disable-new-dtags)
  set_target_properties(host-app PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${CMAKE_BINARY_DIR}")
endif()

# The same engine with no Node, which sends the hint through include/tilekit/tile_hint.h.
add_executable(hint_host hint_main.cc engine.cc)
target_link_libraries(hint_host PRIVATE tilekit_options vulkan openxr_loader)
set_target_properties(hint_host PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${CMAKE_BINARY_DIR}")

# Another with no Node: it runs the plan that `tilekit plan --cpp` wrote into plan_deferred.h.
add_executable(plan_host EXCLUDE_FROM_ALL plan_main.cc plan_device.cc plan_painter.cc)
target_link_libraries(plan_host PRIVATE tilekit_options vulkan)
set_target_properties(plan_host PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${CMAKE_BINARY_DIR}")
