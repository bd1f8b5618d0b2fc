/* SPDX-License-Identifier: Apache-2.0 */

/* On native_sim, Zephyr's real-time clock starts at the PC's time. That is only ever read. */

#include <cmdline.h>
#include <native_rtc.h>
#include <posix_native_task.h>
#include <time.h>
#include <zephyr/init.h>
#include <zephyr/sys/clock.h>

static bool starts_unset;

static void add_option(void)
{
	static struct args_struct_t options[] = {
		{
			.is_switch = true,
			.option = "unset-clock",
			.type = 'b',
			.dest = &starts_unset,
			.descript = "Start Date at 1970, as on a board with no RTC.",
		},
		ARG_TABLE_ENDMARKER,
	};

	native_add_command_line_opts(options);
}

NATIVE_TASK(add_option, PRE_BOOT_1, 10);

static int start_calendar(void)
{
	/* This follows native_sim's own --rtc-offset and --rtc-reset. */
	uint64_t micros = native_rtc_gettime_us(RTC_CLOCK_REALTIME);
	const struct timespec now = {.tv_sec = micros / USEC_PER_SEC,
				     .tv_nsec = micros % USEC_PER_SEC * NSEC_PER_USEC};

	return starts_unset ? 0 : sys_clock_settime(SYS_CLOCK_REALTIME, &now);
}

SYS_INIT(start_calendar, POST_KERNEL, 0);
