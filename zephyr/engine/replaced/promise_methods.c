/* SPDX-License-Identifier: Apache-2.0 */

/* Promise.all and its like must get the constructor's `resolve` before they open the iterator. */

/* Holds it from the opening to where the engine asks for it. No script runs between the two. */
static ecma_value_t promise_resolve_method;

static ecma_value_t open_after_resolve(ecma_value_t constructor, ecma_value_t iterable,
				       ecma_value_t *next)
{
	ecma_value_t resolve = ecma_op_object_get_by_magic_id(
		ecma_get_object_from_value(constructor), LIT_MAGIC_STRING_RESOLVE);
	ecma_value_t iterator = ECMA_VALUE_ERROR;

	*next = ECMA_VALUE_UNDEFINED;
	if (ecma_op_is_callable(resolve)) {
		iterator = ecma_op_get_iterator(iterable, ECMA_VALUE_SYNC_ITERATOR, next);
	} else if (!ECMA_IS_VALUE_ERROR(resolve)) {
		ecma_raise_type_error(ECMA_ERR_RESOLVE_METHOD_MUST_BE_CALLABLE);
	}
	if (ECMA_IS_VALUE_ERROR(iterator)) {
		ecma_free_value(resolve);
	}
	promise_resolve_method = resolve;
	return iterator;
}

/* The engine would carry on after it has rejected, with the promise as the iterator. */
static ecma_value_t reject_and_stop(ecma_value_t *result, ecma_object_t *capability)
{
	ecma_value_t before = *result;

	ecma_op_if_abrupt_reject_promise(result, capability);
	return before;
}

#define ecma_op_if_abrupt_reject_promise             reject_and_stop
/* The file has one call of the first, and calls the second only for `resolve`. */
#define ecma_op_get_iterator(iterable, method, next) open_after_resolve(this_arg, iterable, next)
#define ecma_op_object_get_by_magic_id(object, name)                                               \
	({                                                                                         \
		_Static_assert((name) == LIT_MAGIC_STRING_RESOLVE, "another property is read");    \
		promise_resolve_method;                                                            \
	})
#include "ecma-builtin-promise.c"
#undef ecma_op_object_get_by_magic_id
#undef ecma_op_get_iterator
#undef ecma_op_if_abrupt_reject_promise
