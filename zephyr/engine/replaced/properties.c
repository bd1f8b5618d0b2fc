/* SPDX-License-Identifier: Apache-2.0 */

/*
 * A typed array tells a name from an index by converting it to a number and back. That was a fifth
 * of the cost of calling a Buffer's method, and no number starts with a lower-case letter.
 */
static bool may_be_number(const ecma_string_t *name)
{
	/* 2^32 - 1 is no index, and yet is stored as a number, without its text. */
	if (!ECMA_IS_DIRECT_STRING(name) &&
	    ECMA_STRING_GET_CONTAINER(name) == ECMA_STRING_CONTAINER_UINT32_IN_DESC) {
		return true;
	}

	lit_utf8_size_t size;
	const lit_utf8_byte_t *text = ecma_string_get_chars_fast(name, &size);

	return text == NULL || size == 0 || text[0] < 'a' || text[0] > 'z';
}

#define ecma_typedarray_is_element_index(name)                                                     \
	(may_be_number(name) && ecma_typedarray_is_element_index(name))

/* super.x = 1 and Reflect.set() would add a property to a receiver that is frozen. */
#define ecma_op_object_is_fast_array(object) FAST_##object(object)
#define FAST_object_p                        (ecma_op_object_is_fast_array)
#define FAST_obj_p                           (ecma_op_object_is_fast_array)
#define FAST_receiver_obj_p(receiver)                                                              \
	({                                                                                         \
		if (!ecma_op_ordinary_object_is_extensible(receiver)) {                            \
			return ecma_raise_readonly_assignment(property_name_p, is_throw);          \
		}                                                                                  \
		(ecma_op_object_is_fast_array)(receiver);                                          \
	})
#include "missing.h"
#include "ecma-objects.c"
#include "missing_end.h"
#undef ecma_op_object_is_fast_array
#undef ecma_typedarray_is_element_index
