/* SPDX-License-Identifier: Apache-2.0 */

#ifndef GUST_SPI_H
#define GUST_SPI_H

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

#endif /* GUST_SPI_H */
