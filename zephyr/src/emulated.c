/* SPDX-License-Identifier: Apache-2.0 */

#include "emulated.h"

#include <zephyr/drivers/gpio/gpio_emul.h>

#define OR_IS_DEVICE(node, device)          || (device) == DEVICE_DT_GET(node)
#define IS_COMPATIBLE(device, compatible)   (false DT_FOREACH_STATUS_OKAY_VARGS(compatible, OR_IS_DEVICE, device))

int gust_emulate_inputs(const struct device *port, uint32_t mask, uint32_t levels)
{
	if (!IS_COMPATIBLE(port, zephyr_gpio_emul)) {
		return -ENOTSUP;
	}
	return gpio_emul_input_set_masked(port, mask, levels);
}
