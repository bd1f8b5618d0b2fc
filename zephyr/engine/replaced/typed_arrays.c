/* SPDX-License-Identifier: Apache-2.0 */

/* For an empty array, filter() forgets the subclass, so an empty Buffer would give a Uint8Array. */
enum { COUNTER_BEFORE_FILTER = __COUNTER__ };
#define ecma_op_create_typedarray_with_type_and_length(type, length)                               \
	((void)__COUNTER__,                                                                        \
	 ecma_typedarray_species_create(this_arg,                                                  \
					&(ecma_value_t){ecma_make_integer_value(length)}, 1))
#include "ecma-builtin-typedarray-prototype.c"
#undef ecma_op_create_typedarray_with_type_and_length

_Static_assert(__COUNTER__ - COUNTER_BEFORE_FILTER - 1 == 1, "filter() is no longer corrected");
