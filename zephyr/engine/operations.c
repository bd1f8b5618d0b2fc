/* SPDX-License-Identifier: Apache-2.0 */

/* The abstract operations that the engine has and its API does not offer, for rust/library. */

#include "library.h"

_Static_assert(GUST_JERRY_DONE == ECMA_VALUE_EMPTY, "the engine encodes its values differently");

/* Slots are an array under this hidden name, which the engine has and never uses. */
#define SLOTS ecma_get_magic_string(LIT_INTERNAL_MAGIC_STRING_MAP_KEY)

/* These come from safe Rust, so a value of the wrong kind must not be taken for a pointer. */
static __attribute__((noinline)) ecma_object_t *as_object(jerry_value_t value)
{
	if (!ecma_is_value_object(value)) {
		jerry_fatal(JERRY_FATAL_FAILED_ASSERTION);
	}
	return ecma_get_object_from_value(value);
}

static __attribute__((noinline)) ecma_string_t *as_key(jerry_value_t value)
{
	if (!ecma_is_value_prop_name(value)) {
		jerry_fatal(JERRY_FATAL_FAILED_ASSERTION);
	}
	return ecma_get_prop_name_from_value(value);
}

static const uint8_t property_flags[] = {
	[GUST_JERRY_PLAIN] = ECMA_PROPERTY_CONFIGURABLE_ENUMERABLE_WRITABLE,
	[GUST_JERRY_HIDDEN] = ECMA_PROPERTY_CONFIGURABLE_WRITABLE,
	[GUST_JERRY_CONFIGURABLE] = ECMA_PROPERTY_FLAG_CONFIGURABLE,
	[GUST_JERRY_FIXED] = ECMA_PROPERTY_FIXED,
};

/* Counts as a backward jump does. Gust's handler either returns undefined or ends the run. */
static void poll_for_stop(void)
{
	if (--JERRY_CONTEXT(vm_exec_stop_counter) == 0) {
		JERRY_CONTEXT(vm_exec_stop_counter) = JERRY_CONTEXT(vm_exec_stop_frequency);
		JERRY_CONTEXT(vm_exec_stop_cb)(JERRY_CONTEXT(vm_exec_stop_user_p));
	}
}

jerry_value_t gust_jerry_function_name(jerry_value_t key, const uint8_t *prefix, uint32_t size)
{
	return ecma_op_function_form_name(as_key(key), size == 0 ? NULL : (char *)prefix, size);
}

jerry_value_t gust_jerry_new_target(void)
{
	ecma_object_t *target = JERRY_CONTEXT(current_new_target_p);

	return target == NULL ? ECMA_VALUE_UNDEFINED
			      : ecma_copy_value(ecma_make_object_value(target));
}

jerry_value_t gust_jerry_symbol(jerry_value_t description)
{
	return ecma_op_create_symbol(&description, 1);
}

jerry_value_t gust_jerry_to_number(jerry_value_t value, double *number)
{
	return jerry_return(ecma_op_to_number(value, number));
}

jerry_value_t gust_jerry_to_key(jerry_value_t value)
{
	ecma_string_t *key = ecma_op_to_property_key(value);

	return jerry_return(key == NULL ? ECMA_VALUE_ERROR : ecma_make_prop_name_value(key));
}

bool gust_jerry_is_less(jerry_value_t first, jerry_value_t second)
{
	return ecma_op_abstract_relational_compare(first, second, true) == ECMA_VALUE_TRUE;
}

jerry_value_t gust_jerry_lookup(jerry_value_t value, jerry_value_t key)
{
	ecma_value_t object = ecma_op_to_object(value);
	ecma_value_t result = object;

	if (!ECMA_IS_VALUE_ERROR(object)) {
		result = ecma_op_object_get_with_receiver(as_object(object), as_key(key), value);
		ecma_free_value(object);
	}
	return jerry_return(result);
}

/* A proxy's refusal comes back as false, whatever the flags ask for. */
static jerry_value_t defined_or_thrown(ecma_value_t result)
{
	return jerry_return(ecma_is_value_false(result)
				    ? ecma_raise_type_error(ECMA_ERR_PROXY_TRAP_RETURNED_FALSISH)
				    : result);
}

jerry_value_t gust_jerry_create(jerry_value_t object, jerry_value_t key, jerry_value_t value,
				gust_jerry_attributes_t attributes)
{
	uint32_t flags = property_flags[attributes] | JERRY_PROP_SHOULD_THROW;

	return defined_or_thrown(
		ecma_builtin_helper_def_prop(as_object(object), as_key(key), value, flags));
}

jerry_value_t gust_jerry_own_keys(jerry_value_t object)
{
	ecma_collection_t *keys =
		ecma_op_object_own_property_keys(as_object(object), JERRY_PROPERTY_FILTER_ALL);

	return jerry_return(keys == NULL ? ECMA_VALUE_ERROR
					 : ecma_op_new_array_object_from_collection(keys, false));
}

jerry_value_t gust_jerry_is_enumerable(jerry_value_t object, jerry_value_t key)
{
	ecma_property_descriptor_t property;
	ecma_value_t found = ecma_op_object_get_own_property_descriptor(as_object(object),
									as_key(key), &property);

	if (ecma_is_value_true(found)) {
		found = ecma_make_boolean_value(property.flags & JERRY_PROP_IS_ENUMERABLE);
		ecma_free_property_descriptor(&property);
	}
	return jerry_return(found);
}

jerry_value_t gust_jerry_is_prototype_of(jerry_value_t prototype, jerry_value_t object)
{
	return jerry_return(
		ecma_op_object_is_prototype_of(as_object(prototype), as_object(object)));
}

static ecma_object_t *slots_of(jerry_value_t value)
{
	/* A fast array has elements where other objects have their properties. */
	if (!ecma_is_value_object(value) || ecma_op_object_is_fast_array(as_object(value))) {
		return NULL;
	}

	ecma_property_t *property = ecma_find_named_property(as_object(value), SLOTS);

	return property == NULL ? NULL : as_object(ECMA_PROPERTY_VALUE_PTR(property)->value);
}

jerry_value_t gust_jerry_slot(jerry_value_t value, uint32_t index)
{
	ecma_object_t *slots = slots_of(value);

	if (slots == NULL || index >= ecma_array_get_length(slots)) {
		return ECMA_VALUE_UNDEFINED;
	}
	value = ECMA_GET_NON_NULL_POINTER(ecma_value_t, slots->u1.property_list_cp)[index];
	return ecma_is_value_array_hole(value) ? ECMA_VALUE_UNDEFINED : ecma_copy_value(value);
}

void gust_jerry_set_slot(jerry_value_t object, uint32_t index, jerry_value_t value)
{
	ecma_object_t *slots = slots_of(object);

	if (slots == NULL) {
		slots = ecma_op_new_array_object(0);
		ecma_create_named_data_property(as_object(object), SLOTS, ECMA_PROPERTY_FIXED, NULL)
			->value = ecma_make_object_value(slots);
		ecma_deref_object(slots);
	}
	ecma_fast_array_set_property(slots, index, value);
}

bool gust_jerry_has_room(uint32_t length)
{
	if (length > JMEM_HEAP_AREA_SIZE / sizeof(ecma_value_t)) {
		return false;
	}

	/* With the array itself, and the elements that the engine rounds up by. */
	size_t size = length * sizeof(ecma_value_t) + 64;
	void *block = jmem_heap_alloc_block_null_on_error(size);

	if (block != NULL) {
		jmem_heap_free_block(block, size);
	}
	return block != NULL;
}

/* Asked for a long array at once, the engine makes one that has a property for each element. */
jerry_value_t gust_jerry_list(uint32_t length)
{
	ecma_object_t *list = ecma_op_new_array_object(0);

	if (length > 0) {
		ecma_fast_array_extend(list, length);
	}
	return ecma_make_object_value(list);
}

jerry_value_t gust_jerry_length(jerry_value_t object, uint64_t *length)
{
	return jerry_return(ecma_op_object_get_length(as_object(object), length));
}

jerry_value_t gust_jerry_typed_length(jerry_value_t value, uint32_t *length)
{
	if (!ecma_is_typedarray(value)) {
		return jerry_return(ecma_raise_type_error(ECMA_ERR_ARGUMENT_THIS_NOT_TYPED_ARRAY));
	}
	if (ecma_arraybuffer_is_detached(ecma_typedarray_get_arraybuffer(as_object(value)))) {
		return jerry_return(ecma_raise_type_error(ECMA_ERR_ARRAYBUFFER_IS_DETACHED));
	}
	*length = ecma_typedarray_get_length(as_object(value));
	return ECMA_VALUE_UNDEFINED;
}

jerry_value_t gust_jerry_typed_like(jerry_value_t array, uint32_t length)
{
	ecma_typedarray_type_t type = ecma_get_typedarray_id(as_object(array));

	return jerry_return(ecma_op_create_typedarray_with_type_and_length(type, length));
}

jerry_value_t gust_jerry_element(jerry_value_t object, uint64_t index)
{
	poll_for_stop();
	return jerry_return(ecma_op_object_get_by_index(as_object(object), index));
}

jerry_value_t gust_jerry_store(jerry_value_t object, uint32_t index, jerry_value_t value)
{
	uint32_t flags = ECMA_PROPERTY_CONFIGURABLE_ENUMERABLE_WRITABLE | JERRY_PROP_SHOULD_THROW;

	if (ecma_is_typedarray(object)) {
		return jerry_return(
			ecma_op_object_put_by_index(as_object(object), index, value, true));
	}
	return defined_or_thrown(
		ecma_builtin_helper_def_prop_by_index(as_object(object), index, value, flags));
}

/* The engine takes undefined for a method that cannot be called, and checks no other value. */
static ecma_value_t if_callable(ecma_value_t method)
{
	return ecma_op_is_callable(method) ? method : ECMA_VALUE_UNDEFINED;
}

/* Releases an iterator's result, and gives its value. */
static jerry_value_t value_of_step(ecma_value_t result)
{
	ecma_value_t value = ecma_op_iterator_value(result);

	ecma_free_value(result);
	return jerry_return(value);
}

jerry_value_t gust_jerry_step(jerry_value_t iterator, jerry_value_t next, bool wants_value)
{
	poll_for_stop();

	ecma_value_t result = ecma_op_iterator_step(iterator, if_callable(next));

	if (ecma_is_value_false(result)) {
		return GUST_JERRY_DONE;
	}
	return wants_value && !ECMA_IS_VALUE_ERROR(result) ? value_of_step(result)
							   : jerry_return(result);
}

jerry_value_t gust_jerry_step_in_set(jerry_value_t iterator)
{
	poll_for_stop();

	ecma_value_t result =
		ecma_op_container_iterator_next(iterator, ECMA_OBJECT_CLASS_SET_ITERATOR);

	if (ECMA_IS_VALUE_ERROR(result)) {
		return jerry_return(result);
	}
	if (ecma_is_value_true(ecma_op_iterator_complete(result))) {
		ecma_free_value(result);
		return GUST_JERRY_DONE;
	}
	return value_of_step(result);
}

jerry_value_t gust_jerry_iterator_result(jerry_value_t value, bool is_done)
{
	return ecma_create_iter_result_object(value, ecma_make_boolean_value(is_done));
}

jerry_value_t gust_jerry_async_from_sync(jerry_value_t iterator, jerry_value_t next)
{
	ecma_value_t async_next;
	ecma_value_t result =
		ecma_op_create_async_from_sync_iterator(iterator, if_callable(next), &async_next);

	ecma_free_value(async_next);
	return result;
}

jerry_value_t gust_jerry_collection(gust_jerry_request_t request, jerry_value_t collection,
				    jerry_value_t key, jerry_value_t value)
{
	static const uint8_t routines[] = {
		[GUST_JERRY_MAP_GET] = ECMA_CONTAINER_ROUTINE_GET,
		[GUST_JERRY_MAP_HAS] = ECMA_CONTAINER_ROUTINE_HAS,
		[GUST_JERRY_MAP_SET] = ECMA_CONTAINER_ROUTINE_SET,
		[GUST_JERRY_WEAK_GET] = ECMA_CONTAINER_ROUTINE_GET,
		[GUST_JERRY_WEAK_HAS] = ECMA_CONTAINER_ROUTINE_HAS,
		[GUST_JERRY_WEAK_SET] = ECMA_CONTAINER_ROUTINE_SET,
		[GUST_JERRY_SET_ADD] = ECMA_CONTAINER_ROUTINE_ADD,
		[GUST_JERRY_SET_DELETE] = ECMA_CONTAINER_ROUTINE_DELETE,
		[GUST_JERRY_SET_HAS] = ECMA_CONTAINER_ROUTINE_HAS,
		[GUST_JERRY_SET_SIZE] = ECMA_CONTAINER_ROUTINE_SIZE_GETTER,
		[GUST_JERRY_SET_VALUES] = ECMA_CONTAINER_ROUTINE_VALUES,
	};
	const ecma_value_t args[] = {key, value};
	lit_magic_string_id_t class = request <= GUST_JERRY_MAP_SET    ? LIT_MAGIC_STRING_MAP_UL
				      : request <= GUST_JERRY_WEAK_SET ? LIT_MAGIC_STRING_WEAKMAP_UL
								       : LIT_MAGIC_STRING_SET_UL;

	return jerry_return(ecma_builtin_container_dispatch_routine(routines[request], collection,
								    args, class));
}

jerry_value_t gust_jerry_capability(jerry_value_t constructor, jerry_value_t settlers[2])
{
	ecma_object_t *object = ecma_promise_new_capability(constructor, ECMA_VALUE_UNDEFINED);
	const ecma_promise_capabality_t *capability = (ecma_promise_capabality_t *)object;

	if (object == NULL) {
		return jerry_return(ECMA_VALUE_ERROR);
	}

	jerry_value_t promise = ecma_copy_value(capability->header.u.cls.u3.promise);

	settlers[0] = ecma_copy_value(capability->resolve);
	settlers[1] = ecma_copy_value(capability->reject);
	ecma_deref_object(object);
	return promise;
}

jerry_value_t gust_jerry_when_settled(jerry_value_t value, jerry_value_t on_fulfilled,
				      jerry_value_t on_rejected)
{
	ecma_value_t class = ecma_make_object_value(ecma_builtin_get(ECMA_BUILTIN_ID_PROMISE));
	ecma_value_t promise = ecma_promise_reject_or_resolve(class, value, true);
	ecma_value_t result = ECMA_VALUE_ERROR;

	if (!ECMA_IS_VALUE_ERROR(promise)) {
		ecma_object_t *derived = ecma_promise_new_capability(class, ECMA_VALUE_UNDEFINED);

		if (derived != NULL) {
			result = ecma_promise_perform_then(promise, on_fulfilled, on_rejected,
							   derived);
			ecma_deref_object(derived);
		}
		ecma_free_value(promise);
	}
	return jerry_return(result);
}

#undef SLOTS
