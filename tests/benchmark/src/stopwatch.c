/* SPDX-License-Identifier: Apache-2.0 */

#include "stopwatch.h"

#include <zephyr/kernel.h>

static uint32_t started;
static struct laps {
	uint32_t count, total, worst;
} laps;

static void add_lap(uint32_t cycles)
{
	laps.count++;
	laps.total += cycles;
	laps.worst = MAX(laps.worst, cycles);
}

void stopwatch_start(void)
{
	started = k_cycle_get_32();
}

void stopwatch_stop(void)
{
	add_lap(k_cycle_get_32() - started);
}

void stopwatch_stop_since_tick(void)
{
	add_lap(k_cycle_get_64() % k_ticks_to_cyc_floor32(1));
}

uint32_t stopwatch_laps(void)
{
	return laps.count;
}

uint32_t stopwatch_report(const char *figure, uint32_t rounds)
{
	uint32_t mean = k_cyc_to_ns_near64(laps.total) / rounds;

	printk("{\"figure\": \"%s\", \"value\": %u, \"unit\": \"instructions\"", figure, mean);
	if (laps.count == rounds && rounds > 1) {
		printk(", \"worst\": %u", k_cyc_to_ns_near32(laps.worst));
	}
	printk("}\n");
	laps = (struct laps){0};
	return mean;
}
