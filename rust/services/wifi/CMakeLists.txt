# SPDX-License-Identifier: Apache-2.0

zephyr_library_sources_ifdef(CONFIG_GUST_WIFI glue/addresses.c glue/management.c glue/thread.c)
zephyr_library_sources_ifdef(CONFIG_GUST_WIFI_SAVE glue/saved.c)
zephyr_library_sources_ifdef(CONFIG_GUST_WIFI_EMULATED glue/wifi_emul.c)
