/* SPDX-License-Identifier: Apache-2.0 */

/* Scripts against Zephyr's GPIO driver, seen and driven from the other side of the pins. */

#include <zephyr/drivers/gpio/gpio_emul.h>
#include <zephyr/irq_offload.h>

#include "common.h"

static const struct gpio_dt_spec led = GPIO_DT_SPEC_GET(DT_ALIAS(led0), gpios);
static const struct gpio_dt_spec button = GPIO_DT_SPEC_GET(DT_ALIAS(sw0), gpios);

static void set_button_level(const void *level)
{
	gpio_emul_input_set(button.port, button.pin, level != NULL);
}

static void press(bool is_pressed)
{
	irq_offload(set_button_level, is_pressed ? NULL : &button);
}

static int count_led_changes(int millis)
{
	int changes = 0;

	for (int last = gpio_emul_output_get(led.port, led.pin); millis > 0; millis -= 10) {
		k_msleep(10);
		changes += gpio_emul_output_get(led.port, led.pin) != last;
		last = gpio_emul_output_get(led.port, led.pin);
	}
	return changes;
}

ZTEST(pins, test_blinky_blinks_and_the_button_pauses_it)
{
	zassert_ok(gust_start(NULL));
	/* To between two ticks, and past the first, which may find the LED already lit. */
	k_msleep(375);
	zassert_equal(count_led_changes(1000), 4);
	press(true);
	zassert_equal(count_led_changes(1000), 0);
	press(false);
	zassert_equal(count_led_changes(1000), 4);
}

ZTEST(pins, test_only_devicetree_names_bring_their_flags)
{
	static const struct {
		const char *script;
		int level;
	} cases[] = {
		{"require('gpio').open('led0').write(1)", 0},
		{"require('gpio').open('LED0').write(1)", 1},
		{"require('gpio').open('lamp').write(1)", 0},
		{"require('gpio').open('test_gpio.1').write(1)", 1},
		{"require('gpio').open('test_led').write(1)", 0},
		{"require('gpio').open({pin: 'led0', activeLow: false}).write(1)", 1},
		/* The level lasts from one script to the next. */
		{"require('gpio').open('led0')", 1},
	};

	ARRAY_FOR_EACH(cases, index) {
		start(cases[index].script);
		zassert_true(gust_is_running());
		zassert_equal(gpio_emul_output_get(led.port, led.pin), cases[index].level, "%s",
			      cases[index].script);
		zassert_ok(gust_stop());
	}
}

ZTEST(pins, test_lines_and_mock_are_as_the_board_has_them)
{
	EXPECT_CHECKS("const gpio = require('gpio'); let error;"
		      "try { gpio.open('test_gpio.8') } catch (e) { error = e }"
		      "check(error.name === 'InvalidAccessError' && gpio.mock === undefined);"
		      "check(gpio.open({pin: 'sw0', mode: 'in'}).read() === 0)");
}

ZTEST(pins, test_a_storm_of_interrupts_ends_on_the_true_level)
{
	start("let edges = 0;"
	      "require('gpio').open({pin: 'sw0', mode: 'in', edge: 'any'}).onchange = (event) => {"
	      "  edges += 1 + (event.dropped || 0);"
	      "  if (edges >= 1001) setTimeout(() => process.exit(edges * event.value)) }");

	size_t before = gust_get_stats().native_heap_used;

	for (int edge = 1; edge <= 1001; edge++) {
		press(edge % 2);
	}
	zassert_equal(gust_get_stats().native_heap_used, before);
	expect_end(GUST_EXITED, 1001);
}

ZTEST(pins, test_ending_a_script_turns_its_interrupts_off)
{
	gpio_flags_t flags;

	start("require('gpio').open({pin: 'sw0', mode: 'in', edge: 'any'}); while (true) {}");
	zassert_ok(gpio_emul_flags_get(button.port, button.pin, &flags));
	zassert_true(flags & GPIO_INT_ENABLE);
	zassert_ok(gust_stop());
	zassert_ok(gpio_emul_flags_get(button.port, button.pin, &flags));
	zassert_false(flags & GPIO_INT_ENABLE);
}

#define LIT_UNTIL_EXIT "require('gpio').open({pin: 'led0', initial: 1, onExit: 0}).close();"

ZTEST(pins, test_an_output_is_made_safe_however_the_script_ends)
{
	static const char *const scripts[] = {
		LIT_UNTIL_EXIT "process.exit(3)",
		LIT_UNTIL_EXIT "throw new Error('at once')",
		LIT_UNTIL_EXIT "const all = []; for (;;) all.push([all.length])",
		LIT_UNTIL_EXIT "for (;;) {}",
#ifndef CONFIG_ARCH_POSIX
		/* native_sim cannot preempt code that never lets time pass. */
		LIT_UNTIL_EXIT "[].includes.call({length: 2 ** 50}, 1)",
#endif
	};

	/* The LED is active low. */
	start(LIT_UNTIL_EXIT);
	zassert_equal(gpio_emul_output_get(led.port, led.pin), 0);
	zassert_ok(gust_stop());
	zassert_equal(gpio_emul_output_get(led.port, led.pin), 1);
	ARRAY_FOR_EACH(scripts, index) {
		start(scripts[index]);
		(void)gust_wait(200, NULL);
		zassert_ok(gust_stop());
		zassert_equal(gpio_emul_output_get(led.port, led.pin), 1, "%s", scripts[index]);
	}
}

ZTEST_SUITE(pins, NULL, NULL, NULL, NULL, NULL);
