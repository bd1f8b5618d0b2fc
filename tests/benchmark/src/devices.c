/* SPDX-License-Identifier: Apache-2.0 */

#include "devices.h"

#include <cmsis_core.h>
#include <zephyr/drivers/emul.h>
#include <zephyr/drivers/gpio/gpio_emul.h>
#include <zephyr/drivers/i2c_emul.h>
#include <zephyr/kernel.h>

#include "stopwatch.h"

/* No driver in this image uses it. */
#define SPARE_IRQ    15
#define CHIP_ADDRESS 0x76

static void on_interrupt(const void *unused)
{
	static const struct gpio_dt_spec button = GPIO_DT_SPEC_GET(DT_ALIAS(sw0), gpios);
	static bool level;

	level = !level;
	stopwatch_start();
	gpio_emul_input_set(button.port, button.pin, level);
}

/* Each register holds its own number. */
static int answer(const struct emul *chip, struct i2c_msg *messages, int count, int address)
{
	if (count != 2) {
		return -EIO;
	}
	for (uint32_t i = 0; i < messages[1].len; i++) {
		messages[1].buf[i] = messages[0].buf[0] + i;
	}
	return 0;
}

void devices_set_up(void)
{
	static const struct emul bus = {.dev = DEVICE_DT_GET(DT_NODELABEL(test_i2c))};
	static const struct i2c_emul_api api = {.transfer = answer};
	static struct i2c_emul chip = {.target = &bus, .api = &api, .addr = CHIP_ADDRESS};

	i2c_emul_register(bus.dev, &chip);
	IRQ_CONNECT(SPARE_IRQ, 1, on_interrupt, NULL, 0);
	irq_enable(SPARE_IRQ);
}

void devices_toggle_button(void)
{
	NVIC_SetPendingIRQ(SPARE_IRQ);
	__ISB();
}
