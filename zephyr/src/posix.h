/* SPDX-License-Identifier: Apache-2.0 */

/* Error numbers differ between C libraries, and scripts see the same ones everywhere. */

#ifndef GUST_POSIX_H
#define GUST_POSIX_H

#include <stdint.h>

#define GUST_POSIX_NO_DEVICE 19

/* The number of the hal's code for a negative errno, or else GUST_POSIX_NO_DEVICE or 0. */
uint8_t gust_posix_number(int result);

#endif /* GUST_POSIX_H */
