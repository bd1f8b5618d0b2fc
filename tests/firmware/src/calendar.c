/* SPDX-License-Identifier: Apache-2.0 */

/* The time of day, in an image with no network. */

#include <time.h>
#include <zephyr/drivers/rtc.h>
#include <zephyr/sys/clock.h>

#include "common.h"

ZTEST(calendar, test_the_clock_that_c_sets_is_the_one_that_date_reads)
{
	zassert_ok(sys_clock_settime(SYS_CLOCK_REALTIME, &(struct timespec){.tv_sec = 1000000000}));
	EXPECT_CHECKS("check(new Date().toISOString().startsWith('2001-09-09T01:46:4'));"
		      "check(require('time').isSet)");
}

ZTEST(calendar, test_the_time_that_a_script_sets_outlasts_it_and_its_zone_does_not)
{
	struct timespec now;

	EXPECT_CHECKS("require('time').set(2e12); require('time').setZone('JST-9')");
	zassert_ok(sys_clock_gettime(SYS_CLOCK_REALTIME, &now));
	zassert_within(now.tv_sec, 2000000000, 5);
	EXPECT_CHECKS("check(new Date().getTimezoneOffset() === 0)");
}

#ifdef CONFIG_RTC_EMUL
ZTEST(calendar, test_zephyrs_own_rtc_gets_the_time)
{
	struct rtc_time kept;

	EXPECT_CHECKS("require('time').set(Date.UTC(2032, 1, 29, 12))");
	zassert_ok(rtc_get_time(DEVICE_DT_GET(DT_ALIAS(rtc)), &kept));
	zassert_equal(kept.tm_year, 2032 - 1900);
	zassert_equal(kept.tm_yday, 59);
	zassert_equal(kept.tm_hour, 12);
}
#endif

ZTEST(calendar, test_sync_names_its_option)
{
	start("require('time').sync('localhost').catch((error) =>"
	      "process.exit(error.message.includes('CONFIG_GUST_TIME_SYNC') ? 7 : 1))");
	expect_end(GUST_EXITED, 7);
}

ZTEST_SUITE(calendar, NULL, NULL, NULL, NULL, NULL);
