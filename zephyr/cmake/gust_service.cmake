# SPDX-License-Identifier: Apache-2.0

# gust_service(<folder>)
#
# Builds a service of the application's own into the image: a folder with a service.yml, and Rust in
# src/. docs/services.md is the guide.
function(gust_service folder)
  if(NOT CONFIG_GUST)
    message(FATAL_ERROR "gust_service(${folder}) needs CONFIG_GUST=y")
  endif()
  if(ARGN)
    message(FATAL_ERROR "Usage: gust_service(<folder>)")
  endif()
  cmake_path(ABSOLUTE_PATH folder NORMALIZE)
  if(NOT EXISTS ${folder}/service.yml)
    message(FATAL_ERROR "gust_service: there is no file ${folder}/service.yml")
  endif()
  set_property(TARGET gust_bundle APPEND PROPERTY GUST_SERVICES ${folder})
  set_property(TARGET gust_bundle APPEND PROPERTY GUST_ARGUMENTS "--service=${folder}")
  gust_add_glue(${folder})
endfunction()

# Reads a service's CMakeLists.txt, if it has one, with Gust's as the current Zephyr library.
function(gust_add_glue folder)
  if(EXISTS ${folder}/CMakeLists.txt)
    set(ZEPHYR_CURRENT_LIBRARY gust)
    get_filename_component(name ${folder} ABSOLUTE)
    cmake_path(GET name FILENAME name)
    add_subdirectory(${folder} services/${name})
  endif()
endfunction()
