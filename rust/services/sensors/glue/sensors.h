/* SPDX-License-Identifier: Apache-2.0 */

#ifndef GUST_SENSORS_H
#define GUST_SENSORS_H

#include <zephyr/drivers/sensor.h>

/* Whether this is a sensor with fetch and get, which Zephyr calls without checking for them. */
bool gust_sensor_is_readable(const struct device *chip);

/* As sensor_channel_get(), with the quirks of drivers put right. */
int gust_sensor_get(const struct device *chip, enum sensor_channel channel,
		    struct sensor_value *values);

#endif /* GUST_SENSORS_H */
