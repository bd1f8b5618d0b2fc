/* SPDX-License-Identifier: Apache-2.0 */

#ifndef GUST_I2C_H
#define GUST_I2C_H

#include <zephyr/drivers/i2c.h>

static inline uint32_t gust_i2c_mode(uint32_t speed)
{
	return I2C_MODE_CONTROLLER | I2C_SPEED_SET(speed);
}

#endif /* GUST_I2C_H */
