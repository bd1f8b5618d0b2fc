# SPDX-License-Identifier: Apache-2.0

gust_replace(array_methods.c ecma-builtin-array-prototype.c ecma-builtin-helpers-sort.c)
gust_replace(async_from_sync.c ecma-builtin-async-from-sync-iterator-prototype.c)
gust_replace(descriptors.c ecma-conversion.c)
gust_replace(hypot.c ecma-builtin-math.c)
gust_replace(object_methods.c ecma-builtin-object.c ecma-builtin-helpers.c)
gust_replace(promise_methods.c ecma-builtin-promise.c)
gust_replace(typed_elements.c ecma-typedarray-object.c)
