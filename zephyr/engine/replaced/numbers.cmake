# SPDX-License-Identifier: Apache-2.0

gust_replace(numbers.c
  ecma-builtin-number.c ecma-builtin-number-prototype.c ecma-helpers-conversion.c
  ecma-helpers-number.c)
gust_replace(dates.c ecma-builtin-date.c ecma-builtin-date-prototype.c)
