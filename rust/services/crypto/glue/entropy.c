/* SPDX-License-Identifier: Apache-2.0 */

/* The entropy driver itself, since sys_csrand_get() may be a test's generator. */

#include <errno.h>
#include <zephyr/drivers/entropy.h>

#include "entropy.h"

int gust_entropy_fill(uint8_t *bytes, uint16_t size)
{
	/* native_sim's own driver gives the same bytes on every run. */
#if defined(CONFIG_ENTROPY_HAS_DRIVER) && DT_HAS_CHOSEN(zephyr_entropy) &&                         \
	!defined(CONFIG_FAKE_ENTROPY_NATIVE_SIM)
	const struct device *device = DEVICE_DT_GET(DT_CHOSEN(zephyr_entropy));

	if (device_is_ready(device)) {
		return entropy_get_entropy(device, bytes, size);
	}
#endif
	return -ENODEV;
}
