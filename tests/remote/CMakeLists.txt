# SPDX-License-Identifier: Apache-2.0

cmake_minimum_required(VERSION 3.20.0)

# The signed scenario gets a key of its own in each build folder.
if(WITH_KEY)
  set(key ${CMAKE_BINARY_DIR}/gust-key)
  if(NOT EXISTS ${key}.pem)
    set(gust $ENV{GUST})
    if(NOT gust)
      set(gust ${CMAKE_CURRENT_SOURCE_DIR}/../../target/debug/gust)
    endif()
    execute_process(COMMAND ${gust} keygen ${key}.pem COMMAND_ERROR_IS_FATAL ANY)
  endif()
  set(CONFIG_GUST_UPLOAD_KEY "\"${key}.pub.pem\"" CACHE INTERNAL "")
endif()

list(APPEND SNIPPET gust-board gust-push)
find_package(Zephyr REQUIRED HINTS $ENV{ZEPHYR_BASE})
project(remote_test)

gust_script(src/main.js)
target_sources(app PRIVATE src/power_cut.c)
zephyr_link_libraries(-Wl,--wrap=flash_area_write,--wrap=flash_area_flatten)
