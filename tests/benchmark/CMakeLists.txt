# SPDX-License-Identifier: Apache-2.0

cmake_minimum_required(VERSION 3.20.0)
# Read by zephyr/cmake/engine.cmake, which keeps only those of the engine's functions that are used.
set(gust_engine_exports ${CMAKE_CURRENT_SOURCE_DIR}/src/engine_exports.h)
set(DTC_OVERLAY_FILE app.overlay ../network/app.overlay)
find_package(Zephyr REQUIRED HINTS $ENV{ZEPHYR_BASE})
project(benchmark)

target_sources(app PRIVATE src/main.c src/devices.c src/plain_binding.c src/stopwatch.c)
target_link_libraries(app PRIVATE gust_engine_headers)
zephyr_link_libraries(-Wl,--wrap=z_impl_k_poll -Wl,--wrap=z_impl_k_sem_take)

foreach(name calls collections crowds edge empty idle requiring timer)
  gust_script(scripts/${name}.js NAME ${name})
endforeach()
