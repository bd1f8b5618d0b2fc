# SPDX-License-Identifier: Apache-2.0

include(cmake/gust_script.cmake)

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
zephyr_library_include_directories(src engine)
zephyr_library_sources(src/drivers.c src/kernel.c)
zephyr_library_sources_ifdef(CONFIG_GUST_EMULATED_BOARD
  emulated/buses.c emulated/controls.c emulated/display_emul.c
  emulated/pwm_emul.c emulated/sensor_emul.c
  emulated/terminal.c)
if(CONFIG_GUST_FS OR CONFIG_GUST_SOCKETS)
  zephyr_library_sources(src/posix.c)
endif()
zephyr_library_sources_ifdef(CONFIG_GUST_WEBUSB_DEVICE src/webusb.c)
zephyr_library_sources_ifdef(CONFIG_GUST_HOST src/faults.c src/host.c)
if(CONFIG_GUST_EMULATED_BOARD)
  # Their only drivers are the ones above, and Zephyr warns about an empty library.
  foreach(library drivers__display drivers__pwm)
    if(TARGET ${library})
      set_property(TARGET ${library} PROPERTY ALLOW_EMPTY TRUE)
    endif()
  endforeach()
endif()
if(CONFIG_GUST_HOST_ENTROPY)
  zephyr_library_sources(emulated/entropy.c)
  target_sources(native_simulator INTERFACE ${CMAKE_CURRENT_SOURCE_DIR}/emulated/entropy_bottom.c)
  set_property(TARGET drivers__entropy PROPERTY ALLOW_EMPTY TRUE)
endif()
if(CONFIG_ARCH_POSIX)
  target_sources(native_simulator INTERFACE ${CMAKE_CURRENT_SOURCE_DIR}/src/host_bottom.c)
endif()

include(cmake/modules.cmake)
include(cmake/ble.cmake)
include(cmake/fs.cmake)
include(cmake/net.cmake)
include(cmake/ocf.cmake)
include(cmake/remote.cmake)
include(cmake/board.cmake)
include(cmake/engine.cmake)
include(cmake/bundle.cmake)
include(cmake/rust.cmake)
