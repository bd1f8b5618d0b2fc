# SPDX-License-Identifier: Apache-2.0

gust_module(GUST_FS FEATURE fs SCRIPTS runtime/fs.js)

zephyr_library_sources_ifdef(CONFIG_GUST_FS src/fs/files.c)
if(CONFIG_GUST_VOLUME)
  zephyr_library_sources(src/fs/volume.c)
  zephyr_library_link_libraries(LITTLEFS)
endif()
