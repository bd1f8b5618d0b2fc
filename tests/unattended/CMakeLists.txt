# SPDX-License-Identifier: Apache-2.0

cmake_minimum_required(VERSION 3.20.0)
find_package(Zephyr REQUIRED HINTS $ENV{ZEPHYR_BASE})
project(unattended)

target_sources(app PRIVATE src/main.c src/recovery.c src/sleep.c)

gust_script(src/dying.js NAME dying)
