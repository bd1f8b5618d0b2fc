/* SPDX-License-Identifier: Apache-2.0 */

/* Restarts and the record through the C API, with a board's heaps and stacks. */

#include "common.h"

static struct gust_exit await_death(enum gust_outcome outcome)
{
	struct gust_result result;
	struct gust_exit ending;

	zassert_ok(gust_wait(-1, &result));
	zassert_equal(result.outcome, outcome, "outcome %d", result.outcome);
	zassert_ok(gust_last_exit(0, &ending));
	zassert_equal(ending.result.outcome, outcome);
	zassert_str_equal(ending.script, "src/dying.js");
	return ending;
}

ZTEST(recovery, test_the_delay_doubles_and_repeats_are_counted)
{
	uint32_t first_count = 0;

	start_dying("memory");
	for (int death = 0; death < 4; death++) {
		struct gust_exit ending = await_death(GUST_OUT_OF_MEMORY);
		int32_t delay = gust_time_to_restart();

		first_count = death == 0 ? ending.count : first_count;
		zassert_equal(ending.count, first_count + death);
		zassert_not_null(strstr(ending.message, "CONFIG_GUST_HEAP_SIZE"));
		zassert_not_null(strstr(ending.stack, "dying.js:5"), "%s", ending.stack);
		zassert_within(delay, 1000 << death, 10);
		k_msleep(delay - 10);
		zassert_equal(runs, death + 1);
		k_msleep(15);
	}
}

ZTEST(recovery, test_a_hang_is_ended_even_in_a_built_in_that_never_polls)
{
	static const char *const ways[] = {"loop", "builtin"};

	ARRAY_FOR_EACH(ways, index) {
		start_dying(ways[index]);

		struct gust_exit ending = await_death(GUST_HUNG);

		zassert_within(ending.uptime_ms, index == 0 ? 500 : 600, 20);
		zassert_not_null(strstr(ending.message, "500 ms"));
		zassert_equal(ending.stack[0] != '\0', index == 0);
		k_msleep(1100);
		zassert_equal(runs, 2);
		zassert_ok(gust_stop());
	}
}

ZTEST(recovery, test_a_stop_or_a_start_cancels_the_restart)
{
	for (int how = 0; how < 3; how++) {
		start_dying("error");
		zassert_str_equal(await_death(GUST_FAILED).message, "Error: on purpose");
		zassert_true(gust_time_to_restart() > 0);
		if (how == 0) {
			zassert_ok(gust_stop());
		} else if (how == 1) {
			gust_request_stop();
		} else {
			/* It dies too, and is the application's to restart. */
			zassert_ok(gust_start("dying"));
			await_death(GUST_FAILED);
		}
		zassert_equal(gust_time_to_restart(), -1);
		k_sleep(K_SECONDS(10));
		zassert_equal(runs, how == 2 ? 2 : 1);
	}
}

ZTEST(recovery, test_the_record_has_an_end)
{
	struct gust_exit ending;

	zassert_equal(gust_last_exit(4, &ending), -ENOENT);
	zassert_equal(gust_last_exit(SIZE_MAX, &ending), -ENOENT);
}

ZTEST_SUITE(recovery, NULL, NULL, NULL, NULL, NULL);
