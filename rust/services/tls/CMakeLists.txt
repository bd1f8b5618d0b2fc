# SPDX-License-Identifier: Apache-2.0

if(NOT CONFIG_GUST_TLS)
  return()
endif()

zephyr_include_directories(glue/config)
zephyr_library_sources(glue/credentials.c glue/handshake.c glue/heap.c glue/session.c)
zephyr_library_include_directories(${ZEPHYR_BASE}/subsys/net/lib)
zephyr_library_link_libraries(mbedTLS)
zephyr_link_libraries(-Wl,--wrap=mbedtls_calloc -Wl,--wrap=mbedtls_free)

# Mbed TLS's own defaults come first, so Kconfig cannot change them from here.
if(CONFIG_MBEDTLS_BUILTIN AND CONFIG_MBEDTLS_ENABLE_HEAP)
  math(EXPR least_heap "${CONFIG_MBEDTLS_SSL_MAX_CONTENT_LEN} + ${CONFIG_GUST_TLS_SEND_SIZE} + 12288")
  if(CONFIG_MBEDTLS_HEAP_SIZE LESS least_heap)
    message(FATAL_ERROR "CONFIG_GUST_TLS needs more memory. For one connection to any server, set\n"
      "  CONFIG_MBEDTLS_SSL_MAX_CONTENT_LEN=16384\n  CONFIG_MBEDTLS_HEAP_SIZE=57344\n")
  endif()
endif()

if(NOT CONFIG_GUST_TLS_CA_FILE STREQUAL "")
  cmake_path(ABSOLUTE_PATH CONFIG_GUST_TLS_CA_FILE BASE_DIRECTORY ${APPLICATION_SOURCE_DIR}
    OUTPUT_VARIABLE authorities)
  if(NOT EXISTS ${authorities})
    message(FATAL_ERROR "CONFIG_GUST_TLS_CA_FILE: there is no file ${authorities}")
  endif()
  generate_inc_file_for_target(gust ${authorities} ${GUST_GENERATED}/gust_ca.inc)
  set_source_files_properties(glue/credentials.c TARGET_DIRECTORY gust PROPERTIES
    COMPILE_DEFINITIONS GUST_HAS_CA_FILE INCLUDE_DIRECTORIES ${GUST_GENERATED})
endif()
