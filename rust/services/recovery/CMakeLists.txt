# SPDX-License-Identifier: Apache-2.0

if(NOT CONFIG_GUST_RECOVERY)
  return()
endif()

zephyr_library_sources(glue/recovery.c)
zephyr_library_sources_ifdef(CONFIG_GUST_VOLUME glue/record_file.c)
if((CONFIG_GUST_TURN_LIMIT GREATER 0)
    AND NOT CONFIG_GUST_RECOVERY_THREAD_PRIORITY LESS CONFIG_GUST_THREAD_PRIORITY)
  message(WARNING
    "A script that hangs in a built-in method cannot be ended: set "
    "CONFIG_GUST_RECOVERY_THREAD_PRIORITY to a number below CONFIG_GUST_THREAD_PRIORITY.")
endif()
