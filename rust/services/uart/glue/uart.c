/* SPDX-License-Identifier: Apache-2.0 */

#include "uart.h"

#include <zephyr/kernel.h>

K_SEM_DEFINE(gust_uart_sent, 0, 1);

int gust_uart_wait_sent(uint32_t millis)
{
	return k_sem_take(&gust_uart_sent, K_MSEC(millis));
}
