/* SPDX-License-Identifier: Apache-2.0 */

/* Modules written in C. */

#include <zephyr/irq_offload.h>

#include "common.h"

#define PRELUDE                                                                                    \
	"const c = require('probe');"                                                              \
	"const thrown = (f, ...args) => { try { f(...args) } catch (e) { return String(e) } };"

static int releases;

static void negate(struct gust_call *call)
{
	int32_t value;

	if (gust_arg_int(call, 0, &value) == 0) {
		gust_return_int(call, ~value);
	}
}

static void halve(struct gust_call *call)
{
	double value = 0;

	/* The error must stand, although this goes on to set a result. */
	(void)gust_arg_number(call, 0, &value);
	gust_return_number(call, value / 2);
}

static void invert(struct gust_call *call)
{
	bool value;

	if (gust_arg_bool(call, gust_arg_count(call) - 1, &value) == 0) {
		gust_return_bool(call, !value);
	}
}

static void echo(struct gust_call *call)
{
	char text[8];

	if (gust_arg_string(call, 0, text, sizeof(text)) >= 0) {
		gust_return_string(call, text);
	}
}

static void copy_and_clear(struct gust_call *call)
{
	uint8_t *data;
	size_t size;

	if (gust_arg_bytes(call, 0, &data, &size) == 0) {
		gust_return_bytes(call, data, size);
		memset(data, 0, size);
	}
}

static void refuse(struct gust_call *call)
{
	gust_throw(call, GUST_SYSTEM_ERROR, gust_stop() == -EDEADLK ? "bad \xff byte" : "stopped");
}

static void throw_unknown(struct gust_call *call)
{
	gust_throw(call, (enum gust_error)99, "unknown");
}

/* What the zephyr crate's panic handler ends with. */
FUNC_NORETURN void rust_panic_wrap(void);

static void panic(struct gust_call *call)
{
	rust_panic_wrap();
}

static void release(void)
{
	releases++;
}

static const struct gust_function functions[] = {
	{"negate", negate},
	{"halve", halve},
	{"invert", invert},
	{"echo", echo},
	{"refuse", refuse},
	{"throwUnknown", throw_unknown},
	{"copyAndClear", copy_and_clear},
	{"panic", panic},
};
static const char *const events[] = {"count", "done"};
static const struct gust_module probe = {"probe", functions,          ARRAY_SIZE(functions),
					 events,  ARRAY_SIZE(events), release};

ZTEST(modules, test_registering)
{
	static const struct gust_function nameless[] = {{NULL, negate}};
	static const struct gust_module malformed[] = {
		{NULL},
		{""},
		{"a-name-of-thirty-two-characters!"},
		{"x", NULL, 1},
		{"x", nameless, 1},
	};
	static const struct gust_module taken = {"gpio"}, second = {"second"}, third = {"third"};

	ARRAY_FOR_EACH(malformed, index) {
		zassert_equal(gust_register_module(&malformed[index]), -EINVAL);
	}
	zassert_equal(gust_register_module(NULL), -EINVAL);
	zassert_equal(gust_register_module(&taken), -EEXIST);
	zassert_equal(gust_register_module(&probe), -EEXIST);
	zassert_ok(gust_register_module(&second));
	zassert_equal(gust_register_module(&third), -ENOSPC);
	EXPECT_CHECKS("check(require('second') === require('second'))");
}

ZTEST(modules, test_values_go_both_ways)
{
	EXPECT_CHECKS(PRELUDE "check(c.negate(5.9) === -6 && c.negate(2 ** 31 - 1) === -(2 ** 31));"
			      "check(c.halve(0.5) === 0.25 && c.invert(1, false) === true);"
			      "check(c.echo('é😀!') === 'é😀!');"
			      "const bytes = Buffer([1, 2, 3]);"
			      "check(c.copyAndClear(bytes.slice(1)).toString('hex') === '0203');"
			      "check(bytes.toString('hex') === '010000' && "
			      "c.copyAndClear(Buffer(0)).length === 0)");
}

ZTEST(modules, test_errors_name_the_function_and_the_argument)
{
	EXPECT_CHECKS(
		PRELUDE
		"check(thrown(c.halve, '1') === 'TypeError: halve: argument 1 must be a number');"
		"check(thrown(c.negate, 2 ** 31).startsWith('RangeError'));"
		"check(thrown(c.negate, NaN).startsWith('RangeError'));"
		"check(thrown(c.echo, '12345678').startsWith('RangeError'));"
		"check(thrown(c.invert).startsWith('TypeError'));"
		"check(thrown(c.copyAndClear, [1]).startsWith('TypeError'));"
		"check(thrown(c.throwUnknown) === 'Error: unknown');"
		"check(thrown(c.refuse) === 'SystemError: bad \\ufffd byte')");
}

static void post_from_interrupt(const void *unused)
{
	zassert_ok(gust_post(&probe, 0, -2));
}

ZTEST(modules, test_events_come_in_order_from_threads_and_interrupts)
{
	zassert_equal(gust_post(&probe, 0, 0), -ENOTCONN);
	start("const seen = []; require('probe').on('count', (value) => seen.push(value))"
	      ".on('done', () => process.exit(seen.join() === '1,-2,2147483647' ? 0 : 1))");
	zassert_equal(gust_post(&probe, 2, 0), -EINVAL);
	zassert_equal(gust_post(NULL, 0, 0), -EINVAL);
	zassert_ok(gust_post(&probe, 0, 1));
	irq_offload(post_from_interrupt, NULL);
	zassert_ok(gust_post(&probe, 0, INT32_MAX));
	zassert_ok(gust_post(&probe, 1, 0));
	expect_end(GUST_EXITED, 0);
}

ZTEST(modules, test_a_full_queue_refuses_and_the_next_script_gets_none_of_it)
{
	uint32_t dropped = gust_get_stats().dropped_events;

	start("require('probe'); while (true) {}");
	for (int count = 0; count < CONFIG_GUST_EVENT_QUEUE_SIZE; count++) {
		zassert_ok(gust_post(&probe, 0, count));
	}
	zassert_equal(gust_post(&probe, 0, 0), -ENOBUFS);
	zassert_equal(gust_get_stats().dropped_events, dropped + 1);
	zassert_ok(gust_stop());

	start("require('probe').on('count', () => process.exit(1)); setTimeout(process.exit, 5)");
	expect_end(GUST_EXITED, 0);
}

ZTEST(modules, test_a_panic_ends_only_the_script_and_releases_its_modules)
{
	releases = 0;
	start("require('probe').panic()");
	expect_end(GUST_CRASHED, 1);
	EXPECT_CHECKS("");
	zassert_equal(releases, 1);
}

static void *register_probe(void)
{
	zassert_ok(gust_register_module(&probe));
	return NULL;
}

ZTEST_SUITE(modules, NULL, register_probe, NULL, NULL, NULL);
