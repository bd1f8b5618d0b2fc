/* SPDX-License-Identifier: Apache-2.0 */

/* Gust's module of Zephyr's logging, whose calls are macros. */

#include <zephyr/init.h>
#include <zephyr/logging/log.h>

#include "kernel.h"

LOG_MODULE_REGISTER(gust, CONFIG_GUST_LOG_LEVEL);

void gust_log(enum gust_log_level level, const char *text)
{
	switch (level) {
	case GUST_LOG_ERROR:
		LOG_ERR("%s", text);
		break;
	case GUST_LOG_WARNING:
		LOG_WRN("%s", text);
		break;
	case GUST_LOG_INFO:
		LOG_INF("%s", text);
		break;
	case GUST_LOG_DEBUG:
		LOG_DBG("%s", text);
		break;
	}
}

/* Before there is any other thread. */
SYS_INIT(gust_rust_start_logging, PRE_KERNEL_2, 0);
