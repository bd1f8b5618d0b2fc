/* SPDX-License-Identifier: Apache-2.0 */

/*
 * How `for await` and `yield*` read an iterator that is not asynchronous. JerryScript's methods
 * leave it open when one of its values is rejected, so a generator's `finally` never ran.
 */

#define ecma_builtin_async_from_sync_iterator_prototype_dispatch_routine                           \
	engine_ecma_builtin_async_from_sync_iterator_prototype_dispatch_routine
#include "ecma-builtin-async-from-sync-iterator-prototype.c"
#undef ecma_builtin_async_from_sync_iterator_prototype_dispatch_routine

REPLACES(ecma_builtin_async_from_sync_iterator_prototype_dispatch_routine);

/* Handles a rejection. No script sees this function, so it has the iterator as a property. */
static jerry_value_t close_and_rethrow(const jerry_call_info_t *call, const jerry_value_t args[],
				       jerry_length_t count)
{
	ecma_value_t iterator = ecma_op_object_get_by_magic_id(
		ecma_get_object_from_value(call->function), LIT_MAGIC_STRING_VALUE);

	jcontext_raise_exception(ecma_copy_value(args[0]));
	ecma_op_iterator_close(iterator);
	ecma_free_value(iterator);
	return ecma_create_exception_from_context();
}

static ecma_value_t closer_of(ecma_value_t iterator)
{
	ecma_object_t *closer = ecma_op_create_external_function_object(close_and_rethrow);

	ecma_builtin_helper_def_prop(closer, ecma_get_magic_string(LIT_MAGIC_STRING_VALUE),
				     iterator, ECMA_PROPERTY_FIXED);
	return ecma_make_object_value(closer);
}

/* AsyncFromSyncIteratorContinuation. Gives the capability's promise, or throws what rejects it. */
static ecma_value_t await_result(ecma_value_t result, ecma_value_t iterator, bool may_close,
				 ecma_object_t *capability)
{
	if (!ecma_is_value_object(result)) {
		return ecma_raise_type_error(ECMA_ERR_ITERATOR_RESULT_IS_NOT_AN_OBJECT);
	}

	ecma_value_t done = ecma_op_iterator_complete(result);
	ecma_value_t value = ECMA_IS_VALUE_ERROR(done) ? done : ecma_op_iterator_value(result);

	if (ECMA_IS_VALUE_ERROR(value)) {
		return value;
	}

	bool is_done = ecma_is_value_true(done);
	/* Only an object can turn out to be rejected. */
	bool closes = may_close && !is_done && ecma_is_value_object(value);
	ecma_value_t awaited = ecma_promise_reject_or_resolve(
		ecma_make_object_value(ecma_builtin_get(ECMA_BUILTIN_ID_PROMISE)), value, true);

	ecma_free_value(value);
	if (ECMA_IS_VALUE_ERROR(awaited)) {
		return closes ? ecma_op_iterator_close(iterator) : awaited;
	}

	ecma_value_t on_rejected = closes ? closer_of(iterator) : ECMA_VALUE_UNDEFINED;
	ecma_object_t *on_fulfilled =
		ecma_op_create_native_handler(ECMA_NATIVE_HANDLER_ASYNC_FROM_SYNC_ITERATOR_UNWRAP,
					      sizeof(ecma_extended_object_t));

	((ecma_extended_object_t *)on_fulfilled)->u.built_in.u2.routine_flags =
		is_done << ECMA_NATIVE_HANDLER_COMMON_FLAGS_SHIFT;

	ecma_value_t promise = ecma_promise_perform_then(
		awaited, ecma_make_object_value(on_fulfilled), on_rejected, capability);

	ecma_deref_object(on_fulfilled);
	ecma_free_value(on_rejected);
	ecma_free_value(awaited);
	return promise;
}

/* Calls the iterator's own method. Gives ECMA_VALUE_EMPTY if it has no `return`. */
static ecma_value_t forward_to_iterator(uint8_t routine,
					const ecma_async_from_sync_iterator_object_t *wrapper,
					const ecma_value_t args[], uint32_t count)
{
	ecma_value_t iterator = wrapper->header.u.cls.u3.sync_iterator;

	if (routine == ECMA_ASYNC_FROM_SYNC_ITERATOR_PROTOTYPE_ROUTINE_NEXT) {
		return ecma_op_iterator_next(iterator, wrapper->sync_next_method,
					     count == 0 ? ECMA_VALUE_EMPTY : args[0]);
	}

	bool is_return = routine == ECMA_ASYNC_FROM_SYNC_ITERATOR_PROTOTYPE_ROUTINE_RETURN;
	ecma_value_t method = ecma_op_get_method_by_magic_id(
		iterator, is_return ? LIT_MAGIC_STRING_RETURN : LIT_MAGIC_STRING_THROW);

	if (ecma_is_value_object(method)) {
		ecma_value_t result = ecma_op_function_call(ecma_get_object_from_value(method),
							    iterator, args, count > 0);

		ecma_free_value(method);
		return result;
	}
	if (ECMA_IS_VALUE_ERROR(method)) {
		return method;
	}
	if (is_return) {
		return ECMA_VALUE_EMPTY;
	}
	return ECMA_IS_VALUE_ERROR(ecma_op_iterator_close(iterator))
		       ? ECMA_VALUE_ERROR
		       : ecma_raise_type_error(ECMA_ERR_ITERATOR_THROW_IS_NOT_AVAILABLE);
}

ecma_value_t ecma_builtin_async_from_sync_iterator_prototype_dispatch_routine(
	uint8_t routine, ecma_value_t this, const ecma_value_t args[], uint32_t count)
{
	const ecma_async_from_sync_iterator_object_t *wrapper =
		(ecma_async_from_sync_iterator_object_t *)ecma_get_object_from_value(this);
	ecma_value_t class = ecma_make_object_value(ecma_builtin_get(ECMA_BUILTIN_ID_PROMISE));
	ecma_object_t *capability = ecma_promise_new_capability(class, ECMA_VALUE_UNDEFINED);

	/* At the end of the stack. */
	if (capability == NULL) {
		return ECMA_VALUE_ERROR;
	}

	ecma_value_t result = forward_to_iterator(routine, wrapper, args, count);
	ecma_value_t promise = ECMA_VALUE_ERROR;

	if (ecma_is_value_empty(result)) {
		result = ecma_create_iter_result_object(args[0], ECMA_VALUE_TRUE);
		promise = ecma_promise_reject_or_resolve(class, result, true);
	} else if (!ECMA_IS_VALUE_ERROR(result)) {
		promise = await_result(
			result, wrapper->header.u.cls.u3.sync_iterator,
			routine != ECMA_ASYNC_FROM_SYNC_ITERATOR_PROTOTYPE_ROUTINE_RETURN,
			capability);
	}
	ecma_free_value(result);
	ecma_op_if_abrupt_reject_promise(&promise, capability);
	ecma_deref_object(capability);
	return promise;
}
