# SPDX-License-Identifier: Apache-2.0

gust_module(GUST_DGRAM FEATURE dgram SCRIPTS runtime/dgram.js)
gust_module(GUST_NET FEATURE net SCRIPTS runtime/link.js runtime/net.js)
gust_module(GUST_NETCONFIG FEATURE netconfig SCRIPTS runtime/netconfig.js)
gust_module(GUST_SOCKETS FEATURE sockets)
gust_module(GUST_TLS FEATURE tls)
gust_module(GUST_WS FEATURE ws SCRIPTS runtime/ws.js runtime/ws_client.js runtime/ws_server.js)

if(CONFIG_GUST_DGRAM OR CONFIG_GUST_NET OR CONFIG_GUST_NETCONFIG)
  gust_module(GUST_SOCKETS SCRIPTS runtime/sockets.js)
endif()

if(CONFIG_GUST_SOCKETS AND (CONFIG_NET_SOCKETS_OFFLOAD OR NOT CONFIG_NET_NATIVE))
  message(FATAL_ERROR "Gust's network modules need Zephyr's own IP stack, not an offloaded one")
endif()

zephyr_library_sources_ifdef(CONFIG_GUST_SOCKETS
  src/net/groups.c src/net/interface.c src/net/lookup.c src/net/sockets.c src/net/wait.c)
zephyr_library_sources_ifdef(CONFIG_GUST_TLS src/net/tls.c)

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
  set_source_files_properties(src/net/tls.c PROPERTIES
    COMPILE_DEFINITIONS GUST_HAS_CA_FILE INCLUDE_DIRECTORIES ${GUST_GENERATED})
endif()
