/* SPDX-License-Identifier: Apache-2.0 */

/* The time, and waiting for it. */

#include <time.h>
#include <zephyr/sys/clock.h>

#include "kernel.h"

/* A longer wait is made in parts, which keeps the conversion to ticks from overflowing. */
#define LONGEST_WAIT_US (24ULL * 3600 * USEC_PER_SEC)

uint64_t gust_clock_now(void)
{
	/* The clock of native_sim stands still while code runs, unless something spends time. */
	if (IS_ENABLED(CONFIG_ARCH_POSIX)) {
		k_busy_wait(1);
	}
	if (IS_ENABLED(CONFIG_TIMER_HAS_64BIT_CYCLE_COUNTER)) {
		return k_cyc_to_us_floor64(k_cycle_get_64());
	}
	return k_ticks_to_us_floor64(k_uptime_ticks());
}

bool gust_calendar_is_set(void)
{
	struct timespec offset;

	sys_clock_getrtoffset(&offset);
	return offset.tv_sec != 0 || offset.tv_nsec != 0;
}

void gust_account_for_work(void)
{
	if (IS_ENABLED(CONFIG_ARCH_POSIX)) {
		k_busy_wait(20);
	}
}

k_timeout_t gust_timeout_after(uint64_t now, uint64_t micros)
{
	micros = MIN(micros, LONGEST_WAIT_US);

	/* A relative time-out would add a tick, for the part of this one that has gone. */
	uint64_t earliest = k_uptime_ticks() + k_us_to_ticks_ceil64(micros);

	/* A fine clock tells whether that is needed, if it started with the ticks. */
	if (IS_ENABLED(CONFIG_TIMER_HAS_64BIT_CYCLE_COUNTER)) {
		uint64_t exact = k_us_to_ticks_ceil64(now + micros);

		return K_TIMEOUT_ABS_TICKS(CLAMP(exact, earliest - 1, earliest + 1));
	}
	/* Where a tick is long, it is better to wake early now and then, and wait again. */
	return K_TIMEOUT_ABS_TICKS(earliest + (CONFIG_SYS_CLOCK_TICKS_PER_SEC >= 1000));
}

void gust_wait_for(uint64_t now, uint64_t micros)
{
	k_sem_take(&gust_wakeup, gust_timeout_after(now, micros));
}
