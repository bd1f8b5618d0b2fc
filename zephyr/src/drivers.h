/* SPDX-License-Identifier: Apache-2.0 */

/* The parts of the driver APIs that are macros, or that depend on the devicetree and Kconfig. */

#ifndef GUST_DRIVERS_H
#define GUST_DRIVERS_H

#include <zephyr/device.h>
#include <zephyr/kernel.h>

#define OR_IS_DEVICE(node, device) || (device) == DEVICE_DT_GET(node)
#define IS_COMPATIBLE(device, compatible)                                                          \
	(false DT_FOREACH_STATUS_OKAY_VARGS(compatible, OR_IS_DEVICE, device))

#ifdef CONFIG_GUST_AIO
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
#endif

#ifdef CONFIG_GUST_PWM
#include <zephyr/drivers/pwm.h>

enum { GUST_PWM_INVERTED = PWM_POLARITY_INVERTED };
#endif

#ifdef CONFIG_GUST_I2C
#include <zephyr/drivers/i2c.h>

static inline uint32_t gust_i2c_mode(uint32_t speed)
{
	return I2C_MODE_CONTROLLER | I2C_SPEED_SET(speed);
}
#endif

#ifdef CONFIG_GUST_SPI
#include <zephyr/drivers/spi.h>

/* An entry of a controller's cs-gpios. */
struct gust_spi_select {
	struct gpio_dt_spec gpio;
	const struct device *bus;
	uint8_t target;
};

#define GUST_SPI_SELECT(bus, target)                                                               \
	{GPIO_DT_SPEC_GET_BY_IDX(bus, cs_gpios, target), DEVICE_DT_GET(bus), target}

extern const struct gust_spi_select gust_spi_selects[];

struct gust_spi_format {
	uint32_t frequency;
	uint8_t bits;
	bool polarity, phase, lsb_first;
};

void gust_spi_describe(const struct device *bus, uint8_t target,
		       const struct gust_spi_format *format, struct spi_config *config);
#endif

#ifdef CONFIG_GUST_UART
#include <zephyr/drivers/uart.h>

static const uint32_t GUST_UART_OVERRUN = UART_ERROR_OVERRUN;

/* Given when a port has taken the last byte of a write. */
extern struct k_sem gust_uart_sent;

int gust_uart_wait_sent(uint32_t millis);
#endif

#ifdef CONFIG_GUST_SENSORS
#include <zephyr/drivers/sensor.h>

/* Whether this is a sensor with fetch and get, which Zephyr calls without checking for them. */
bool gust_sensor_is_readable(const struct device *chip);

/* As sensor_channel_get(), with the quirks of drivers put right. */
int gust_sensor_get(const struct device *chip, enum sensor_channel channel,
		    struct sensor_value *values);
#endif

#ifdef CONFIG_GUST_GFX
#include <zephyr/drivers/display.h>

static inline bool gust_is_display(const struct device *candidate)
{
	return DEVICE_API_IS(display, candidate);
}
#endif

#endif /* GUST_DRIVERS_H */
