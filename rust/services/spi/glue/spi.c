/* SPDX-License-Identifier: Apache-2.0 */

#include "spi.h"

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
