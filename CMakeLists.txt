# For cmake-js, cross builds and the stand-ins. `npm install` and the prebuilds use binding.gyp.
cmake_minimum_required(VERSION 3.18)
project(tilekit CXX)

option(TILEKIT_ADDON "Build the addon, and the layer or the launcher that goes with it" ON)
option(TILEKIT_DEVELOPMENT "Build the stand-ins, the example host and the benchmark's floor" OFF)
option(TILEKIT_SANITIZE "Build the addon and the layer with AddressSanitizer and UBSan" OFF)
set(TILEKIT_HEADERS "" CACHE STRING "Folders that hold vulkan/ and openxr/, where the compiler's own do not")
set(TILEKIT_LIBNODE "" CACHE PATH "A prefix with libnode and its headers, to build the example host as an app")
set(TILEKIT_NODE_LIBRARY "${CMAKE_JS_LIB}" CACHE FILEPATH "libnode.so on Android, or Node's import library for MSVC")

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

# Finds a package's folder from here, wherever npm has put it.
function(find_node_package variable name)
  execute_process(COMMAND node -p "path.dirname(require.resolve('${name}/package.json'))"
                  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}" OUTPUT_VARIABLE folder OUTPUT_STRIP_TRAILING_WHITESPACE
                  RESULT_VARIABLE status)
  if(NOT status EQUAL 0)
    message(FATAL_ERROR "The npm package ${name} is missing. Run: npm install --ignore-scripts")
  endif()
  file(TO_CMAKE_PATH "${folder}" folder)
  set(${variable} "${folder}" PARENT_SCOPE)
endfunction()

# Gives the flags of one kind from groups of native/flags.json.
function(read_flags variable kind)
  execute_process(COMMAND node native/flags.cjs ${kind} ${ARGN} WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
                  OUTPUT_VARIABLE flags OUTPUT_STRIP_TRAILING_WHITESPACE)
  separate_arguments(flags)
  set(${variable} ${flags} PARENT_SCOPE)
endfunction()
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS native/flags.json)

# Adds groups of flags to a target. Those for linking are for ELF.
function(add_flags target)
  read_flags(compile compile ${ARGN})
  read_flags(link link ${ARGN})
  target_compile_options(${target} PRIVATE "$<IF:$<CXX_COMPILER_ID:MSVC>,/GR-,${compile}>")
  if(NOT WIN32 AND NOT APPLE)
    target_link_options(${target} PRIVATE ${link})
  endif()
endfunction()

find_node_package(NODE_ADDON_API node-addon-api)
set(NODE_API_INCLUDE "${CMAKE_JS_INC}")
if(NOT NODE_API_INCLUDE)
  find_node_package(NODE_API_HEADERS node-api-headers)
  set(NODE_API_INCLUDE "${NODE_API_HEADERS}/include")
endif()

add_library(tilekit_options INTERFACE)
target_include_directories(tilekit_options INTERFACE native)
target_include_directories(tilekit_options SYSTEM INTERFACE ${TILEKIT_HEADERS} ${NODE_API_INCLUDE} ${NODE_ADDON_API})
read_flags(defines defines addon windows)
read_flags(warnings compile warnings)
target_compile_definitions(tilekit_options INTERFACE ${defines})
target_compile_options(tilekit_options INTERFACE "$<IF:$<CXX_COMPILER_ID:MSVC>,/W4,${warnings}>")

if(TILEKIT_ADDON)
  file(GLOB sources CONFIGURE_DEPENDS native/*.cc native/openxr/*.cc native/support/*.cc native/vulkan/*.cc)
  add_library(tilekit MODULE ${sources} ${CMAKE_JS_SRC})
  set_target_properties(tilekit PROPERTIES PREFIX "" SUFFIX ".node")
  target_link_libraries(tilekit PRIVATE tilekit_options ${CMAKE_DL_LIBS} ${TILEKIT_NODE_LIBRARY})
  add_flags(tilekit all addon)

  if(MSVC AND CMAKE_JS_NODELIB_DEF AND CMAKE_JS_NODELIB_TARGET)
    execute_process(COMMAND ${CMAKE_AR} /def:${CMAKE_JS_NODELIB_DEF} /out:${CMAKE_JS_NODELIB_TARGET}
                            ${CMAKE_STATIC_LINKER_FLAGS})
  elseif(MINGW)
    target_link_options(tilekit PRIVATE -static)
    # For native/support/mingw_imports.cc.
    find_node_package(NODE_API_HEADERS node-api-headers)
    file(STRINGS "${NODE_API_HEADERS}/def/node_api.def" imports REGEX "^(napi|node_api)_")
    list(TRANSFORM imports REPLACE ".+" "TILEKIT_IMPORT(\\0)\n")
    string(CONCAT imports ${imports})
    file(CONFIGURE OUTPUT generated/node_api_imports.h CONTENT "${imports}")
    target_include_directories(tilekit PRIVATE "${PROJECT_BINARY_DIR}/generated")
    target_compile_options(tilekit PRIVATE -DTILEKIT_FILL_IMPORTS "-DNAPI_EXTERN=__declspec(dllimport)")
  elseif(ANDROID)
    add_flags(tilekit android standalone)
    if(NOT TILEKIT_NODE_LIBRARY)
      # A `node` executable supplies Node-API at load time. Embedded Node does not: name its libnode.so.
      # The NDK's toolchain file puts its flag after a target's own, so none of those could undo it.
      string(REPLACE "-Wl,--no-undefined" "" CMAKE_MODULE_LINKER_FLAGS "${CMAKE_MODULE_LINKER_FLAGS}")
    endif()
    # What `--adb` starts libnode.so with.
    add_executable(launcher native/android/launcher.cc)
    set_target_properties(launcher PROPERTIES OUTPUT_NAME node)
    target_link_libraries(launcher PRIVATE ${CMAKE_DL_LIBS})
    add_flags(launcher all launcher android standalone)
  endif()

  # What starts it in the app of `--xr`. That needs Android's own library, which only the NDK's toolchain has.
  if(CMAKE_SYSTEM_NAME STREQUAL "Android")
    add_library(tilekit_app MODULE native/android/app.cc)
    target_link_libraries(tilekit_app PRIVATE android ${CMAKE_DL_LIBS})
    add_flags(tilekit_app all app android standalone)
  endif()

  if(WIN32 OR ANDROID OR CMAKE_SYSTEM_NAME STREQUAL "Linux")
    add_subdirectory(native/layer)
  endif()

  if(TILEKIT_SANITIZE)
    foreach(target tilekit tilekit_layer)
      target_compile_options(${target} PRIVATE -fsanitize=address,undefined -fno-sanitize-recover=all -g)
      target_link_options(${target} PRIVATE -fsanitize=address,undefined)
    endforeach()
  endif()
endif()

if(TILEKIT_DEVELOPMENT)
  add_subdirectory(test/standins)
  if(NOT CMAKE_CROSSCOMPILING)
    add_subdirectory(bench)
    add_subdirectory(test/exec/client)
    add_subdirectory(examples/host)
  endif()
endif()
