# SPDX-License-Identifier: Apache-2.0

cmake_minimum_required(VERSION 3.20.0)
find_package(Zephyr REQUIRED HINTS $ENV{ZEPHYR_BASE})
project(firmware)

target_sources(app PRIVATE src/main.c src/lifecycle.c src/modules.c src/pins.c src/suite.c)
target_sources(app PRIVATE src/calendar.c)

gust_script(../../samples/blinky/src/main.js NAME blinky)
gust_script(scripts/bundled.js NAME bundled MODULES scripts/computed.js)

# The part of the script suite that needs no emulated board.
file(GLOB core_tests CONFIGURE_DEPENDS ../js/core/*.test.js)
foreach(test IN LISTS core_tests)
  cmake_path(GET test STEM name)
  gust_script(${test} NAME ${name})
  string(APPEND suite "SCRIPT_TEST(${name})")
endforeach()
target_compile_definitions(app PRIVATE "CORE_SUITE=${suite}")
