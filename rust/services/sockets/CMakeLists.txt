# SPDX-License-Identifier: Apache-2.0

if(CONFIG_GUST_SOCKETS AND (CONFIG_NET_SOCKETS_OFFLOAD OR NOT CONFIG_NET_NATIVE))
  message(FATAL_ERROR "Gust's network modules need Zephyr's own IP stack, not an offloaded one")
endif()

zephyr_library_sources_ifdef(CONFIG_GUST_SOCKETS
  glue/groups.c glue/interface.c glue/lookup.c glue/sockets.c glue/wait.c)
if(CONFIG_GUST_SOCKETS AND CONFIG_GUST_EMULATED_BOARD)
  zephyr_library_sources(glue/emulated_link.c)
endif()
if(CONFIG_GUST_NET)
  zephyr_library_sources(glue/closing.c)
  set_source_files_properties(glue/closing.c TARGET_DIRECTORY gust PROPERTIES
    COMPILE_DEFINITIONS GUST_PRIVATE_TCP INCLUDE_DIRECTORIES ${ZEPHYR_BASE}/subsys/net/ip)
endif()
zephyr_library_sources_ifdef(CONFIG_GUST_TLS glue/tls.c)

# Mbed TLS's own defaults come first, so Kconfig cannot change them from here.
if(CONFIG_GUST_TLS AND CONFIG_MBEDTLS_ENABLE_HEAP)
  math(EXPR least_heap "2 * ${CONFIG_MBEDTLS_SSL_MAX_CONTENT_LEN} + 12288")
  if(CONFIG_MBEDTLS_HEAP_SIZE LESS least_heap)
    message(FATAL_ERROR "CONFIG_GUST_TLS needs more memory. For one connection to any server, set\n"
      "  CONFIG_MBEDTLS_SSL_MAX_CONTENT_LEN=16384\n  CONFIG_MBEDTLS_HEAP_SIZE=57344\n")
  endif()
endif()

if(CONFIG_GUST_TLS AND NOT CONFIG_GUST_TLS_CA_FILE STREQUAL "")
  cmake_path(ABSOLUTE_PATH CONFIG_GUST_TLS_CA_FILE BASE_DIRECTORY ${APPLICATION_SOURCE_DIR}
    OUTPUT_VARIABLE authorities)
  if(NOT EXISTS ${authorities})
    message(FATAL_ERROR "CONFIG_GUST_TLS_CA_FILE: there is no file ${authorities}")
  endif()
  generate_inc_file_for_target(gust ${authorities} ${GUST_GENERATED}/gust_ca.inc)
  set_source_files_properties(glue/tls.c TARGET_DIRECTORY gust PROPERTIES
    COMPILE_DEFINITIONS GUST_HAS_CA_FILE INCLUDE_DIRECTORIES ${GUST_GENERATED})
endif()
