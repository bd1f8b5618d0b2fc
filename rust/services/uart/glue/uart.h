/* SPDX-License-Identifier: Apache-2.0 */

#ifndef GUST_UART_H
#define GUST_UART_H

#include <zephyr/drivers/uart.h>

static const uint32_t GUST_UART_OVERRUN = UART_ERROR_OVERRUN;

/* Given when a port has taken the last byte of a write. */
extern struct k_sem gust_uart_sent;

int gust_uart_wait_sent(uint32_t millis);

#endif /* GUST_UART_H */
