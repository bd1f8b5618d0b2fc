/* SPDX-License-Identifier: Apache-2.0 */

/* For gmtime_r(). */
#undef _POSIX_C_SOURCE
#define _POSIX_C_SOURCE 200809L

#include "calendar.h"

#include <string.h>
#include <time.h>
#include <zephyr/drivers/rtc.h>
#include <zephyr/init.h>
#include <zephyr/sys/clock.h>
#include <zephyr/sys/timeutil.h>

#if DT_HAS_CHOSEN(zephyr_rtc)
#define PREFERRED DEVICE_DT_NAME(DT_CHOSEN(zephyr_rtc))
#elif DT_HAS_ALIAS(rtc)
#define PREFERRED DEVICE_DT_NAME(DT_ALIAS(rtc))
#else
#define PREFERRED ""
#endif

int64_t gust_calendar_now(void)
{
	struct timespec now = {0};

	(void)sys_clock_gettime(SYS_CLOCK_REALTIME, &now);
	return (int64_t)now.tv_sec * MSEC_PER_SEC + now.tv_nsec / NSEC_PER_MSEC;
}

void gust_calendar_set(int64_t time)
{
	/* The nanosecond keeps even a clock that is set to the uptime from counting as unset. */
	const struct timespec now = {.tv_sec = time / MSEC_PER_SEC,
				     .tv_nsec = time % MSEC_PER_SEC * NSEC_PER_MSEC + 1};

	(void)sys_clock_settime(SYS_CLOCK_REALTIME, &now);
}

/* On many boards the alias `rtc` is a mere counter, or has no driver, so the devices are asked. */
static const struct device *find_rtc(void)
{
	const struct device *found = NULL;

#ifdef CONFIG_RTC
	STRUCT_SECTION_FOREACH(device, one)
	{
		if (device_is_ready(one) && DEVICE_API_IS(rtc, one) &&
		    (found == NULL || strcmp(one->name, PREFERRED) == 0)) {
			found = one;
		}
	}
#endif
	return found;
}

int gust_rtc_read(int64_t *time)
{
	const struct device *rtc = find_rtc();
	struct rtc_time fields = {0};
	int result = rtc == NULL ? -ENODEV : rtc_get_time(rtc, &fields);

	if (result == 0) {
		*time = timeutil_timegm64(rtc_time_to_tm(&fields));
	}
	return result;
}

int gust_rtc_write(int64_t time)
{
	const struct device *rtc = find_rtc();
	struct tm tm;

	if (rtc == NULL) {
		return -ENODEV;
	}
	if (gmtime_r(&(time_t){time}, &tm) == NULL) {
		return -EINVAL;
	}
	/* A C library's struct tm may be the larger. */
	struct rtc_time fields = {.tm_nsec = 0};

	memcpy(&fields, &tm, offsetof(struct rtc_time, tm_nsec));
	return rtc_set_time(rtc, &fields);
}

static int restore(void)
{
	gust_rust_restore_calendar();
	return 0;
}

SYS_INIT(restore, APPLICATION, 1);
