/* SPDX-License-Identifier: Apache-2.0 */

#ifndef GUST_PWM_H
#define GUST_PWM_H

#include <zephyr/drivers/pwm.h>

enum { GUST_PWM_INVERTED = PWM_POLARITY_INVERTED };

#endif /* GUST_PWM_H */
