/* SPDX-License-Identifier: Apache-2.0 */

/*
 * Puts a device at every address of the emulated I2C and SPI buses, which asks the script whether
 * it has attached anything there. Devices from the devicetree were registered first, and so win.
 */

#include <zephyr/drivers/emul.h>
#include <zephyr/drivers/i2c.h>
#include <zephyr/drivers/i2c_emul.h>
#include <zephyr/drivers/spi.h>
#include <zephyr/drivers/spi_emul.h>
#include <zephyr/init.h>

#include "emulated.h"

#define ADDRESSES 128

static const struct emul i2c_bus = {.dev = DEVICE_DT_GET(DT_NODELABEL(i2c0))};
static const struct emul spi_buses[] = {
	{.dev = DEVICE_DT_GET(DT_NODELABEL(spi0))},
	{.dev = DEVICE_DT_GET(DT_NODELABEL(spi1))},
};

static int answer_i2c(const struct emul *bus, struct i2c_msg *messages, int count, int address)
{
	for (struct i2c_msg *message = messages; message < messages + count; message++) {
		if (!gust_rust_answer_i2c(address, i2c_is_read_op(message), message->buf,
					  message->len)) {
			return -EIO;
		}
	}
	return 0;
}

static int answer_spi(const struct emul *bus, const struct spi_config *config,
		      const struct spi_buf_set *sent, const struct spi_buf_set *received)
{
	static const struct spi_buf none;
	const struct spi_buf *out = sent != NULL ? sent->buffers : &none;
	const struct spi_buf *in = received != NULL ? received->buffers : &none;

	/* Only the shape of transfer that the spi module makes. */
	if ((sent != NULL && sent->count != 1) || (received != NULL && received->count != 1) ||
	    (sent != NULL && received != NULL && out->len != in->len)) {
		return -ENOTSUP;
	}
	return gust_rust_answer_spi(bus - spi_buses, config->slave, out->buf, in->buf,
				    MAX(out->len, in->len))
		       ? 0
		       : -EIO;
}

static int register_devices(void)
{
	static const struct i2c_emul_api i2c_api = {.transfer = answer_i2c};
	static const struct spi_emul_api spi_api = {.io = answer_spi};
	static struct i2c_emul i2c_devices[ADDRESSES];
	static struct spi_emul spi_devices[ARRAY_SIZE(spi_buses)][ADDRESSES];

	for (int address = 0; address < ADDRESSES; address++) {
		i2c_devices[address] =
			(struct i2c_emul){.target = &i2c_bus, .api = &i2c_api, .addr = address};
		i2c_emul_register(i2c_bus.dev, &i2c_devices[address]);
		ARRAY_FOR_EACH(spi_buses, bus) {
			spi_devices[bus][address] = (struct spi_emul){
				.target = &spi_buses[bus], .api = &spi_api, .chipsel = address};
			spi_emul_register(spi_buses[bus].dev, &spi_devices[bus][address]);
		}
	}
	return 0;
}

SYS_INIT(register_devices, APPLICATION, 0);
