# SPDX-License-Identifier: Apache-2.0

# Builds JerryScript twice, unpatched: for the board, and into the script compiler for this PC.
# Bytecode numbers the built-in strings, so both must have the same set of built-ins.

set(jerry_core ${GUST_JERRYSCRIPT_DIR}/jerry-core)
set(jerry_includes ${jerry_core})
foreach(folder
    api debugger ecma/base ecma/builtin-objects ecma/builtin-objects/typedarray ecma/operations
    include jcontext jmem jrt lit parser/js parser/regexp vm)
  list(APPEND jerry_includes ${jerry_core}/${folder})
endforeach()

set(jerry_language
  JERRY_NDEBUG JERRY_BUILTIN_REALMS=0 JERRY_ERROR_MESSAGES=1 JERRY_MODULE_SYSTEM=0)
if(CONFIG_GUST_LINE_INFO)
  list(APPEND jerry_language JERRY_LINE_INFO=1)
endif()
if(CONFIG_GUST_LEAN)
  list(APPEND jerry_language
    JERRY_BUILTIN_ANNEXB=0 JERRY_BUILTIN_BIGINT=0 JERRY_BUILTIN_DATE=0 JERRY_BUILTIN_PROXY=0
    JERRY_BUILTIN_REFLECT=0 JERRY_PROPERTY_HASHMAP=0 JERRY_UNICODE_CASE_CONVERSION=0
    JERRY_BUILTIN_ATOMICS=0 JERRY_BUILTIN_SHAREDARRAYBUFFER=0)
endif()

# One translation unit lets the compiler inline the engine's many tiny accessors.
file(GLOB_RECURSE jerry_sources ${jerry_core}/*.c)
list(FILTER jerry_sources EXCLUDE
  REGEX "/(ecma-builtin-json|ecma-function-object|ecma-objects|jmem-heap|js-parser|js-parser-expr|opcodes)\\.c$")
set(jerry_first prologue.h heap.c)
set(jerry_last guarded.c shortcuts.c)
list(TRANSFORM jerry_first PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/engine/)
list(TRANSFORM jerry_last PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/engine/)
set(jerry_sources ${jerry_first} ${jerry_sources} ${jerry_last})
list(TRANSFORM jerry_sources REPLACE "(.+)" "#include \"\\1\"\n")
list(JOIN jerry_sources "" jerry_unit)
file(GENERATE OUTPUT ${GUST_GENERATED}/jerryscript.c CONTENT "${jerry_unit}")

# For the board, the unit also has the glue that needs the engine's private headers. Told which
# functions Rust calls, GCC can then treat all the others as static.
set(board_unit "#include \"jerryscript.c\"\n#include \"snapshot.c\"\n#include \"values.c\"\n")
# The engine's warnings are its own project's to fix.
set(jerry_flags -w)
if(CONFIG_SIZE_OPTIMIZATIONS AND CMAKE_C_COMPILER_ID STREQUAL "GNU")
  file(GLOB callers ${GUST_DIR}/rust/engine-jerry/src/*.rs)
  # The benchmark has C that calls the engine too.
  list(APPEND callers ${gust_engine_callers})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${callers})
  foreach(caller IN LISTS callers)
    file(READ ${caller} text)
    string(REGEX MATCHALL "(sys::(gust_)?jerry_[a-z0-9_]+|jerry_[a-z0-9_]+\\()" names "${text}")
    list(FILTER names EXCLUDE REGEX "_t$")
    list(TRANSFORM names REPLACE "sys::|\\(" "")
    foreach(name IN LISTS names)
      string(APPEND board_unit "__typeof__(${name}) ${name} __attribute__((externally_visible));\n")
    endforeach()
  endforeach()
  # -Os leaves the other passes on, and here they only add spills and copies.
  list(APPEND jerry_flags -fwhole-program
    -fno-caller-saves -fno-move-loop-invariants -fno-schedule-insns -fno-schedule-insns2
    -fno-thread-jumps -fno-tree-dominator-opts -fno-tree-loop-optimize)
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
list(TRANSFORM jerry_language PREPEND -D OUTPUT_VARIABLE host_flags)
list(TRANSFORM jerry_includes PREPEND -I OUTPUT_VARIABLE host_includes)
list(APPEND host_flags -DJERRY_SNAPSHOT_SAVE=1 ${host_includes})
add_custom_command(
  OUTPUT ${GUST_COMPILER}-engine.o
  COMMAND ${GUST_HOST_CC} -w ${host_flags} -c ${GUST_GENERATED}/jerryscript.c
    -o ${GUST_COMPILER}-engine.o
  DEPENDS ${GUST_GENERATED}/jerryscript.c ${jerry_first} ${jerry_last}
  COMMENT "Building JerryScript for the script compiler"
  VERBATIM)
add_custom_command(
  OUTPUT ${GUST_COMPILER}
  COMMAND ${GUST_HOST_CC} ${host_flags} ${CMAKE_CURRENT_SOURCE_DIR}/engine/compiler.c
    ${GUST_COMPILER}-engine.o -lm -o ${GUST_COMPILER}
  DEPENDS engine/compiler.c engine/snapshot_layout.h engine/static_code.h
    ${GUST_COMPILER}-engine.o
  COMMENT "Building the script compiler"
  VERBATIM)
