/* SPDX-License-Identifier: Apache-2.0 */

#ifndef GUST_RUST_NUMBERS_H
#define GUST_RUST_NUMBERS_H

/* Generated from rust/replacements/src/numbers.rs: GUST_UPDATE_HEADER=1 cargo test --test headers */

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum GustNumberStyle
#if __STDC_VERSION__ >= 202311L
  : uint8_t
#endif // __STDC_VERSION__ >= 202311L
 {
  GustToString,
  GustToFixed,
  GustToExponential,
  GustToShortestExponential,
  GustToPrecision,
};
#if __STDC_VERSION__ >= 202311L
typedef enum GustNumberStyle GustNumberStyle;
#else
typedef uint8_t GustNumberStyle;
#endif // __STDC_VERSION__ >= 202311L

enum GustNumberSyntax
#if __STDC_VERSION__ >= 202311L
  : uint8_t
#endif // __STDC_VERSION__ >= 202311L
 {
  GustNumericString,
  GustNumericLiteral,
  GustLeadingDecimal,
};
#if __STDC_VERSION__ >= 202311L
typedef enum GustNumberSyntax GustNumberSyntax;
#else
typedef uint8_t GustNumberSyntax;
#endif // __STDC_VERSION__ >= 202311L

size_t gust_number_write(const double *value,
                         GustNumberStyle style,
                         uint8_t argument,
                         uint8_t *buffer,
                         size_t capacity);

void gust_number_read(const uint8_t *text, size_t size, GustNumberSyntax syntax, double *value);

void gust_number_read_int(const uint8_t *text, size_t size, int32_t radix, double *value);

void gust_number_from_limbs(const uint32_t *limbs, size_t count, double *value);

#endif  /* GUST_RUST_NUMBERS_H */
