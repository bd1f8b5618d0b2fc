# SPDX-License-Identifier: Apache-2.0

cmake_minimum_required(VERSION 3.20.0)
list(APPEND SNIPPET gust-board)
find_package(Zephyr REQUIRED HINTS $ENV{ZEPHYR_BASE})
project(month)

gust_script(src/main.js)
target_sources(app PRIVATE ../remote/src/power_cut.c)
zephyr_link_libraries(-Wl,--wrap=flash_area_write,--wrap=flash_area_flatten)
