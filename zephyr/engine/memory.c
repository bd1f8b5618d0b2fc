/* SPDX-License-Identifier: Apache-2.0 */

/* The bytes behind ArrayBuffers and strings. */

#include "glue.h"

/* A shorter string that does not fit means that the heap is full, as for any other value. */
#define SHORT_TEXT 64

static bool is_array_buffer(ecma_object_t *object)
{
	return ecma_object_class_is(object, ECMA_OBJECT_CLASS_ARRAY_BUFFER) ||
	       ecma_object_is_shared_arraybuffer(object);
}

jerry_value_t gust_jerry_span(jerry_value_t value, uint32_t *offset, uint32_t *length)
{
	if (!ecma_is_value_object(value)) {
		return ECMA_VALUE_UNDEFINED;
	}

	ecma_object_t *object = ecma_get_object_from_value(value);

	if (ecma_object_is_typedarray(object)) {
		*offset = ecma_typedarray_get_offset(object);
		*length = ecma_typedarray_get_length(object)
			  << ecma_typedarray_get_element_size_shift(object);
		object = ecma_typedarray_get_arraybuffer(object);
	} else if (ecma_object_class_is(object, ECMA_OBJECT_CLASS_DATAVIEW)) {
		const ecma_dataview_object_t *view = (const ecma_dataview_object_t *)object;

		*offset = view->byte_offset;
		*length = view->header.u.cls.u3.length;
		object = view->buffer_p;
	} else if (is_array_buffer(object)) {
		*offset = 0;
		*length = ecma_arraybuffer_get_length(object);
	} else {
		return ECMA_VALUE_UNDEFINED;
	}
	ecma_ref_object(object);
	return ecma_make_object_value(object);
}

jerry_value_t gust_jerry_byte_view(jerry_value_t buffer, uint32_t offset, uint32_t length)
{
	const ecma_value_t args[] = {buffer, ecma_make_uint32_value(offset),
				     ecma_make_uint32_value(length)};
	ecma_value_t view = ecma_op_create_typedarray(
		args, 3, ecma_builtin_get(ECMA_BUILTIN_ID_UINT8ARRAY_PROTOTYPE), 0,
		ECMA_UINT8_ARRAY);

	ecma_free_value(args[1]);
	ecma_free_value(args[2]);
	return jerry_return(view);
}

size_t gust_jerry_array_buffer_bytes(void)
{
	size_t total = 0;

	for (jmem_cpointer_t next = JERRY_CONTEXT(ecma_gc_objects_cp); next != JMEM_CP_NULL;) {
		ecma_object_t *object = ECMA_GET_NON_NULL_POINTER(ecma_object_t, next);

		if (!ecma_is_lexical_environment(object) && is_array_buffer(object) &&
		    (ECMA_ARRAYBUFFER_GET_FLAGS(object) & ECMA_ARRAYBUFFER_ALLOCATED)) {
			total += ecma_arraybuffer_get_length(object);
		}
		next = object->gc_next_cp;
	}
	return total;
}

bool gust_jerry_is_cesu8(const uint8_t *text, uint32_t size)
{
	return lit_is_valid_cesu8_string(text, size);
}

bool gust_jerry_has_room_for_text(const uint8_t *text, uint32_t size)
{
	size_t needed = sizeof(ecma_long_string_t) + size;

	if (size <= SHORT_TEXT) {
		return true;
	}
	/* Four bytes of UTF-8 become six of CESU-8. */
	for (uint32_t i = 0; i < size; i++) {
		needed += text[i] >= 0xf0 ? 2 : 0;
	}

	void *trial = jerry_heap_alloc(needed);

	if (trial != NULL) {
		jerry_heap_free(trial, needed);
	}
	return trial != NULL;
}
