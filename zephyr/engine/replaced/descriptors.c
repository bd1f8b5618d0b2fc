/* SPDX-License-Identifier: Apache-2.0 */

/*
 * JerryScript makes an object of a property descriptor with every field, given or not. A proxy that
 * passes that on to its target would overwrite what the script meant to keep.
 */

#if !JERRY_BUILTIN_PROXY
#include "ecma-conversion.c"
#else

#define ecma_op_from_property_descriptor engine_ecma_op_from_property_descriptor
#include "ecma-conversion.c"
#undef ecma_op_from_property_descriptor

REPLACES(ecma_op_from_property_descriptor);

static ecma_value_t accessor_or_undefined(ecma_object_t *accessor)
{
	return accessor == NULL ? ECMA_VALUE_UNDEFINED : ecma_make_object_value(accessor);
}

ecma_object_t *ecma_op_from_property_descriptor(const ecma_property_descriptor_t *descriptor)
{
	static const struct {
		uint16_t name;
		uint16_t presence;
	} fields[] = {
		{LIT_MAGIC_STRING_VALUE, JERRY_PROP_IS_VALUE_DEFINED},
		{LIT_MAGIC_STRING_WRITABLE, JERRY_PROP_IS_WRITABLE_DEFINED},
		{LIT_MAGIC_STRING_GET, JERRY_PROP_IS_GET_DEFINED},
		{LIT_MAGIC_STRING_SET, JERRY_PROP_IS_SET_DEFINED},
		{LIT_MAGIC_STRING_ENUMERABLE, JERRY_PROP_IS_ENUMERABLE_DEFINED},
		{LIT_MAGIC_STRING_CONFIGURABLE, JERRY_PROP_IS_CONFIGURABLE_DEFINED},
	};
	uint16_t flags = descriptor->flags;
	const ecma_value_t values[] = {
		descriptor->value,
		ecma_make_boolean_value(flags & JERRY_PROP_IS_WRITABLE),
		accessor_or_undefined((flags & JERRY_PROP_IS_GET_DEFINED) ? descriptor->get_p
									  : NULL),
		accessor_or_undefined((flags & JERRY_PROP_IS_SET_DEFINED) ? descriptor->set_p
									  : NULL),
		ecma_make_boolean_value(flags & JERRY_PROP_IS_ENUMERABLE),
		ecma_make_boolean_value(flags & JERRY_PROP_IS_CONFIGURABLE),
	};
	ecma_object_t *object = ecma_op_create_object_object_noarg();

	for (size_t i = 0; i < sizeof(fields) / sizeof(fields[0]); i++) {
		if (flags & fields[i].presence) {
			ecma_builtin_helper_def_prop(
				object, ecma_get_magic_string(fields[i].name), values[i],
				ECMA_PROPERTY_CONFIGURABLE_ENUMERABLE_WRITABLE);
		}
	}
	return object;
}

#endif
