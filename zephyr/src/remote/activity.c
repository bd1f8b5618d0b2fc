/* SPDX-License-Identifier: Apache-2.0 */

#include "activity.h"

#include <zephyr/kernel.h>

/* An error's message, and the first frame of its stack. */
#define ERROR_LINES 2

static uint32_t run;
static uint32_t busy_since;
static bool is_waiting_now;
static bool has_waited;

static struct {
	char text[GUST_REASON_SIZE - 48];
	size_t length;
	uint8_t lines_wanted;
	bool has_happened;
} start_error;

void gust_activity_begin(void)
{
	run++;
	has_waited = false;
	memset(&start_error, 0, sizeof(start_error));
	gust_activity_set_waiting(false);
}

void gust_activity_set_waiting(bool is_waiting)
{
	if (is_waiting) {
		has_waited = true;
		start_error.lines_wanted = 0;
	} else {
		busy_since = k_uptime_get_32();
	}
	compiler_barrier();
	is_waiting_now = is_waiting;
}

void gust_activity_note_uncaught(void)
{
	if (!has_waited) {
		start_error.lines_wanted = start_error.has_happened ? 0 : ERROR_LINES;
		start_error.has_happened = true;
	}
}

void gust_activity_note_error(const uint8_t *text, size_t length)
{
	for (size_t i = 0; i < length && start_error.lines_wanted > 0; i++) {
		char character = MAX(text[i], ' ');
		bool is_second_space = character == ' ' && start_error.length > 0 &&
				       start_error.text[start_error.length - 1] == ' ';

		if (!is_second_space && start_error.length < sizeof(start_error.text) - 1) {
			start_error.text[start_error.length++] = character;
		}
		start_error.lines_wanted -= text[i] == '\n';
	}
}

uint32_t gust_activity_run(void)
{
	return run;
}

uint32_t gust_activity_busy_time(void)
{
	return is_waiting_now ? 0 : k_uptime_get_32() - busy_since + 1;
}

const char *gust_activity_start_error(void)
{
	return start_error.has_happened ? start_error.text : NULL;
}
