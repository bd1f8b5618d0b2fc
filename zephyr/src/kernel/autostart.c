/* SPDX-License-Identifier: Apache-2.0 */

/* Starts the first script at boot. */

#include <gust.h>
#include <gust_stored.h>
#include <zephyr/init.h>
#include <zephyr/sys/util.h>

static int autostart(void)
{
	return IS_ENABLED(CONFIG_GUST_STORED_START) ? gust_start_stored()
						    : gust_start_supervised(NULL);
}

SYS_INIT(autostart, APPLICATION, 99);
