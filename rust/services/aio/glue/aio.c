/* SPDX-License-Identifier: Apache-2.0 */

#include "aio.h"

#include "compatible.h"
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
