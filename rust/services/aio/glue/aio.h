/* SPDX-License-Identifier: Apache-2.0 */

#ifndef GUST_AIO_H
#define GUST_AIO_H

#include <zephyr/drivers/adc.h>

/* A channel that the devicetree sets up. A resolution of 0 means that it gives none. */
struct gust_adc_channel {
	const struct adc_channel_cfg *config;
	const struct device *adc;
	uint8_t resolution;
};

#define GUST_ADC_CHANNEL(adc, channel)                                                             \
	{&(const struct adc_channel_cfg)ADC_CHANNEL_CFG_DT(channel), DEVICE_DT_GET(adc),           \
	 DT_PROP_OR(channel, zephyr_resolution, 0)}

extern const struct gust_adc_channel gust_adc_channels[];

/* Fills in the devicetree's settings, or else those for 0 V to the supply. Returns the resolution.
 */
uint8_t gust_adc_describe(const struct device *adc, uint8_t channel,
			  struct adc_channel_cfg *config);

#endif /* GUST_AIO_H */
