/* SPDX-License-Identifier: Apache-2.0 */

/* What plain_binding.c calls of the engine, beyond the list in zephyr/engine/exports.h. */

EXPORT(jerry_heap_alloc);
EXPORT(jerry_heap_free);
EXPORT(jerry_number);
EXPORT(jerry_object_get_native_ptr);
EXPORT(jerry_object_set_native_ptr);
EXPORT(jerry_object_set_sz);
EXPORT(jerry_throw_sz);
EXPORT(jerry_undefined);
EXPORT(jerry_value_as_uint32);
EXPORT(jerry_value_is_boolean);
EXPORT(jerry_value_is_number);
