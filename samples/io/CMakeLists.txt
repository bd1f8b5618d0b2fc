# SPDX-License-Identifier: Apache-2.0

cmake_minimum_required(VERSION 3.20.0)
list(APPEND SNIPPET gust-board)
find_package(Zephyr REQUIRED HINTS $ENV{ZEPHYR_BASE})
project(io)

set(SCRIPT button CACHE STRING "The sample to start: a file of src/, without its .js")

# The first is the one that starts. The others are built in too, so one build checks them all.
file(GLOB others src/*.js)
list(REMOVE_ITEM others ${CMAKE_CURRENT_SOURCE_DIR}/src/${SCRIPT}.js)
foreach(script src/${SCRIPT}.js ${others})
  gust_script(${script})
endforeach()
