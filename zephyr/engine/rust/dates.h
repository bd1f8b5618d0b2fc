/* SPDX-License-Identifier: Apache-2.0 */

#ifndef GUST_RUST_DATES_H
#define GUST_RUST_DATES_H

/* Generated from rust/replacements/src/dates.rs: GUST_UPDATE_HEADER=1 cargo test --test headers */

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

bool gust_date_read(const uint8_t *text, size_t size, double *time);

#endif  /* GUST_RUST_DATES_H */
