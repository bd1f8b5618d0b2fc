/* SPDX-License-Identifier: Apache-2.0 */

/* Zephyr's emulators. Each call returns -ENOTSUP for a device that is not one. */

#ifndef GUST_EMULATED_H
#define GUST_EMULATED_H

#include <zephyr/device.h>

int gust_emulate_inputs(const struct device *port, uint32_t mask, uint32_t levels);

#endif /* GUST_EMULATED_H */
