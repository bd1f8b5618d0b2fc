/* SPDX-License-Identifier: Apache-2.0 */

#ifndef GUST_RUST_REGEXP_H
#define GUST_RUST_REGEXP_H

/* Generated from rust/replacements/src/regexp.rs: GUST_UPDATE_HEADER=1 cargo test --test headers */

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#endif  /* GUST_RUST_REGEXP_H */
