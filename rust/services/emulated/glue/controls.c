/* SPDX-License-Identifier: Apache-2.0 */

/* Sets what Zephyr's emulators sense. */

#include <zephyr/drivers/adc/adc_emul.h>
#include <zephyr/drivers/emul_sensor.h>
#include <zephyr/drivers/gpio/gpio_emul.h>

#include "compatible.h"
#include "emulated.h"

/* Emulated chips take fixed-point values. This range, of 256 either way, is beyond all of theirs.
 */
#define READING_SHIFT 8

int gust_emulate_inputs(const struct device *port, uint32_t mask, uint32_t levels)
{
	return IS_COMPATIBLE(port, zephyr_gpio_emul)
		       ? gpio_emul_input_set_masked(port, mask, levels)
		       : -ENOTSUP;
}

int gust_emulate_analog(const struct device *adc, uint8_t channel, uint16_t value)
{
	return IS_COMPATIBLE(adc, zephyr_adc_emul)
		       ? adc_emul_const_raw_value_set(adc, channel, value)
		       : -ENOTSUP;
}

int gust_emulate_reading(const struct device *sensor, int channel, int64_t micros)
{
	const struct emul *chip = emul_get_binding(sensor->name);

	if (chip == NULL || !emul_sensor_backend_is_supported(chip)) {
		return gust_sensor_emul_set(sensor, channel, micros);
	}

	/* The BMI160's emulator turns any temperature but its initial one into full scale. */
	if (channel == SENSOR_CHAN_DIE_TEMP) {
		return -ENOTSUP;
	}

	int64_t limit = (int64_t)BIT(READING_SHIFT) * 1000000 - 1;
	q31_t value = CLAMP(micros, -limit, limit) * (int64_t)BIT(31 - READING_SHIFT) / 1000000;

	return emul_sensor_backend_set_channel(
		chip, (struct sensor_chan_spec){.chan_type = channel}, &value, READING_SHIFT);
}
