/* SPDX-License-Identifier: Apache-2.0 */

#include "pump.h"

#include <zephyr/drivers/gpio.h>
#include <zephyr/sys/printk.h>

/* An LED stands in for the motor. Finding it takes macros, and so C. */
static const struct gpio_dt_spec motor = GPIO_DT_SPEC_GET(DT_ALIAS(led0), gpios);

int gust_pump_set(bool is_running)
{
	if (!gpio_is_ready_dt(&motor)) {
		return -ENODEV;
	}
	printk("pump: %s\n", is_running ? "on" : "off");
	return gpio_pin_configure_dt(&motor,
				     is_running ? GPIO_OUTPUT_ACTIVE : GPIO_OUTPUT_INACTIVE);
}
