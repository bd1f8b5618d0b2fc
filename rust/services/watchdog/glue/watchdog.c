/* SPDX-License-Identifier: Apache-2.0 */

#include "watchdog.h"

#include <zephyr/drivers/watchdog.h>
#include <zephyr/kernel.h>

static const struct device *const hardware = DEVICE_DT_GET_OR_NULL(DT_ALIAS(watchdog0));
static int channel;

int gust_watchdog_start(uint32_t period_ms)
{
	struct wdt_timeout_cfg timeout = {.window.max = period_ms, .flags = WDT_FLAG_RESET_SOC};

	if (!device_is_ready(hardware)) {
		return -ENODEV;
	}
	channel = wdt_install_timeout(hardware, &timeout);
	if (channel < 0) {
		return channel;
	}

	int result = wdt_setup(hardware, WDT_OPT_PAUSE_HALTED_BY_DBG);

	return result == -ENOTSUP ? wdt_setup(hardware, 0) : result;
}

int gust_watchdog_stop(void)
{
	return wdt_disable(hardware);
}

void gust_watchdog_feed(void)
{
	/* A driver refuses only while it is still busy with the feed before. */
	(void)wdt_feed(hardware, channel);
}

static void tend(struct k_timer *timer)
{
	gust_rust_tend_watchdog();
}

static K_TIMER_DEFINE(tending, tend, NULL);

void gust_watchdog_timer_set(uint32_t millis)
{
	if (millis == 0) {
		k_timer_stop(&tending);
	} else {
		k_timer_start(&tending, K_MSEC(millis), K_NO_WAIT);
	}
}
