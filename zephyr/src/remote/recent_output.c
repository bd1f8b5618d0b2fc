/* SPDX-License-Identifier: Apache-2.0 */

#include "recent_output.h"

#include <zephyr/kernel.h>

BUILD_ASSERT(IS_POWER_OF_TWO(CONFIG_GUST_UPLOAD_OUTPUT_SIZE),
	     "CONFIG_GUST_UPLOAD_OUTPUT_SIZE must be a power of two");

static uint8_t ring[CONFIG_GUST_UPLOAD_OUTPUT_SIZE];
static uint32_t end;
static size_t kept;

void gust_recent_output_add(const uint8_t *text, size_t length)
{
	k_sched_lock();
	for (size_t i = 0; i < length; i++) {
		ring[end++ % sizeof(ring)] = text[i];
	}
	kept = MIN(kept + length, sizeof(ring));
	k_sched_unlock();
}

uint32_t gust_recent_output_end(void)
{
	return end;
}

size_t gust_recent_output_read(uint32_t *position, uint8_t *text, size_t limit)
{
	k_sched_lock();
	if (end - *position > kept) {
		*position = end - kept;
	}

	size_t count = MIN(limit, end - *position);

	for (size_t i = 0; i < count; i++) {
		text[i] = ring[(*position + i) % sizeof(ring)];
	}
	k_sched_unlock();
	return count;
}
