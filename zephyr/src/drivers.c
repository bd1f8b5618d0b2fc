/* SPDX-License-Identifier: Apache-2.0 */

#include "drivers.h"

#ifdef CONFIG_GUST_AIO
#include <zephyr/dt-bindings/adc/nrf-saadc.h>

uint8_t gust_adc_describe(const struct device *adc, uint8_t channel, struct adc_channel_cfg *config)
{
	for (const struct gust_adc_channel *known = gust_adc_channels; known->config; known++) {
		if (known->adc == adc && known->config->channel_id == channel) {
			*config = *known->config;
			return known->resolution;
		}
	}

	/* Most drivers call the supply their internal reference, and number channels as inputs. */
	*config = (struct adc_channel_cfg){
		.gain = ADC_GAIN_1,
		.reference = ADC_REF_INTERNAL,
		.acquisition_time = ADC_ACQ_TIME_DEFAULT,
		.channel_id = channel,
	};
#ifdef CONFIG_ADC_CONFIGURABLE_INPUTS
	config->input_positive = channel;
#endif
#if defined(CONFIG_ADC_NRFX_SAADC) && defined(CONFIG_SOC_SERIES_NRF52X)
	if (IS_COMPATIBLE(adc, nordic_nrf_saadc)) {
		config->gain = ADC_GAIN_1_4;
		config->reference = ADC_REF_VDD_1_4;
		config->input_positive = NRF_SAADC_AIN0 + channel;
	}
#endif
#ifdef CONFIG_ADC_MCUX_ADC16
	if (IS_COMPATIBLE(adc, nxp_kinetis_adc16)) {
		config->reference = ADC_REF_EXTERNAL0;
	}
#endif
	return 0;
}
#endif /* CONFIG_GUST_AIO */

#ifdef CONFIG_GUST_SPI
void gust_spi_describe(const struct device *bus, uint8_t target,
		       const struct gust_spi_format *format, struct spi_config *config)
{
	*config = (struct spi_config){
		.frequency = format->frequency,
		.operation = SPI_OP_MODE_MASTER | SPI_WORD_SET(format->bits) |
			     (format->polarity ? SPI_MODE_CPOL : 0) |
			     (format->phase ? SPI_MODE_CPHA : 0) |
			     (format->lsb_first ? SPI_TRANSFER_LSB : 0),
		.slave = target,
	};
	for (const struct gust_spi_select *select = gust_spi_selects; select->gpio.port; select++) {
		if (select->bus == bus && select->target == target) {
			config->cs.gpio = select->gpio;
			config->cs.cs_is_gpio = true;
		}
	}
}
#endif /* CONFIG_GUST_SPI */

#ifdef CONFIG_GUST_UART
K_SEM_DEFINE(gust_uart_sent, 0, 1);

int gust_uart_wait_sent(uint32_t millis)
{
	return k_sem_take(&gust_uart_sent, K_MSEC(millis));
}
#endif

#ifdef CONFIG_GUST_SENSORS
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
#endif /* CONFIG_GUST_SENSORS */
