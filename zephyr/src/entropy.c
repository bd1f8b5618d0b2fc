/* SPDX-License-Identifier: Apache-2.0 */

/* The PC's entropy, in place of native_sim's driver, which gives the same bytes on every run. */

#include <errno.h>
#include <zephyr/drivers/entropy.h>

int gust_host_entropy(void *bytes, size_t size);

static int get(const struct device *device, uint8_t *bytes, uint16_t size)
{
	return gust_host_entropy(bytes, size) == 0 ? 0 : -EIO;
}

static int get_in_interrupt(const struct device *device, uint8_t *bytes, uint16_t size,
			    uint32_t flags)
{
	return get(device, bytes, size) == 0 ? size : -EIO;
}

static DEVICE_API(entropy, api) = {.get_entropy = get, .get_entropy_isr = get_in_interrupt};

DEVICE_DT_DEFINE(DT_CHOSEN(zephyr_entropy), NULL, NULL, NULL, NULL, PRE_KERNEL_1,
		 CONFIG_ENTROPY_INIT_PRIORITY, &api);
