# SPDX-License-Identifier: Apache-2.0

# gust_script(<file> [NAME <name>] [MODULES <file>...] [EXTERNAL <name>...])
#
# Builds a script into the image, with every file that it requires by a literal name.
# The first script added is the one that starts at boot. Anything but plain JavaScript needs the
# gust command, on the PATH or in GUST_COMMAND.
#
#   NAME      what gust_start() calls it. By default, its path from the application's folder.
#   MODULES   more files to build in, for require() calls whose names are computed.
#   EXTERNAL  modules that the application's C code registers, and that the script imports.
function(gust_script file)
  cmake_parse_arguments(PARSE_ARGV 1 ARG "" "NAME" "MODULES;EXTERNAL")
  if(NOT CONFIG_GUST)
    message(FATAL_ERROR "gust_script(${file}) needs CONFIG_GUST=y")
  endif()
  if(ARG_UNPARSED_ARGUMENTS OR ARG_KEYWORDS_MISSING_VALUES)
    message(FATAL_ERROR
      "Usage: gust_script(<file> [NAME <name>] [MODULES <file>...] [EXTERNAL <name>...])")
  endif()

  # An application may be all JavaScript, but CMake refuses a library with no source.
  target_sources(app PRIVATE ${ZEPHYR_BASE}/misc/empty_file.c)

  set(option --script)
  foreach(path IN LISTS file ARG_MODULES)
    cmake_path(ABSOLUTE_PATH path NORMALIZE)
    if(NOT EXISTS "${path}")
      message(FATAL_ERROR "gust_script: there is no file ${path}")
    endif()
    set_property(TARGET gust_bundle APPEND PROPERTY GUST_ARGUMENTS "${option}=${path}")
    set(option --module)
  endforeach()
  foreach(name IN LISTS ARG_EXTERNAL)
    set_property(TARGET gust_bundle APPEND PROPERTY GUST_ARGUMENTS "--external=${name}")
  endforeach()
  if(DEFINED ARG_NAME)
    set_property(TARGET gust_bundle APPEND PROPERTY GUST_ARGUMENTS "--name=${ARG_NAME}")
  endif()
endfunction()
