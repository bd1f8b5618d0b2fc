# SPDX-License-Identifier: Apache-2.0

if(NOT CONFIG_GUST_SHELL)
  return()
endif()

zephyr_library_sources(glue/commands.c glue/repl.c glue/terminal.c)
zephyr_library_sources_ifdef(CONFIG_GUST_FS glue/file_commands.c)
if(CONFIG_MCUMGR_TRANSPORT_SHELL)
  # terminal.c says why.
  zephyr_link_libraries(-Wl,--wrap=smp_shell_rx_bytes)
endif()
if(NOT CONFIG_SHELL_THREAD_PRIORITY LESS CONFIG_GUST_THREAD_PRIORITY)
  message(WARNING
    "The shell cannot stop a busy script: set CONFIG_SHELL_THREAD_PRIORITY to a number below "
    "CONFIG_GUST_THREAD_PRIORITY.")
endif()
