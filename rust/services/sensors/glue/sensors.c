/* SPDX-License-Identifier: Apache-2.0 */

#include "sensors.h"

#include "compatible.h"

bool gust_sensor_is_readable(const struct device *chip)
{
	const struct sensor_driver_api *api = chip->api;

	return DEVICE_API_IS(sensor, chip) && api->sample_fetch != NULL && api->channel_get != NULL;
}

int gust_sensor_get(const struct device *chip, enum sensor_channel channel,
		    struct sensor_value *values)
{
#ifdef CONFIG_BMI160
	/*
	 * This driver leaves its temperature out of a sample, keeps it in the place of the first
	 * axis, and takes it as unsigned. The chip's range is 23 degrees, give or take 64.
	 */
	if (channel == SENSOR_CHAN_DIE_TEMP && IS_COMPATIBLE(chip, bosch_bmi160)) {
		int result = sensor_sample_fetch_chan(chip, channel);

		result = result ?: sensor_channel_get(chip, channel, values);
		values->val1 -= values->val1 >= 23 + 64 ? 128 : 0;
		return result ?: sensor_sample_fetch(chip);
	}
#endif
	return sensor_channel_get(chip, channel, values);
}
