/* SPDX-License-Identifier: Apache-2.0 */

/* A watchdog with one channel that cannot be stopped or changed. Zephyr has none for native_sim. */

#define DT_DRV_COMPAT gust_watchdog_emul

#include <zephyr/drivers/hwinfo.h>
#include <zephyr/drivers/watchdog.h>
#include <zephyr/kernel.h>

#include "system/glue/system.h"

static uint32_t period_ms;
static bool is_running;

static void bite(struct k_timer *timer)
{
	gust_system_reset(RESET_WATCHDOG);
}

static K_TIMER_DEFINE(countdown, bite, NULL);

static int feed(const struct device *watchdog, int channel)
{
	if (!is_running || channel != 0) {
		return -EINVAL;
	}
	k_timer_start(&countdown, K_MSEC(period_ms), K_NO_WAIT);
	return 0;
}

static int install_timeout(const struct device *watchdog, const struct wdt_timeout_cfg *timeout)
{
	if (is_running) {
		return -EBUSY;
	}
	if (timeout->window.min != 0 ||
	    !IN_RANGE(timeout->window.max, 1, DT_INST_PROP(0, max_timeout_ms))) {
		return -EINVAL;
	}
	period_ms = timeout->window.max;
	return 0;
}

static int setup(const struct device *watchdog, uint8_t options)
{
	if (is_running || period_ms == 0) {
		return is_running ? -EBUSY : -EINVAL;
	}
	is_running = true;
	return feed(watchdog, 0);
}

static int disable(const struct device *watchdog)
{
	return is_running ? -EPERM : -EFAULT;
}

static DEVICE_API(wdt, api) = {
	.setup = setup,
	.disable = disable,
	.install_timeout = install_timeout,
	.feed = feed,
};

DEVICE_DT_INST_DEFINE(0, NULL, NULL, NULL, NULL, POST_KERNEL, CONFIG_KERNEL_INIT_PRIORITY_DEVICE,
		      &api);
