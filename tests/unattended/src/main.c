/* SPDX-License-Identifier: Apache-2.0 */

/* The first boot ends in a reset by the watchdog. The tests run in the second. */

#include "common.h"

#define SECOND_BOOT 0x5ec04db0

static __noinit uint32_t boot;
static const char *chosen_way;
int runs;

static void way(struct gust_call *call)
{
	runs++;
	gust_return_string(call, chosen_way);
}

void start_dying(const char *way)
{
	chosen_way = way;
	runs = 0;
	gust_start_supervised("dying");
}

void expect_success(const char *text)
{
	struct gust_result result;

	zassert_ok(gust_start_text("test.js", text, strlen(text)));
	zassert_ok(gust_wait(-1, &result));
	zassert_equal(result.outcome, GUST_EXITED);
	zassert_equal(result.status, 0);
}

void wind_stopped_watchdog(void)
{
	/* Its first register is the value that it counts down from. */
	sys_write32(UINT32_MAX, DT_REG_ADDR(DT_ALIAS(watchdog0)));
}

static struct gust_exit before_reset;
static int before_reset_result;

void test_main(void)
{
	static const struct gust_function functions[] = {{"way", way}};
	static const struct gust_module module = {"test", functions, ARRAY_SIZE(functions)};

	gust_register_module(&module);
	if (boot != SECOND_BOOT) {
		boot = SECOND_BOOT;
		start_dying("watchdog");
		k_sleep(K_SECONDS(5));
	}
	wind_stopped_watchdog();
	before_reset_result = gust_last_exit(0, &before_reset);
	ztest_run_all(NULL, false, 1, 1);
}

static void stop_leftover(const struct ztest_unit_test *test, void *data)
{
	zassert_ok(gust_stop());
	wind_stopped_watchdog();
}

ZTEST_RULE(no_script_outlives_its_test, NULL, stop_leftover);

ZTEST(part, test_the_record_outlasts_a_reset_with_no_volume)
{
	zassert_equal(before_reset_result, 0);
	zassert_equal(before_reset.result.outcome, GUST_WATCHDOG);
	zassert_equal(before_reset.count, 1);
	EXPECT_CHECKS("check(require('system').resetReason === 'watchdog')");
}

ZTEST(part, test_what_the_part_lacks)
{
	EXPECT_CHECKS(
		"const system = require('system'); check(system.deviceId === undefined);"
		"try { system.powerOff() } catch (e) { check(e.name === 'NotSupportedError') }");
}

ZTEST(part, test_each_module_takes_under_a_kib_of_heap)
{
	EXPECT_CHECKS("const { scriptHeap, nativeHeap } = require('test_memory');"
		      "for (const name of ['system', 'watchdog']) {"
		      "  const before = scriptHeap() + nativeHeap();"
		      "  require(name);"
		      "  const taken = scriptHeap() + nativeHeap() - before;"
		      "  console.log(`heap for ${name}: ${taken} bytes`);"
		      "  check(taken <= 1024);"
		      "}");
}

ZTEST_SUITE(part, NULL, NULL, NULL, NULL, NULL);
