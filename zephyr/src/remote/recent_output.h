/* SPDX-License-Identifier: Apache-2.0 */

/*
 * The latest that scripts have printed. The oldest is overwritten, and a reader can tell how much
 * it missed, since a position counts all bytes since boot.
 */

#ifndef GUST_RECENT_OUTPUT_H
#define GUST_RECENT_OUTPUT_H

#include <stddef.h>
#include <stdint.h>

void gust_recent_output_add(const uint8_t *text, size_t length);

/* The position of the next byte to be printed. */
uint32_t gust_recent_output_end(void);

/* Copies bytes from `*position` on, after moving that to the oldest if it is not among them. */
size_t gust_recent_output_read(uint32_t *position, uint8_t *text, size_t limit);

#endif /* GUST_RECENT_OUTPUT_H */
