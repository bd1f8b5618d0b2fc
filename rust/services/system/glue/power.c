/* SPDX-License-Identifier: Apache-2.0 */

/* Turning the board off, and what wakes it. */

#include <zephyr/drivers/counter.h>
#include <zephyr/drivers/gpio.h>
#include <zephyr/kernel.h>
#include <zephyr/sys/poweroff.h>

#include "system.h"

#if defined(CONFIG_POWEROFF) && DT_HAS_CHOSEN(gust_wake_timer)
static const struct device *const timer = DEVICE_DT_GET_OR_NULL(DT_CHOSEN(gust_wake_timer));
#else
static const struct device *const timer;
#endif

bool gust_wake_timer_is_set;

bool gust_can_power_off(void)
{
	return IS_ENABLED(CONFIG_POWEROFF);
}

uint32_t gust_longest_power_off(void)
{
	if (timer == NULL || !device_is_ready(timer)) {
		return 0;
	}
	return MIN(counter_ticks_to_us(timer, counter_get_top_value(timer)) / USEC_PER_MSEC,
		   UINT32_MAX);
}

/* A real part gets to these only if it is woken before it is off. */

static void on_alarm(const struct device *counter, uint8_t channel, uint32_t ticks, void *data)
{
	gust_system_reset(RESET_LOW_POWER_WAKE);
}

static void on_level(const struct device *port, struct gpio_callback *callback, uint32_t pins)
{
	gust_system_reset(RESET_LOW_POWER_WAKE);
}

static int wake_on(const struct gust_wake_pin *wake, struct gpio_callback *callback)
{
	gpio_flags_t level = wake->level ? GPIO_INT_LEVEL_HIGH : GPIO_INT_LEVEL_LOW;

	/* Not every driver looks at the level that the pin has already. */
	if (gpio_pin_get_raw(wake->port, wake->pin) == wake->level) {
		gust_system_reset(RESET_LOW_POWER_WAKE);
	}
	gpio_init_callback(callback, on_level, BIT(wake->pin));
	(void)gpio_add_callback(wake->port, callback);
	/* Some drivers need this flag, and others refuse it. */
	return gpio_pin_interrupt_configure(wake->port, wake->pin, level | GPIO_INT_WAKEUP) == 0
		       ? 0
		       : gpio_pin_interrupt_configure(wake->port, wake->pin, level);
}

static int wake_after(uint32_t millis)
{
	struct counter_alarm_cfg alarm = {
		.callback = on_alarm,
		.ticks = MAX(counter_us_to_ticks(timer, (uint64_t)millis * USEC_PER_MSEC), 1),
	};

	/* It may be running already. */
	(void)counter_start(timer);
	gust_wake_timer_is_set = true;
	return counter_set_channel_alarm(timer, 0, &alarm);
}

int gust_power_off(const struct gust_wake_pin *pins, size_t count, uint32_t millis)
{
	static struct gpio_callback callbacks[GUST_MAX_WAKE_PINS];
	int result = 0;

	if (!IS_ENABLED(CONFIG_POWEROFF)) {
		return -ENOTSUP;
	}
	for (size_t i = 0; IS_ENABLED(CONFIG_GPIO) && i < count && result == 0; i++) {
		result = wake_on(&pins[i], &callbacks[i]);
	}
	if (timer != NULL && millis > 0 && result == 0) {
		result = wake_after(millis);
	}
	if (result == 0) {
		sys_poweroff();
	}
	return result;
}
