# SPDX-License-Identifier: Apache-2.0

gust_replace(typed_arrays.c ecma-builtin-typedarray-prototype.c)
