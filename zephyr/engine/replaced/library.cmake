# SPDX-License-Identifier: Apache-2.0

gust_replace(library.c ecma-builtins.c ecma-builtin-helpers-error.c)
