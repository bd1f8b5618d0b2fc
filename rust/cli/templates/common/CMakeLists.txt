cmake_minimum_required(VERSION 3.20.0)

# `west build -b` overrides this.
set(BOARD @BOARD@)

# The board's pins, or on native_sim the emulated board. It goes before any `west build -S`.
if(NOT "gust-board" IN_LIST SNIPPET)
  set(SNIPPET gust-board ${SNIPPET} CACHE STRING "Selected snippet" FORCE)
endif()

find_package(Zephyr REQUIRED HINTS $ENV{ZEPHYR_BASE})
project(@NAME@)

gust_script(src/main.js)
