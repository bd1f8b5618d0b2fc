/* SPDX-License-Identifier: Apache-2.0 */

/* JerryScript's methods of Object and their helpers, with macros around a few calls. */

/* Object.prototype can have no prototype. */
static ecma_value_t set_prototype_unless_root(ecma_object_t *object, ecma_value_t prototype)
{
	if (object == ecma_builtin_get(ECMA_BUILTIN_ID_OBJECT_PROTOTYPE)) {
		return ecma_make_boolean_value(ecma_is_value_null(prototype));
	}
	return ecma_op_ordinary_object_set_prototype_of(object, prototype);
}
#define ecma_op_ordinary_object_set_prototype_of set_prototype_unless_root

#if JERRY_BUILTIN_PROXY
/* To seal or freeze, a proxy is told only what changes, and its refusal is an error. */
static ecma_value_t lock_property(ecma_object_t *object, ecma_string_t *key,
				  const ecma_property_descriptor_t *whole)
{
	ecma_property_descriptor_t change = ecma_make_empty_property_descriptor();

	change.flags = JERRY_PROP_IS_CONFIGURABLE_DEFINED | JERRY_PROP_SHOULD_THROW;
	if (!(whole->flags & JERRY_PROP_IS_WRITABLE)) {
		change.flags |= whole->flags & JERRY_PROP_IS_WRITABLE_DEFINED;
	}

	ecma_value_t result = ecma_op_object_define_own_property(object, key, &change);

	return ecma_is_value_false(result)
		       ? ecma_raise_type_error(ECMA_ERR_PROXY_TRAP_RETURNED_FALSISH)
		       : result;
}
#define ecma_op_object_define_own_property(object, key, descriptor)                                \
	(IS_IN(ecma_builtin_object_set_integrity_level) && ECMA_OBJECT_IS_PROXY(object)            \
		 ? lock_property(object, key, descriptor)                                          \
		 : ecma_op_object_define_own_property(object, key, descriptor))

/* What a proxy says of a property may lack fields, which getOwnPropertyDescriptor() must fill in.
 */
static ecma_object_t *describe_completely(ecma_property_descriptor_t *descriptor)
{
	descriptor->flags |= JERRY_PROP_IS_ENUMERABLE_DEFINED | JERRY_PROP_IS_CONFIGURABLE_DEFINED;
	if (descriptor->flags & JERRY_PROP_IS_VALUE_DEFINED) {
		descriptor->flags |= JERRY_PROP_IS_WRITABLE_DEFINED;
	}
	return ecma_op_from_property_descriptor(descriptor);
}
#define ecma_op_from_property_descriptor describe_completely

/* toString() does not look through a proxy for a date or an error. */
#define ecma_object_get_class_name(object)                                                         \
	(!ECMA_OBJECT_IS_PROXY(object)        ? ecma_object_get_class_name(object)                 \
	 : ecma_op_object_is_callable(object) ? LIT_MAGIC_STRING_FUNCTION_UL                       \
					      : LIT_MAGIC_STRING_OBJECT_UL)
#endif

/* A position in a string does not wrap around at 2^32. */
#define ecma_number_to_uint32(number)                                                              \
	(IS_IN(ecma_builtin_helper_string_index_normalize) && (number) > UINT32_MAX                \
		 ? UINT32_MAX                                                                      \
		 : ecma_number_to_uint32(number))

#include "ecma-builtin-helpers.c"
#include "ecma-builtin-object.c"
#undef ecma_number_to_uint32
#undef ecma_object_get_class_name
#undef ecma_op_from_property_descriptor
#undef ecma_op_object_define_own_property
#undef ecma_op_ordinary_object_set_prototype_of

STILL_HAS(ecma_builtin_object_set_integrity_level);
STILL_HAS(ecma_builtin_helper_string_index_normalize);
