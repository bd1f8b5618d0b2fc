# SPDX-License-Identifier: Apache-2.0

# Gives an image the script compiler for its language options, at build time. It is built only if the
# cache has none for these options and sources: cmake -D... -P make_compiler.cmake

cmake_minimum_required(VERSION 3.20)
include(${CMAKE_CURRENT_LIST_DIR}/cache.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/engine_sources.cmake)

list(TRANSFORM jerry_language PREPEND -D OUTPUT_VARIABLE flags)
list(TRANSFORM jerry_includes PREPEND -I)
list(APPEND flags -DJERRY_SNAPSHOT_SAVE=1 ${jerry_includes})

# JerryScript itself is always the same: requirements.cmake checks that.
gust_cache_entry(compiler compiler TEXT ${HOST_CC} ${flags}
  FILES ${CMAKE_CURRENT_LIST_FILE} ${gust_compiler_sources})

if(NOT EXISTS ${compiler})
  set(scratch ${compiler}.new)
  file(WRITE ${scratch}/jerryscript.c "${jerry_unit}")
  # Only the optimised object, as the library around it has arithmetic that wants the unwinder.
  gust_run(${CARGO} rustc --quiet --release --locked --target-dir ${scratch}
    -- --emit=obj=${scratch}/rust.o
    WORKING_DIRECTORY ${GUST_DIR}/rust/replacements/compiler)
  gust_run(${HOST_CC} -w ${flags} -c jerryscript.c WORKING_DIRECTORY ${scratch})
  gust_run(${HOST_CC} ${flags} ${engine_dir}/compiler.c jerryscript.o rust.o -lm
    -o gust-compile.exe WORKING_DIRECTORY ${scratch})
  file(RENAME ${scratch}/gust-compile.exe ${compiler})
  file(REMOVE_RECURSE ${scratch})
endif()

configure_file(${compiler} ${OUTPUT} COPYONLY)
file(TOUCH ${OUTPUT})
