/* SPDX-License-Identifier: Apache-2.0 */

/* What the runtime's objects have that scripts' lack: lazy properties, and an internal value. */

#include "glue.h"

void gust_jerry_report_missing(bool (*hook)(jerry_value_t object, jerry_value_t key))
{
	memset(&missing, 0, sizeof(missing));
	missing.hook = hook;
}

jerry_value_t gust_jerry_lazy_object(void)
{
	ecma_object_t *object = ecma_create_object(
		ecma_builtin_get(ECMA_BUILTIN_ID_OBJECT_PROTOTYPE), sizeof(ecma_extended_object_t),
		ECMA_OBJECT_TYPE_BUILT_IN_GENERAL);

	((ecma_extended_object_t *)object)->u.built_in =
		(ecma_built_in_props_t){.id = LAZY_OBJECT_ID};
	return ecma_make_object_value(object);
}

/*
 * The engine's API would keep a second object under this name. Properties come in pairs, so beside
 * a tag the value itself takes no more heap.
 */
#define INTERNAL_NAME ecma_get_magic_string(LIT_INTERNAL_MAGIC_API_INTERNAL)

static ecma_object_t *as_holder(jerry_value_t value)
{
	return gust_jerry_tag(value) != 0 ? ecma_get_object_from_value(value) : NULL;
}

jerry_value_t gust_jerry_internal(jerry_value_t object)
{
	ecma_object_t *holder = as_holder(object);
	ecma_property_t *property = holder ? ecma_find_named_property(holder, INTERNAL_NAME) : NULL;

	return property ? ecma_copy_value(ECMA_PROPERTY_VALUE_PTR(property)->value)
			: ECMA_VALUE_UNDEFINED;
}

void gust_jerry_set_internal(jerry_value_t object, jerry_value_t value)
{
	ecma_object_t *holder = as_holder(object);

	if (holder == NULL) {
		return;
	}

	ecma_property_t *property = ecma_find_named_property(holder, INTERNAL_NAME);

	if (property == NULL) {
		ecma_create_named_data_property(holder, INTERNAL_NAME,
						ECMA_PROPERTY_CONFIGURABLE_WRITABLE, &property);
	}
	ecma_named_data_property_assign_value(holder, ECMA_PROPERTY_VALUE_PTR(property), value);
}

/* The runtime's records are arrays, and the engine's API treats an index as any other key. */
static ecma_value_t *element_of(jerry_value_t value, uint32_t index)
{
	ecma_extended_object_t *array = (ecma_extended_object_t *)ecma_get_object_from_value(value);

	if (!ecma_op_object_is_fast_array(&array->object) || index >= array->u.array.length) {
		return NULL;
	}

	ecma_value_t *element =
		ECMA_GET_NON_NULL_POINTER(ecma_value_t, array->object.u1.property_list_cp) + index;

	return ecma_is_value_array_hole(*element) ? NULL : element;
}

jerry_value_t gust_jerry_get_index(jerry_value_t object, uint32_t index)
{
	ecma_value_t *element = ecma_is_value_object(object) ? element_of(object, index) : NULL;

	return element ? ecma_fast_copy_value(*element) : jerry_object_get_index(object, index);
}
