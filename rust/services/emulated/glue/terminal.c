/* SPDX-License-Identifier: Apache-2.0 */

/* The line between the emulated UART and a terminal on the PC. */

#include <zephyr/drivers/serial/uart_emul.h>
#include <zephyr/kernel.h>

#include "emulated.h"
#include "host_bottom.h"
#include "kernel.h"

/* A start bit, eight data bits and a stop bit. */
#define BITS_PER_BYTE_SENT 10

static const struct device *const uart = DEVICE_DT_GET(DT_NODELABEL(uart_emul));
static uint32_t baud;
static bool has_ended;

size_t gust_uart_emul_put(const uint8_t *bytes, size_t count)
{
	return uart_emul_put_rx_data(uart, bytes, count);
}

size_t gust_uart_emul_take(uint8_t *bytes, size_t limit)
{
	return uart_emul_get_tx_data(uart, bytes, limit);
}

bool gust_terminal_is_connected(void)
{
	return !has_ended;
}

/* The PC cannot interrupt native_sim, so the terminal is polled, for one millisecond's bytes. */
static void receive(struct k_work *work)
{
	static uint32_t millibits;
	uint8_t bytes[DT_PROP(DT_NODELABEL(uart_emul), rx_fifo_size)];

	millibits += baud;

	size_t due = millibits / (BITS_PER_BYTE_SENT * MSEC_PER_SEC);
	int count = gust_host_terminal_read(
		bytes, MIN(MIN(due, sizeof(bytes)), gust_rust_terminal_room()));

	millibits %= BITS_PER_BYTE_SENT * MSEC_PER_SEC;
	if (count < 0) {
		has_ended = true;
		gust_terminal_set_baud(0);
		/* That may be all that the script was waiting for. */
		k_sem_give(&gust_wakeup);
	} else if (count > 0) {
		gust_uart_emul_put(bytes, count);
	}
}

static K_WORK_DEFINE(receiving, receive);

static void tick(struct k_timer *timer)
{
	k_work_submit(&receiving);
}

static K_TIMER_DEFINE(pace, tick, NULL);

void gust_terminal_set_baud(uint32_t rate)
{
	baud = rate;
	if (rate > 0 && !has_ended) {
		k_timer_start(&pace, K_MSEC(1), K_MSEC(1));
	} else {
		k_timer_stop(&pace);
	}
}
