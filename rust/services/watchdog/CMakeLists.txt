# SPDX-License-Identifier: Apache-2.0

if(NOT CONFIG_GUST_WATCHDOG)
  return()
endif()

zephyr_library_sources(glue/watchdog.c)
if(CONFIG_DT_HAS_GUST_WATCHDOG_EMUL_ENABLED)
  zephyr_library_sources(glue/watchdog_emul.c)
  # That is its only driver, and Zephyr warns about an empty library.
  set_property(TARGET drivers__watchdog PROPERTY ALLOW_EMPTY TRUE)
endif()
