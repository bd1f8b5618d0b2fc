# SPDX-License-Identifier: Apache-2.0

gust_replace(heap.c jmem-heap.c)
gust_replace(collections.c ecma-container-object.c)
gust_replace(collector.c ecma-gc.c)
gust_replace(generators.c ecma-async-generator-object.c ecma-builtin-async-generator-prototype.c
  ecma-builtin-generator-prototype.c ecma-iterator-object.c)
gust_replace(guarded.c ecma-builtin-json.c ecma-function-object.c jerry-snapshot.c)
gust_replace(interpreter.c ecma-builtin-function-prototype.c ecma-builtin-reflect.c
  ecma-get-put-value.c opcodes.c vm.c)
gust_replace(lines.c js-parser-line-info-create.c)
gust_replace(parser.c js-parser.c js-parser-expr.c js-parser-statm.c js-scanner.c)
gust_replace(properties.c ecma-objects.c)
gust_replace(messages.c ecma-errors.c parser-errors.c)
