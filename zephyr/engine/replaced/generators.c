/* SPDX-License-Identifier: Apache-2.0 */

/* JerryScript's generators, with macros around the steps at which they leave the standard. */

/* For `yield*`, a method that is null is as absent as one that is undefined. */
static ecma_value_t get_member(ecma_object_t *object, lit_magic_string_id_t name)
{
	ecma_value_t member = ecma_op_object_get_by_magic_id(object, name);

	return ecma_is_value_null(member) ? ECMA_VALUE_UNDEFINED : member;
}

/* A promise of { value: await value, done: true }. */
static ecma_value_t promise_of_return(ecma_value_t value)
{
	ecma_value_t constructor =
		ecma_make_object_value(ecma_builtin_get(ECMA_BUILTIN_ID_PROMISE));
	ecma_value_t awaited = ecma_promise_reject_or_resolve(constructor, value, true);

	if (ECMA_IS_VALUE_ERROR(awaited)) {
		ecma_value_t reason = jcontext_take_exception();

		awaited = ecma_promise_reject_or_resolve(constructor, reason, false);
		ecma_free_value(reason);
		return awaited;
	}

	ecma_object_t *outcome = ecma_promise_new_capability(constructor, ECMA_VALUE_UNDEFINED);
	ecma_object_t *wrap =
		ecma_op_create_native_handler(ECMA_NATIVE_HANDLER_ASYNC_FROM_SYNC_ITERATOR_UNWRAP,
					      sizeof(ecma_extended_object_t));

	((ecma_extended_object_t *)wrap)->u.built_in.u2.routine_flags =
		1 << ECMA_NATIVE_HANDLER_COMMON_FLAGS_SHIFT;

	ecma_value_t promise = ecma_promise_perform_then(awaited, ecma_make_object_value(wrap),
							 ECMA_VALUE_UNDEFINED, outcome);

	ecma_deref_object(wrap);
	ecma_deref_object(outcome);
	ecma_free_value(awaited);
	return promise;
}

static const uint8_t await_and_return[] = {CBC_EXT_OPCODE, CBC_EXT_GENERATOR_AWAIT, CBC_EXT_OPCODE,
					   CBC_EXT_RETURN};

#define ecma_op_object_get_by_magic_id(object, name)                                               \
	((name) == LIT_MAGIC_STRING_RETURN || (name) == LIT_MAGIC_STRING_THROW                     \
		 ? get_member                                                                      \
		 : ecma_op_object_get_by_magic_id)(object, name)
__typeof__(ecma_op_iterator_close) engine_ecma_op_iterator_close;
#define ecma_op_iterator_close engine_ecma_op_iterator_close
#include "ecma-iterator-object.c"
#undef ecma_op_iterator_close

REPLACES(ecma_op_iterator_close);

/* An exception that is pending wins, even over one from getting the method `return`. */
ecma_value_t ecma_op_iterator_close(ecma_value_t iterator)
{
	bool has_thrown = jcontext_has_pending_exception();
	ecma_value_t exception = has_thrown ? jcontext_take_exception() : ECMA_VALUE_EMPTY;
	ecma_value_t result = engine_ecma_op_iterator_close(iterator);

	if (!has_thrown) {
		return result;
	}
	if (ECMA_IS_VALUE_ERROR(result)) {
		jcontext_release_exception();
	}
	jcontext_raise_exception(exception);
	return ECMA_VALUE_ERROR;
}

/* return() awaits its argument, and gives it back even if the generator has ended. */
#define opfunc_resume_executable_object_with_return                                                \
	(IS_IN(ecma_async_generator_run) ? await_and_return                                        \
					 : opfunc_resume_executable_object_with_return)
#define ecma_create_iter_result_object(value, done) RESULT_FOR_##value(done)
#define RESULT_FOR_value(done)                      (ecma_create_iter_result_object)(value, done)
#define RESULT_FOR_ECMA_VALUE_UNDEFINED(done)       RESULT_AFTER_END

#define RESULT_AFTER_END                                                                           \
	(task_p->operation_type == ECMA_ASYNC_GENERATOR_DO_RETURN                                  \
		 ? promise_of_return(task_p->operation_value)                                      \
		 : (ecma_create_iter_result_object)(ECMA_VALUE_UNDEFINED, ECMA_VALUE_TRUE))

/* next() goes on at once if the generator is waiting at a yield, and not in a later job. */
#define ecma_enqueue_promise_async_generator_job(generator)                                        \
	ecma_async_generator_run((vm_executable_object_t *)ecma_get_object_from_value(generator))

/* yield* passes on what it is given, without awaiting it again. */
#define ecma_promise_async_await(generator, value)                                                 \
	(IS_IN(ecma_await_continue)                                                                \
		 ? ecma_await_continue((vm_executable_object_t *)(generator), value)               \
		 : ecma_promise_async_await(generator, value))

#include "ecma-async-generator-object.c"
#undef ecma_enqueue_promise_async_generator_job
#undef ecma_promise_async_await
#undef RESULT_AFTER_END
#undef opfunc_resume_executable_object_with_return
#undef ecma_op_object_get_by_magic_id

#define RESULT_AFTER_END                                                                           \
	(builtin_routine_id == ECMA_ASYNC_GENERATOR_PROTOTYPE_ROUTINE_RETURN                       \
		 ? promise_of_return(arguments_list_p[0])                                          \
		 : (ecma_create_iter_result_object)(ECMA_VALUE_UNDEFINED, ECMA_VALUE_TRUE))
#include "ecma-builtin-async-generator-prototype.c"
#undef RESULT_AFTER_END

#define RESULT_AFTER_END                                                                           \
	(ecma_create_iter_result_object)(builtin_routine_id ==                                     \
							 ECMA_GENERATOR_PROTOTYPE_ROUTINE_RETURN   \
						 ? arguments_list_p[0]                             \
						 : ECMA_VALUE_UNDEFINED,                           \
					 ECMA_VALUE_TRUE)
#include "ecma-builtin-generator-prototype.c"
#undef RESULT_AFTER_END
#undef ecma_create_iter_result_object
