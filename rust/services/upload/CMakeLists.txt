# SPDX-License-Identifier: Apache-2.0

if(NOT CONFIG_GUST_UPLOAD)
  return()
endif()

zephyr_library_sources(glue/crypto.c glue/smp.c glue/trial.c)
zephyr_library_link_libraries(mbedTLS)
include(checks.cmake)
gust_check_upload_options()

if(CONFIG_GUST_UPLOAD_SIGNED)
  cmake_path(ABSOLUTE_PATH CONFIG_GUST_UPLOAD_KEY
    BASE_DIRECTORY ${APPLICATION_SOURCE_DIR} OUTPUT_VARIABLE upload_key_file)
  gust_read_upload_key(${upload_key_file} upload_key)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${upload_key_file})
  file(GENERATE OUTPUT ${GUST_GENERATED}/upload_key.c
    CONTENT "const char gust_upload_key[] = \"${upload_key}\";\n")
  zephyr_library_sources(${GUST_GENERATED}/upload_key.c)
endif()
