# SPDX-License-Identifier: Apache-2.0

zephyr_library_sources_ifdef(CONFIG_GUST_TIME glue/calendar.c)
if(CONFIG_GUST_TIME AND CONFIG_GUST_EMULATED_BOARD)
  zephyr_library_sources(glue/rtc_emul.c)
endif()
