# SPDX-License-Identifier: Apache-2.0

gust_replace(heap.c jmem-heap.c)
gust_replace(guarded.c ecma-builtin-json.c ecma-function-object.c js-parser.c js-parser-expr.c)
gust_replace(shortcuts.c ecma-objects.c opcodes.c)
