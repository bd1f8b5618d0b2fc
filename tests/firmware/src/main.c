/* SPDX-License-Identifier: Apache-2.0 */

#include "common.h"

void start(const char *text)
{
	zassert_ok(gust_start_text("test.js", text, strlen(text)));
	k_msleep(20);
}

void expect_end(enum gust_outcome outcome, int status)
{
	struct gust_result result;

	zassert_ok(gust_wait(60 * MSEC_PER_SEC, &result));
	zassert_equal(result.outcome, outcome, "outcome %d", result.outcome);
	zassert_equal(result.status, status, "status %d", result.status);
	zassert_false(gust_is_running());
	zassert_equal(gust_get_stats().handles, 0);
}

static void stop_leftover(const struct ztest_unit_test *test, void *data)
{
	zassert_ok(gust_stop());
}

ZTEST_RULE(no_script_outlives_its_test, NULL, stop_leftover);
