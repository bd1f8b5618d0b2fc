/* SPDX-License-Identifier: Apache-2.0 */

#ifndef GUST_CRYPTO_ENTROPY_H
#define GUST_CRYPTO_ENTROPY_H

#include <stdint.h>

/* Gives -ENODEV if there is no real source of entropy. */
int gust_entropy_fill(uint8_t *bytes, uint16_t size);

#endif /* GUST_CRYPTO_ENTROPY_H */
