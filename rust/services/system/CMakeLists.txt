# SPDX-License-Identifier: Apache-2.0

if(NOT CONFIG_GUST_SYSTEM)
  return()
endif()

zephyr_library_sources(glue/power.c glue/reset.c)
zephyr_library_sources_ifdef(CONFIG_GUST_EMULATED_BOARD glue/power_emul.c)
