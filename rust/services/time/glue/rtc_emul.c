/* SPDX-License-Identifier: Apache-2.0 */

/* The emulated board's RTC. It counts from the uptime, so it needs no timer. */

/* For gmtime_r(). */
#undef _POSIX_C_SOURCE
#define _POSIX_C_SOURCE 200809L

#include <native_rtc.h>
#include <nsi_host_trampolines.h>
#include <posix_native_task.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <zephyr/drivers/rtc.h>
#include <zephyr/kernel.h>
#include <zephyr/sys/clock.h>
#include <zephyr/sys/timeutil.h>

#include "calendar.h"

static struct {
	/* Its time less the uptime, in milliseconds. */
	int64_t offset;
	bool has_time;
	bool is_broken;
} chip;

void gust_rtc_drain(void)
{
	chip.has_time = false;
}

void gust_rtc_break(bool is_broken)
{
	chip.is_broken = is_broken;
}

void gust_calendar_unset(void)
{
	struct timespec since_boot;

	/* The clock of native_sim stands still between these. */
	(void)sys_clock_gettime(SYS_CLOCK_MONOTONIC, &since_boot);
	(void)sys_clock_settime(SYS_CLOCK_REALTIME, &since_boot);
}

#if defined(CONFIG_RTC) && !defined(CONFIG_RTC_EMUL)

/* A reset of native_sim is a new process, which keeps only the environment. */
#define BATTERY "GUST_EMULATED_RTC"

/* Unlike the kernel's, this can be read as the process ends. */
static int64_t uptime(void)
{
	return native_rtc_gettime_us(RTC_CLOCK_BOOT) / USEC_PER_MSEC;
}

static void keep_time(void)
{
	char text[sizeof("-9223372036854775808")] = "";

	if (chip.has_time) {
		snprintk(text, sizeof(text), "%lld", (long long)(chip.offset + uptime()));
	}
	(void)nsi_host_setenv(BATTERY, text, true);
}

NATIVE_TASK(keep_time, ON_EXIT, 10);

static int start(const struct device *device)
{
	const char *text = nsi_host_getenv(BATTERY);

	chip.has_time = text != NULL && text[0] != '\0';
	chip.offset = chip.has_time ? strtoll(text, NULL, 10) : 0;
	return 0;
}

static int set_time(const struct device *device, const struct rtc_time *fields)
{
	if (chip.is_broken) {
		return -EIO;
	}
	chip.offset = timeutil_timegm64((const struct tm *)fields) * MSEC_PER_SEC - uptime();
	chip.has_time = true;
	return 0;
}

static int get_time(const struct device *device, struct rtc_time *fields)
{
	struct tm tm;

	if (chip.is_broken || !chip.has_time) {
		return chip.is_broken ? -EIO : -ENODATA;
	}
	(void)gmtime_r(&(time_t){(chip.offset + uptime()) / MSEC_PER_SEC}, &tm);
	memcpy(fields, &tm, offsetof(struct rtc_time, tm_nsec));
	fields->tm_nsec = 0;
	return 0;
}

static DEVICE_API(rtc, api) = {.set_time = set_time, .get_time = get_time};

DEVICE_DT_DEFINE(DT_NODELABEL(rtc), start, NULL, NULL, NULL, POST_KERNEL, CONFIG_RTC_INIT_PRIORITY,
		 &api);

#endif
