/* SPDX-License-Identifier: Apache-2.0 */

/* For the quirks of one driver. */

#ifndef GUST_COMPATIBLE_H
#define GUST_COMPATIBLE_H

#include <zephyr/device.h>

#define OR_IS_DEVICE(node, device) || (device) == DEVICE_DT_GET(node)
#define IS_COMPATIBLE(device, compatible)                                                          \
	(false DT_FOREACH_STATUS_OKAY_VARGS(compatible, OR_IS_DEVICE, device))

#endif /* GUST_COMPATIBLE_H */
