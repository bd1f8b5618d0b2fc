/* SPDX-License-Identifier: Apache-2.0 */

/* Resets and power, for the port-zephyr crate. A cause is hwinfo's RESET_ flags. */

#ifndef GUST_SYSTEM_H
#define GUST_SYSTEM_H

#include <zephyr/device.h>
#include <zephyr/drivers/hwinfo.h>

#define GUST_MAX_WAKE_PINS 4

/* bindgen cannot work the macros out. */
enum gust_reset_cause {
	GUST_RESET_POR = RESET_POR,
	GUST_RESET_WATCHDOG = RESET_WATCHDOG,
	GUST_RESET_LOW_POWER_WAKE = RESET_LOW_POWER_WAKE,
	GUST_RESET_BROWNOUT = RESET_BROWNOUT,
	GUST_RESET_CPU_LOCKUP = RESET_CPU_LOCKUP,
	GUST_RESET_SOFTWARE = RESET_SOFTWARE,
	GUST_RESET_DEBUG = RESET_DEBUG,
	GUST_RESET_PIN = RESET_PIN,
};

/* The cause of the last reset, or 0 if it is not known. */
uint32_t gust_system_reset_cause(void);

/* Gives the length of the id, or a negative errno. */
int gust_system_device_id(uint8_t *into, size_t size);

/* Notes the cause of a reset that is coming, since not every part can tell it afterwards. */
void gust_system_expect_reset(uint32_t cause);

/* The same, and resets the board. Both may be called from anywhere. */
__attribute__((noreturn)) void gust_system_reset(uint32_t cause);

struct gust_wake_pin {
	const struct device *port;
	uint8_t pin;
	bool level;
};

bool gust_can_power_off(void);

/* The longest that the board can be off before a timer wakes it, or 0 if it has no such timer. */
uint32_t gust_longest_power_off(void);

/*
 * Turns the board off, until one of these inputs is at its level, or for `millis` unless that is 0.
 * It returns only if one of those cannot be arranged, with a negative errno.
 */
int gust_power_off(const struct gust_wake_pin *pins, size_t count, uint32_t millis);

/* For the emulated board: whether that has set the timer, and what a pin does meanwhile. */
extern bool gust_wake_timer_is_set;
void gust_emulated_drive_while_off(const struct gust_wake_pin *pin, uint32_t after_ms);

#endif /* GUST_SYSTEM_H */
