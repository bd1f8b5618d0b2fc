/* SPDX-License-Identifier: Apache-2.0 */

/* A PWM controller that only remembers what it was told. Zephyr has no emulator of one. */

#define DT_DRV_COMPAT gust_pwm_emul

#include <zephyr/drivers/pwm.h>

#include "compatible.h"
#include "emulated.h"

struct config {
	uint32_t frequency;
	uint32_t channels;
};

static struct gust_pwm_wave *wave_of(const struct device *pwm, uint32_t channel)
{
	const struct config *config = pwm->config;

	return channel < config->channels ? (struct gust_pwm_wave *)pwm->data + channel : NULL;
}

static int set_cycles(const struct device *pwm, uint32_t channel, uint32_t period, uint32_t pulse,
		      pwm_flags_t flags)
{
	struct gust_pwm_wave *wave = wave_of(pwm, channel);

	if (wave == NULL) {
		return -EINVAL;
	}
	*wave = (struct gust_pwm_wave){period, pulse, flags & PWM_POLARITY_INVERTED};
	return 0;
}

static int get_cycles_per_sec(const struct device *pwm, uint32_t channel, uint64_t *cycles)
{
	*cycles = ((const struct config *)pwm->config)->frequency;
	return 0;
}

static DEVICE_API(pwm, api) = {
	.set_cycles = set_cycles,
	.get_cycles_per_sec = get_cycles_per_sec,
};

int gust_emulated_wave(const struct device *pwm, uint8_t channel, struct gust_pwm_wave *wave)
{
	if (pwm->api != &api || wave_of(pwm, channel) == NULL) {
		return -ENOTSUP;
	}
	*wave = *wave_of(pwm, channel);
	return 0;
}

#define DEFINE_PWM(n)                                                                              \
	static struct gust_pwm_wave waves_##n[DT_INST_PROP(n, nchannels)];                         \
	static const struct config config_##n = {DT_INST_PROP(n, clock_frequency),                 \
						 DT_INST_PROP(n, nchannels)};                      \
	DEVICE_DT_INST_DEFINE(n, NULL, NULL, waves_##n, &config_##n, POST_KERNEL,                  \
			      CONFIG_PWM_INIT_PRIORITY, &api);

DT_INST_FOREACH_STATUS_OKAY(DEFINE_PWM)
