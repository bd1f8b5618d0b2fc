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
