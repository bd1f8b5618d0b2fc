# SPDX-License-Identifier: Apache-2.0

cmake_minimum_required(VERSION 3.20.0)
set(DTC_OVERLAY_FILE ../benchmark/app.overlay ../network/app.overlay)
find_package(Zephyr REQUIRED HINTS $ENV{ZEPHYR_BASE})
project(stack)

target_sources(app PRIVATE src/main.c)
gust_script(src/main.js)
