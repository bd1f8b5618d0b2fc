/* SPDX-License-Identifier: Apache-2.0 */

/* JerryScript's Array.prototype, with a sort of our own and a few corrections. */

/* A comparison that gives NaN means that the two are equal, so they must stay in order. */
#define ecma_get_number_from_value(comparison) (ecma_get_number_from_value(comparison) > 0)
#include "ecma-builtin-helpers-sort.c"
#undef ecma_get_number_from_value

/* Adding to a fast array ignores the prototype, which is right only while that has no elements. */
static bool can_add_directly(ecma_object_t *array)
{
	if (!ecma_op_object_is_fast_array(array)) {
		return false;
	}
	if (ecma_array_get_length(ecma_builtin_get(ECMA_BUILTIN_ID_ARRAY_PROTOTYPE)) == 0) {
		return true;
	}
	ecma_fast_array_convert_to_normal(array);
	return false;
}

/*
 * Converting an argument can run a script, which can resize the array. The engine's fast paths
 * trust the length from before, so such an array is made an ordinary one.
 */
static __attribute__((noinline)) ecma_value_t after_conversion(ecma_value_t result,
							       ecma_object_t *array,
							       uint32_t length)
{
	if (ecma_op_object_is_fast_array(array) && ecma_array_get_length(array) != length) {
		ecma_fast_array_convert_to_normal(array);
	}
	return result;
}

/* So can the constructor of slice()'s result, which can also be any array. */
static bool can_slice_directly(ecma_object_t *array, uint32_t length, ecma_object_t *slice)
{
	after_conversion(ECMA_VALUE_EMPTY, array, length);
	return slice != array && ecma_op_object_is_fast_array(array) &&
	       ecma_op_object_is_fast_array(slice);
}

#define ecma_op_object_is_fast_array(object) IS_FAST_##object
#define IS_FAST_new_array_p                  can_slice_directly(obj_p, len, new_array_p)
#define IS_FAST_obj_p                                                                              \
	(IS_IN(ecma_builtin_array_prototype_object_push) ||                                        \
			 IS_IN(ecma_builtin_array_prototype_object_unshift)                        \
		 ? can_add_directly(obj_p)                                                         \
		 : (ecma_op_object_is_fast_array)(obj_p))
#define ecma_builtin_helper_array_index_normalize(value, length, index)                            \
	after_conversion(ecma_builtin_helper_array_index_normalize(value, length, index), obj_p,   \
			 length)
/* flat(undefined) is flat(). The depth is 1 before this call. */
#define ecma_op_to_integer(value, integer)                                                         \
	(IS_IN(ecma_builtin_array_prototype_object_flat) && ecma_is_value_undefined(value)         \
		 ? ECMA_VALUE_EMPTY                                                                \
		 : after_conversion(ecma_op_to_integer(value, integer), obj_p, len))
/* reverse() gives the object that it made of a primitive `this`. */
#define ecma_copy_value(value)                                                                     \
	(IS_IN(ecma_builtin_array_prototype_object_reverse) ? ecma_op_to_object                    \
							    : ecma_copy_value)(value)
#define ecma_builtin_array_prototype_dispatch_routine                                              \
	engine_ecma_builtin_array_prototype_dispatch_routine
#include "ecma-builtin-array-prototype.c"
#undef ecma_builtin_array_prototype_dispatch_routine
#undef ecma_copy_value
#undef ecma_op_to_integer
#undef ecma_builtin_helper_array_index_normalize
#undef ecma_op_object_is_fast_array

REPLACES(ecma_builtin_array_prototype_dispatch_routine);
STILL_HAS(ecma_builtin_array_prototype_object_push);
STILL_HAS(ecma_builtin_array_prototype_object_unshift);
STILL_HAS(ecma_builtin_array_prototype_object_flat);
STILL_HAS(ecma_builtin_array_prototype_object_reverse);

/* The engine's sort misses inherited elements, and looks for all before it reads any. */
static bool sort_elements(ecma_object_t *object, ecma_value_t comparator, ecma_collection_t *values)
{
	ecma_length_t length;

	if (ECMA_IS_VALUE_ERROR(ecma_op_object_get_length(object, &length))) {
		return false;
	}
	for (ecma_length_t i = 0; i < length; i++) {
		ecma_value_t value = ecma_op_object_find_by_index(object, i);

		if (ECMA_IS_VALUE_ERROR(value)) {
			return false;
		}
		if (ecma_is_value_found(value)) {
			ecma_collection_push_back(values, value);
		}
	}

	ecma_value_t result = ECMA_VALUE_EMPTY;

	if (values->item_count > 1) {
		result = ecma_builtin_helper_array_merge_sort_helper(
			values->buffer_p, values->item_count, comparator,
			ecma_builtin_array_prototype_object_sort_compare_helper, NULL);
	}
	/* The holes go to the end. */
	for (ecma_length_t i = 0; i < length && !ECMA_IS_VALUE_ERROR(result); i++) {
		result = i < values->item_count
				 ? ecma_op_object_put_by_index(object, i, values->buffer_p[i], true)
				 : ecma_op_object_delete_by_index(object, i, true);
	}
	return !ECMA_IS_VALUE_ERROR(result);
}

static __attribute__((noinline)) ecma_value_t sort_array(ecma_value_t this, ecma_value_t comparator)
{
	if (!ecma_is_value_undefined(comparator) && !ecma_op_is_callable(comparator)) {
		return ecma_raise_type_error(ECMA_ERR_COMPARE_FUNC_NOT_CALLABLE);
	}

	ecma_value_t object = ecma_op_to_object(this);

	if (!ECMA_IS_VALUE_ERROR(object)) {
		ecma_collection_t *values = ecma_new_collection();

		if (!sort_elements(ecma_get_object_from_value(object), comparator, values)) {
			ecma_free_value(object);
			object = ECMA_VALUE_ERROR;
		}
		ecma_collection_free(values);
	}
	return object;
}

ecma_value_t ecma_builtin_array_prototype_dispatch_routine(uint8_t routine, ecma_value_t this,
							   const ecma_value_t args[],
							   uint32_t count)
{
	return routine == ECMA_ARRAY_PROTOTYPE_SORT
		       ? sort_array(this, args[0])
		       : engine_ecma_builtin_array_prototype_dispatch_routine(routine, this, args,
									      count);
}
