# SPDX-License-Identifier: Apache-2.0

zephyr_library_sources_ifdef(CONFIG_GUST_CRYPTO glue/entropy.c)
