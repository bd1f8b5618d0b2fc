# SPDX-License-Identifier: Apache-2.0

# What is built for the PC is the same for every image, so images share it through a cache.
# The build-time scripts include this, and are given GUST_CACHE_DIR.

# gust_cache_entry(<variable> <kind> [TEXT <text>...] [FILES <file>...])
#
# Gives the path of the entry for these inputs, and locks it until the script ends, so that parallel
# builds make it once. Whoever makes an entry renames it into place, so it is whole or absent.
function(gust_cache_entry variable kind)
  cmake_parse_arguments(PARSE_ARGV 2 ARG "" "" "TEXT;FILES")
  foreach(file IN LISTS ARG_FILES)
    file(SHA1 ${file} hash)
    list(APPEND ARG_TEXT ${hash})
  endforeach()
  string(SHA1 key "${ARG_TEXT}")
  string(SUBSTRING ${key} 0 16 key)
  set(entry ${GUST_CACHE_DIR}/${kind}-${key})
  file(LOCK ${entry}.lock)
  set(${variable} ${entry} PARENT_SCOPE)
endfunction()

# Runs a command, and fails the build if it fails. A macro, so that OUTPUT_VARIABLE works.
macro(gust_run)
  execute_process(COMMAND ${ARGN} COMMAND_ERROR_IS_FATAL ANY)
endmacro()
