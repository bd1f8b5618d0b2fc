/* SPDX-License-Identifier: Apache-2.0 */

/* Runs each script that comes on standard input, ending in NUL, in place of the one before. */

#include <gust.h>
#include <string.h>
#include <zephyr/drivers/uart.h>
#include <zephyr/kernel.h>

static char incoming[16384];
static char running[sizeof(incoming)];

int main(void)
{
	const struct device *input = DEVICE_DT_GET(DT_NODELABEL(uart0));
	size_t size = 0;

	for (;;) {
		unsigned char byte;

		if (uart_poll_in(input, &byte) != 0) {
			k_msleep(5);
		} else if (byte != '\0') {
			__ASSERT(size < sizeof(incoming), "the script is too long");
			incoming[size++] = byte;
		} else {
			gust_stop();
			memcpy(running, incoming, size);
			gust_start_text("test.js", running, size);
			size = 0;
		}
	}
	return 0;
}
