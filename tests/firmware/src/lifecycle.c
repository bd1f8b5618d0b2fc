/* SPDX-License-Identifier: Apache-2.0 */

/* Starting and stopping, and what a script cannot do to the firmware around it. */

#include <zephyr/irq_offload.h>

#include "common.h"

#define HOLD_A_PIN "require('gpio').open({pin: 'sw0', mode: 'in', edge: 'any'});"

static atomic_t heartbeats;

static void beat(void *first, void *second, void *third)
{
	for (;; k_msleep(1)) {
		atomic_inc(&heartbeats);
	}
}

K_THREAD_DEFINE(heart, 512, beat, NULL, NULL, NULL, 5, 0, 0);

static void expect_firmware_to_carry_on(void)
{
	atomic_val_t before = atomic_get(&heartbeats);

	k_msleep(10);
	zassert_true(atomic_get(&heartbeats) > before);
	EXPECT_CHECKS("check(typeof leftover === 'undefined')");
}

ZTEST(lifecycle, test_each_way_to_end)
{
	start("var leftover;" HOLD_A_PIN "setTimeout(() => process.exit(7))");
	expect_end(GUST_EXITED, 7);
	start(HOLD_A_PIN "stopJS(); setTimeout(() => process.exit(1))");
	expect_end(GUST_STOPPED, 0);
	start(HOLD_A_PIN "throw new Error('on purpose')");
	expect_end(GUST_FAILED, 1);
	start("this is not JavaScript");
	expect_end(GUST_FAILED, 1);
	start("'\xff'");
	expect_end(GUST_FAILED, 1);
	expect_firmware_to_carry_on();
}

ZTEST(lifecycle, test_an_idle_script_keeps_running)
{
	start("process.argv.join() === 'gust,test.js' || process.exit(1)");
	zassert_equal(gust_wait(50, NULL), -EAGAIN);
	zassert_true(gust_is_running());
	zassert_equal(gust_start(NULL), -EBUSY);
	zassert_ok(gust_stop());
	expect_end(GUST_STOPPED, 0);
}

ZTEST(lifecycle, test_bad_arguments)
{
	zassert_equal(gust_start("no such script"), -ENOENT);
	zassert_equal(gust_start_text(NULL, "", 0), -EINVAL);
	zassert_equal(gust_start_text("test.js", NULL, 0), -EINVAL);
}

ZTEST(lifecycle, test_eating_all_memory_ends_only_the_script)
{
	static const char *const gluttons[] = {
		"var leftover = [];" HOLD_A_PIN
		"for (;;) try { leftover = [leftover, {}] } catch (e) {}",
		"var leftover = 'x';" HOLD_A_PIN
		"setTimeout(() => { for (;;) leftover += leftover })",
		"var leftover; for (;;) leftover = require('board').on('x', "
		"Buffer.alloc.bind(leftover))",
	};

	ARRAY_FOR_EACH(gluttons, index) {
		start(gluttons[index]);
		expect_end(GUST_OUT_OF_MEMORY, 1);
		expect_firmware_to_carry_on();
	}
}

ZTEST(lifecycle, test_a_full_native_heap_is_a_range_error)
{
	/* A timer takes more of the script heap than of the native one, so the text fills that. */
	static char text[CONFIG_GUST_NATIVE_HEAP_SIZE * 1024 - 2048];
	static const char code[] =
		"try { for (;;) setTimeout(Date, 1e6) } catch (error) {"
		"process.exit(/^RangeError.*NATIVE_HEAP_SIZE/.test(error) ? 0 : 1) }";

	memset(text, ' ', sizeof(text) - 1);
	memcpy(text, code, strlen(code));
	start(text);
	expect_end(GUST_EXITED, 0);
}

ZTEST(lifecycle, test_deep_data_does_not_overflow_the_stack)
{
	EXPECT_CHECKS(
		"const throwsRange = (action) => { try { action() } catch (e) { return e "
		"instanceof RangeError } };"
		"let array = [], object = {};"
		"for (let i = 0; i < 1500; i++) [array, object] = [[array], { object }];"
		"check(throwsRange(() => JSON.stringify(array)) && throwsRange(() => "
		"JSON.stringify(object)));"
		"check(throwsRange(() => String(array)));"
		"array = object = null;"
		"check(throwsRange(() => JSON.parse('['.repeat(5000))));"
		"check(throwsRange(() => JSON.parse('{\"a\":'.repeat(5000))));"
		"check(!throwsRange(() => JSON.parse('[[')) && JSON.parse('[[1]]')[0][0] === 1);"
		"try { new RegExp('('.repeat(5000)) } catch (e) { check(e instanceof SyntaxError) }"
		"let proxy = [];"
		"for (let i = 0; i < 3000; i++) proxy = new Proxy(proxy, proxy);"
		"check(Array.isArray(proxy))");

	start("let bound = Date; "
	      "for (let i = 0; i < 2000; i++) delete (bound = Date.bind.call(bound, 0, 0)).name; "
	      "bound()");
	expect_end(GUST_CRASHED, 1);
	expect_firmware_to_carry_on();
}

ZTEST(lifecycle, test_endless_loops_can_be_stopped)
{
	static const char *const loops[] = {
		HOLD_A_PIN "while (true) {}",
		"for (;;) try { while (true) {} } catch (e) {} finally { continue }",
		"(async () => { for (;;) await 0 })()",
		"(function again() { Promise.resolve().then(again) })()",
		"(function again() { setImmediate(again) })()",
		"[].findLast.call({ length: Infinity }, Boolean)",
		"Iterator.from({ next: Object }).drop(Infinity).next()",
	};

	ARRAY_FOR_EACH(loops, index) {
		start(loops[index]);
		zassert_true(gust_is_running());
		gust_request_stop();
		expect_end(GUST_STOPPED, 0);
		expect_firmware_to_carry_on();
	}
}

ZTEST(lifecycle, test_a_runaway_regular_expression_can_be_stopped)
{
	start("var leftover;" HOLD_A_PIN "/(a|a)*b/.test('a'.repeat(99))");
	zassert_true(gust_is_running());
	gust_request_stop();
	expect_end(GUST_STOPPED, 0);
	expect_firmware_to_carry_on();
}

ZTEST(lifecycle, test_a_built_in_that_never_polls_can_be_killed)
{
	if (IS_ENABLED(CONFIG_ARCH_POSIX)) {
		TC_PRINT("native_sim cannot preempt code that never lets time pass\n");
		ztest_test_skip();
	}
	start("var leftover;" HOLD_A_PIN "[].includes.call({ length: 2 ** 50 }, 1)");
	gust_request_stop();
	zassert_equal(gust_wait(50, NULL), -EAGAIN);
	zassert_ok(gust_stop());
	expect_end(GUST_STOPPED, 0);
	expect_firmware_to_carry_on();
}

static void stop_from_interrupt(const void *unused)
{
	zassert_equal(gust_stop(), -EDEADLK);
	zassert_equal(gust_start(NULL), -EDEADLK);
	zassert_equal(gust_wait(0, NULL), -EDEADLK);
	gust_request_stop();
}

ZTEST(lifecycle, test_an_interrupt_can_only_ask_for_a_stop)
{
	start("while (true) {}");
	irq_offload(stop_from_interrupt, NULL);
	expect_end(GUST_STOPPED, 0);
}

ZTEST(lifecycle, test_each_run_starts_with_the_same_memory)
{
	struct gust_stats first;

	for (int run = 0; run < 20; run++) {
		start(HOLD_A_PIN "setInterval(() => {}, 1e6)");

		struct gust_stats stats = gust_get_stats();

		first = run == 0 ? stats : first;
		zassert_equal(stats.handles, 1);
		zassert_true(stats.native_heap_used > 0 && stats.script_heap_used > 0);
		zassert_equal(stats.native_heap_used, first.native_heap_used);
		zassert_equal(stats.script_heap_used, first.script_heap_used);
		zassert_ok(gust_stop());
	}
}

ZTEST_SUITE(lifecycle, NULL, NULL, NULL, NULL, NULL);
