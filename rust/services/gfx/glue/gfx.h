/* SPDX-License-Identifier: Apache-2.0 */

#ifndef GUST_GFX_H
#define GUST_GFX_H

#include <zephyr/drivers/display.h>

static inline bool gust_is_display(const struct device *candidate)
{
	return DEVICE_API_IS(display, candidate);
}

#endif /* GUST_GFX_H */
