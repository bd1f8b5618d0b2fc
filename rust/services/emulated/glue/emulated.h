/* SPDX-License-Identifier: Apache-2.0 */

/* The emulated board, as Rust sees it. A call for a device that is not emulated gives -ENOTSUP. */

#ifndef GUST_EMULATED_H
#define GUST_EMULATED_H

#include <zephyr/device.h>

struct gust_pwm_wave {
	uint32_t period;
	uint32_t pulse;
	bool inverted;
};

int gust_emulate_inputs(const struct device *port, uint32_t mask, uint32_t levels);
int gust_emulate_analog(const struct device *adc, uint8_t channel, uint16_t value);
int gust_emulated_wave(const struct device *pwm, uint8_t channel, struct gust_pwm_wave *wave);

/* `channel` is an enum sensor_channel, and `micros` is in millionths of its unit. */
int gust_emulate_reading(const struct device *sensor, int channel, int64_t micros);
int gust_emulate_sensor_failure(const struct device *sensor, int error);

/* For a sensor that is Gust's own emulator, and not an emulated chip. */
int gust_sensor_emul_set(const struct device *sensor, int channel, int64_t micros);

/* The line of the serial port. Each returns a number of bytes. */
size_t gust_uart_emul_put(const uint8_t *bytes, size_t count);
size_t gust_uart_emul_take(uint8_t *bytes, size_t limit);

/* Passes the terminal's input to the serial port at this rate. 0 stops that. */
void gust_terminal_set_baud(uint32_t baud);
bool gust_terminal_is_connected(void);

/* These are in Rust. The first two say whether the transfer succeeded. */
bool gust_rust_answer_i2c(uint8_t address, bool is_read, uint8_t *bytes, size_t count);
bool gust_rust_answer_spi(uint8_t bus, uint8_t target, uint8_t *sent, uint8_t *received,
			  size_t count);
/* How many bytes flow control would let the serial port receive now. */
size_t gust_rust_terminal_room(void);

#endif /* GUST_EMULATED_H */
