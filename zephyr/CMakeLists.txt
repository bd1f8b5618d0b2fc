# SPDX-License-Identifier: Apache-2.0

include(cmake/gust_script.cmake)
include(cmake/gust_service.cmake)

if(NOT CONFIG_GUST)
  return()
endif()

set(GUST_DIR ${ZEPHYR_CURRENT_MODULE_DIR})
set(GUST_GENERATED ${CMAKE_CURRENT_BINARY_DIR}/generated)
# -B, because a build leaves the source tree as it found it.
set(GUST_BUILD_TOOL ${PYTHON_EXECUTABLE} -B ${CMAKE_CURRENT_SOURCE_DIR}/scripts/gust_build.py)
file(GLOB GUST_BUILD_TOOL_SOURCES scripts/*.py scripts/buildlib/*.py)
file(MAKE_DIRECTORY ${GUST_GENERATED})

include(cmake/requirements.cmake)

zephyr_include_directories(include)

zephyr_library_named(gust)
zephyr_library_include_directories(src engine ${GUST_DIR}/rust/services)
zephyr_library_sources(
  src/kernel/clock.c src/kernel/console.c src/kernel/constants.c src/kernel/doubles.c
  src/kernel/heap.c src/kernel/thread.c src/posix.c)
zephyr_library_sources_ifdef(CONFIG_GUST_AUTOSTART src/kernel/autostart.c)
zephyr_library_sources_ifdef(CONFIG_GUST_LOG_LEVEL src/kernel/log.c)
zephyr_library_sources_ifdef(CONFIG_GUST_HOST src/faults.c src/host.c)
if(CONFIG_GUST_HOST_ENTROPY)
  zephyr_library_sources(src/entropy.c)
  target_sources(native_simulator INTERFACE ${CMAKE_CURRENT_SOURCE_DIR}/src/entropy_bottom.c)
  set_property(TARGET drivers__entropy PROPERTY ALLOW_EMPTY TRUE)
endif()
if(CONFIG_ARCH_POSIX)
  zephyr_library_sources(src/host_calendar.c)
  target_sources(native_simulator INTERFACE ${CMAKE_CURRENT_SOURCE_DIR}/src/host_bottom.c)
endif()

# Each adds its C to the library above, if its option is on.
file(GLOB GUST_MANIFESTS CONFIGURE_DEPENDS ${GUST_DIR}/rust/services/*/service.yml)
foreach(manifest IN LISTS GUST_MANIFESTS)
  cmake_path(GET manifest PARENT_PATH folder)
  gust_add_glue(${folder})
endforeach()

include(cmake/board.cmake)
include(cmake/engine.cmake)
include(cmake/bundle.cmake)
include(cmake/rust.cmake)
