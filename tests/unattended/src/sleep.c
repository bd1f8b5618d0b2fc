/* SPDX-License-Identifier: Apache-2.0 */

/* Which power states Zephyr chooses while a script waits. */

#include <zephyr/pm/pm.h>

#include "common.h"

#define SECONDS 60

static uint64_t cycles_in[PM_STATE_COUNT];

void pm_state_set(enum pm_state state, uint8_t substate_id)
{
	uint64_t start = k_cycle_get_64();

	k_cpu_idle();
	cycles_in[state] += k_cycle_get_64() - start;
}

void pm_state_exit_post_ops(enum pm_state state, uint8_t substate_id)
{
	irq_unlock(0);
}

static void add_cycles(const struct k_thread *thread, void *sum)
{
	k_thread_runtime_stats_t stats;

	if (thread != k_current_get() && k_thread_priority_get((k_tid_t)thread) != K_IDLE_PRIO) {
		k_thread_runtime_stats_get((k_tid_t)thread, &stats);
		*(uint64_t *)sum += stats.execution_cycles;
	}
}

static uint64_t cycles_of_other_threads(void)
{
	uint64_t sum = 0;

	k_thread_foreach(add_cycles, &sum);
	return sum;
}

struct minute {
	/* In hundredths of a percent. */
	uint32_t light, deep;
	uint32_t working_us;
};

static struct minute measure(const char *label, const char *text)
{
	if (text != NULL) {
		zassert_ok(gust_start_text("test.js", text, strlen(text)));
	}
	k_msleep(550);

	uint64_t working = cycles_of_other_threads();
	uint64_t whole = k_sec_to_cyc_floor64(SECONDS);

	memset(cycles_in, 0, sizeof(cycles_in));
	k_sleep(K_SECONDS(SECONDS));

	struct minute minute = {
		.light = cycles_in[PM_STATE_SUSPEND_TO_IDLE] * 10000 / whole,
		.deep = cycles_in[PM_STATE_STANDBY] * 10000 / whole,
		.working_us = k_cyc_to_us_ceil64(cycles_of_other_threads() - working),
	};

	TC_PRINT("%s: light %u.%02u%%, deep %u.%02u%%, threads ran for %u us\n", label,
		 minute.light / 100, minute.light % 100, minute.deep / 100, minute.deep % 100,
		 minute.working_us);
	zassert_true(minute.light + minute.deep >= 9900);
	return minute;
}

/* The test's own time-out keeps the last second from the deep state. */
static void expect_unbroken_sleep(struct minute minute)
{
	zassert_equal(minute.working_us, 0);
	zassert_true(minute.deep >= 9800);
}

ZTEST(sleep, test_with_no_script)
{
	expect_unbroken_sleep(measure("no script", NULL));
}

ZTEST(sleep, test_waiting_for_a_button)
{
	expect_unbroken_sleep(measure(
		"a button",
		"require('gpio').open({pin: 'sw0', mode: 'in', edge: 'any'}).onchange = Date"));
}

ZTEST(sleep, test_waiting_for_a_distant_timer)
{
	expect_unbroken_sleep(measure("an hourly timer", "setInterval(() => {}, 3600000)"));
}

ZTEST(sleep, test_after_a_script_that_had_the_watchdog)
{
	EXPECT_CHECKS("require('watchdog').start(100)");
	wind_stopped_watchdog();
	expect_unbroken_sleep(measure("after the watchdog", ""));
}

ZTEST(sleep, test_feeding_the_watchdog)
{
	const char *text = "const watchdog = require('watchdog');"
			   "watchdog.start(30000); setInterval(watchdog.feed, 10000)";

	zassert_true(measure("feeding every 10 s", text).deep >= 8500);
}

ZTEST(sleep, test_a_quick_timer_rules_the_deep_state_out)
{
	zassert_equal(measure("a timer every 100 ms", "setInterval(() => {}, 100)").deep, 0);
}

ZTEST_SUITE(sleep, NULL, NULL, NULL, NULL, NULL);
