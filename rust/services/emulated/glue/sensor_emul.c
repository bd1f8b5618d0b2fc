/* SPDX-License-Identifier: Apache-2.0 */

/* A sensor with any channels, for the quantities that none of Zephyr's emulated chips measures. */

#define DT_DRV_COMPAT gust_sensor_emul

#include <zephyr/drivers/sensor.h>

#include "compatible.h"
#include "emulated.h"

struct reading {
	enum sensor_channel channel;
	struct sensor_value value;
};

struct data {
	struct reading *readings;
	size_t count;
	int error;
};

static struct sensor_value *value_of(const struct device *sensor, enum sensor_channel channel)
{
	struct data *data = sensor->data;

	for (size_t index = 0; index < data->count; index++) {
		if (data->readings[index].channel == channel) {
			return &data->readings[index].value;
		}
	}
	return NULL;
}

static int sample_fetch(const struct device *sensor, enum sensor_channel channel)
{
	return -((struct data *)sensor->data)->error;
}

static int channel_get(const struct device *sensor, enum sensor_channel channel,
		       struct sensor_value *value)
{
	if (value_of(sensor, channel) == NULL) {
		return -ENOTSUP;
	}
	*value = *value_of(sensor, channel);
	return 0;
}

static DEVICE_API(sensor, api) = {
	.sample_fetch = sample_fetch,
	.channel_get = channel_get,
};

int gust_sensor_emul_set(const struct device *sensor, int channel, int64_t micros)
{
	if (sensor->api != &api || value_of(sensor, channel) == NULL) {
		return -ENOTSUP;
	}
	((struct data *)sensor->data)->error = 0;
	return sensor_value_from_micro(value_of(sensor, channel), micros);
}

int gust_emulate_sensor_failure(const struct device *sensor, int error)
{
	if (sensor->api != &api) {
		return -ENOTSUP;
	}
	((struct data *)sensor->data)->error = error;
	return 0;
}

#define READING(node, property, index)                                                             \
	{.channel = UTIL_CAT(SENSOR_CHAN_, DT_STRING_TOKEN_BY_IDX(node, property, index))},

#define DEFINE_SENSOR(n)                                                                           \
	static struct reading readings_##n[] = {DT_INST_FOREACH_PROP_ELEM(n, channels, READING)};  \
	static struct data data_##n = {readings_##n, ARRAY_SIZE(readings_##n)};                    \
	SENSOR_DEVICE_DT_INST_DEFINE(n, NULL, NULL, &data_##n, NULL, POST_KERNEL,                  \
				     CONFIG_SENSOR_INIT_PRIORITY, &api);

DT_INST_FOREACH_STATUS_OKAY(DEFINE_SENSOR)
