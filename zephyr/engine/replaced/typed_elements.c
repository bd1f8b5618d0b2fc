/* SPDX-License-Identifier: Apache-2.0 */

/* Writing to an element of a typed array. JerryScript would call a value's valueOf() twice. */

/* A copy of a typed array has a plain ArrayBuffer, whatever the original has. */
#define ecma_op_species_constructor(object, standard)                                              \
	(IS_IN(ecma_typedarray_create_object_with_length)                                          \
		 ? ecma_copy_value(ecma_make_object_value(ecma_builtin_get(standard)))             \
		 : ecma_op_species_constructor(object, standard))
#define ecma_set_typedarray_element            engine_ecma_set_typedarray_element
#define ecma_op_typedarray_define_own_property engine_ecma_op_typedarray_define_own_property
#include "ecma-typedarray-object.c"
#undef ecma_op_typedarray_define_own_property
#undef ecma_set_typedarray_element
#undef ecma_op_species_constructor

REPLACES(ecma_set_typedarray_element);
REPLACES(ecma_op_typedarray_define_own_property);
STILL_HAS(ecma_typedarray_create_object_with_length);

/* Outside the array the value is still converted, and the write counts as done. */
ecma_value_t ecma_set_typedarray_element(ecma_typedarray_info_t *array, ecma_value_t value,
					 uint32_t index)
{
	uint8_t element[sizeof(double)] __attribute__((aligned(sizeof(double))));

	if (ECMA_IS_VALUE_ERROR(ecma_get_typedarray_setter_fn(array->id)(element, value)) ||
	    ECMA_ARRAYBUFFER_LAZY_ALLOC(array->array_buffer_p)) {
		return ECMA_VALUE_ERROR;
	}
	if (index < array->length && !ecma_arraybuffer_is_detached(array->array_buffer_p)) {
		uint8_t *place = ecma_typedarray_get_buffer(array) + (index << array->shift);

		for (uint32_t i = 0; i < array->element_size; i++) {
			place[i] = element[i];
		}
	}
	return ECMA_VALUE_TRUE;
}

/* An element can be defined as assignment would make it. */
ecma_value_t ecma_op_typedarray_define_own_property(ecma_object_t *object, ecma_string_t *key,
						    const ecma_property_descriptor_t *descriptor)
{
	uint32_t index = ecma_string_get_array_index(key);
	uint16_t flags = descriptor->flags;

	if (index == ECMA_STRING_NOT_ARRAY_INDEX &&
	    (ecma_prop_name_is_symbol(key) || !ecma_typedarray_is_element_index(key))) {
		return ecma_op_general_object_define_own_property(object, key, descriptor);
	}

	ecma_typedarray_info_t array = ecma_typedarray_get_info(object);

	if (index >= array.length ||
	    (flags & (JERRY_PROP_IS_GET_DEFINED | JERRY_PROP_IS_SET_DEFINED)) ||
	    ((flags & JERRY_PROP_IS_ENUMERABLE_DEFINED) && !(flags & JERRY_PROP_IS_ENUMERABLE)) ||
	    ((flags & JERRY_PROP_IS_WRITABLE_DEFINED) && !(flags & JERRY_PROP_IS_WRITABLE))) {
		return ecma_raise_property_redefinition(key, flags);
	}
	return (flags & JERRY_PROP_IS_VALUE_DEFINED)
		       ? ecma_set_typedarray_element(&array, descriptor->value, index)
		       : ECMA_VALUE_TRUE;
}
