# SPDX-License-Identifier: Apache-2.0

zephyr_library_sources(glue/pump.c)
