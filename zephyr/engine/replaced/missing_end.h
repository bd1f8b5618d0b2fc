/* SPDX-License-Identifier: Apache-2.0 */

/* Ends what missing.h began. */

/* For each of two kinds of object: describing, reading and assigning a property, and listing. */
_Static_assert(__COUNTER__ - COUNTER_BEFORE_MISSING - 1 == 2 * 4,
	       "the engine no longer looks for lazy properties where missing.h expects");

#undef COUNTED
#undef JERRY_PROPERTY_FILTER_EXCLUDE_SYMBOLS
#undef ecma_builtin_try_to_instantiate_property
#undef ecma_builtin_list_lazy_property_names
#undef ecma_op_external_function_try_to_lazy_instantiate_property
#undef ecma_op_external_function_list_lazy_property_names
