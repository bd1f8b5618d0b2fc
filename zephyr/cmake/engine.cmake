# SPDX-License-Identifier: Apache-2.0

# Builds JerryScript twice, unpatched: for the board, and into the script compiler for this PC.
# Bytecode numbers the built-in strings, so both must have the same set of built-ins.

include(${CMAKE_CURRENT_LIST_DIR}/engine_sources.cmake)
file(GENERATE OUTPUT ${GUST_GENERATED}/jerryscript.c CONTENT "${jerry_unit}")

# For the board, the unit also has the glue that needs the engine's private headers. Told which
# functions Rust calls, GCC can then treat all the others as static.
set(board_unit "#include \"jerryscript.c\"\n#include \"snapshot.c\"\n#include \"values.c\"\n")
string(APPEND board_unit "#include \"memory.c\"\n#include \"objects.c\"\n")
# The engine's warnings are its own project's to fix.
set(jerry_flags -w)
if(CONFIG_SIZE_OPTIMIZATIONS AND CMAKE_C_COMPILER_ID STREQUAL "GNU")
  # The benchmark has C that calls the engine too.
  foreach(header exports.h ${gust_engine_exports})
    string(APPEND board_unit "#include \"${header}\"\n")
  endforeach()
  # -Os leaves the other passes on, and here they only add spills and copies.
  list(APPEND jerry_flags -fwhole-program
    -fno-caller-saves -fno-move-loop-invariants -fno-schedule-insns -fno-schedule-insns2
    -fno-thread-jumps -fno-tree-dominator-opts -fno-tree-loop-optimize -fno-tree-sink)
  # The interpreter's switch has more cases with the same ending than GCC compares by default.
  list(APPEND jerry_flags --param=min-crossjump-insns=1 --param=max-crossjump-edges=1000
    --param=max-tail-merge-comparisons=1000 --param=max-tail-merge-iterations=10)
endif()
file(GENERATE OUTPUT ${GUST_GENERATED}/engine.c CONTENT "${board_unit}")

set(jerry_options ${jerry_language}
  JERRY_GLOBAL_HEAP_SIZE=${CONFIG_GUST_HEAP_SIZE} JERRY_STACK_LIMIT=${gust_script_stack}
  JERRY_PROMISE_CALLBACK=1 JERRY_SNAPSHOT_EXEC=1 JERRY_VM_HALT=1
  # Math.random must not share a generator with the application.
  rand=gust_jerry_random)
if(CONFIG_GUST_COLLECT_ALWAYS)
  list(APPEND jerry_options JERRY_MEM_GC_BEFORE_EACH_ALLOC=1)
endif()
set_source_files_properties(${GUST_GENERATED}/engine.c PROPERTIES
  INCLUDE_DIRECTORIES "${jerry_includes}"
  COMPILE_DEFINITIONS "${jerry_options}"
  COMPILE_OPTIONS "${jerry_flags}")
zephyr_library_sources(engine/port.c ${GUST_GENERATED}/engine.c)
add_library(gust_engine_headers INTERFACE)
target_include_directories(gust_engine_headers INTERFACE ${jerry_core}/include)
zephyr_library_link_libraries(gust_engine_headers)
if(CONFIG_ARCH_POSIX AND CONFIG_EXTERNAL_LIBC)
  target_link_options(native_simulator INTERFACE -lm)
endif()

set(GUST_COMPILER ${CMAKE_CURRENT_BINARY_DIR}/gust-compile)
add_custom_command(
  OUTPUT ${GUST_COMPILER}
  COMMAND ${CMAKE_COMMAND} -DOUTPUT=${GUST_COMPILER} -DGUST_DIR=${GUST_DIR}
    -DGUST_CACHE_DIR=${GUST_CACHE_DIR} -DGUST_JERRYSCRIPT_DIR=${GUST_JERRYSCRIPT_DIR}
    -DCARGO=${GUST_CARGO} -DHOST_CC=${GUST_HOST_CC}
    -DCONFIG_GUST_LEAN=${CONFIG_GUST_LEAN} -DCONFIG_GUST_LINE_INFO=${CONFIG_GUST_LINE_INFO}
    -P ${CMAKE_CURRENT_LIST_DIR}/make_compiler.cmake
  DEPENDS ${gust_compiler_sources} ${CMAKE_CURRENT_LIST_DIR}/make_compiler.cmake
    ${CMAKE_CURRENT_LIST_DIR}/engine_sources.cmake
  COMMENT "Getting the script compiler"
  VERBATIM)
