# SPDX-License-Identifier: Apache-2.0

gust_module(GUST_FS FEATURE fs SCRIPTS runtime/fs.js)

if(CONFIG_GUST_FS)
  zephyr_library_sources(src/fs/files.c src/fs/volume.c)
  zephyr_library_link_libraries(LITTLEFS)
endif()
