/* SPDX-License-Identifier: Apache-2.0 */

/* The emulated board while it is off: no thread runs, and only its interrupts can reset it. */

#include <nsi_main.h>
#include <zephyr/drivers/gpio/gpio_emul.h>
#include <zephyr/kernel.h>
#include <zephyr/sys/poweroff.h>

#include "kernel.h"
#include "system.h"

static struct gust_wake_pin driven;
static uint32_t driven_after_ms;

void gust_emulated_drive_while_off(const struct gust_wake_pin *pin, uint32_t after_ms)
{
	driven = *pin;
	driven_after_ms = after_ms;
}

void z_sys_poweroff(void)
{
	static const char farewell[] = "gust: the board is off, and nothing will wake it\n";

	k_sched_lock();
	irq_unlock(0);
	for (uint32_t step; driven_after_ms > 0; driven_after_ms -= step) {
		step = MIN(driven_after_ms, MSEC_PER_SEC);
		k_busy_wait(step * USEC_PER_MSEC);
	}
	if (driven.port != NULL) {
		(void)gpio_emul_input_set(driven.port, driven.pin, driven.level);
	}
	while (gust_wake_timer_is_set) {
		k_cpu_idle();
	}
	gust_console_write(true, (const uint8_t *)farewell, sizeof(farewell) - 1);
	nsi_exit(0);
	CODE_UNREACHABLE;
}
