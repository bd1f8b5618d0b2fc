# SPDX-License-Identifier: Apache-2.0

# What the board's engine and the script compiler's have in common: jerry_includes, jerry_language,
# and the text of their one translation unit, jerry_unit.

set(jerry_core ${GUST_JERRYSCRIPT_DIR}/jerry-core)
set(engine_dir ${GUST_DIR}/zephyr/engine)
set(jerry_includes ${jerry_core} ${engine_dir})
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

file(GLOB_RECURSE jerry_sources ${jerry_core}/*.c)
set(jerry_replacements)

# gust_replace(<our file> <the engine's files>...)
#
# Takes the engine's files out of the unit. Ours includes each with macros around it, or does its job.
macro(gust_replace ours)
  foreach(theirs ${ARGN})
    set(all_sources "${jerry_sources}")
    list(FILTER jerry_sources EXCLUDE REGEX "/${theirs}$")
    if(jerry_sources STREQUAL all_sources)
      message(FATAL_ERROR "${ours} replaces ${theirs}, which is missing or is already replaced.")
    endif()
  endforeach()
  list(APPEND jerry_replacements ${engine_dir}/replaced/${ours})
endmacro()

if(NOT CMAKE_SCRIPT_MODE_FILE)
  set(watched CONFIGURE_DEPENDS)
endif()
file(GLOB topics ${watched} ${engine_dir}/replaced/*.cmake)
foreach(topic IN LISTS topics)
  include(${topic})
endforeach()

# One translation unit lets the compiler inline the engine's many tiny accessors. The replacements
# come last, so that all which their macros name is already declared.
set(jerry_unit ${engine_dir}/prologue.h ${jerry_sources} ${jerry_replacements})
list(TRANSFORM jerry_unit REPLACE "(.+)" "#include \"\\1\"\n")
list(JOIN jerry_unit "" jerry_unit)

# All of Gust's that goes into the script compiler.
set(rust_dir ${GUST_DIR}/rust)
file(GLOB_RECURSE gust_compiler_sources ${watched} ${engine_dir}/*.[ch] ${engine_dir}/*.cmake
  ${rust_dir}/conversions/src/*.rs ${rust_dir}/regexp/src/*.rs ${rust_dir}/replacements/src/*.rs
  ${rust_dir}/table/src/*.rs)
