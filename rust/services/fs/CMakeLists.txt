# SPDX-License-Identifier: Apache-2.0

zephyr_library_sources_ifdef(CONFIG_GUST_FS glue/files.c)
if(CONFIG_GUST_VOLUME)
  zephyr_library_sources(glue/volume.c)
  zephyr_library_link_libraries(LITTLEFS)
endif()
