/* SPDX-License-Identifier: Apache-2.0 */

/*
 * Attaches rust/library. The engine makes a property of a built-in object when a script first asks
 * for it. Where it has no such property, the library is asked.
 */

#ifndef CONFIG_GUST_LIBRARY

#include "ecma-builtin-helpers-error.c"
#include "ecma-builtins.c"

#else

#include "operations.c"

/*
 * A routine of the engine's is a number and the object whose dispatcher it goes to. The library's
 * take the place of a dispatcher that has no routines, so no call of any other gets slower.
 */
#define ROUTINES_OWNER ECMA_BUILTIN_ID_ARRAY_PROTOTYPE_UNSCOPABLES

static ecma_value_t call_routine(uint8_t routine, ecma_value_t this_value, const ecma_value_t *args,
				 uint32_t count);
static ecma_value_t construct_aggregate_error(const ecma_value_t *args, uint32_t count);
static ecma_value_t call_aggregate_error(const ecma_value_t *args, uint32_t count);

#define ecma_builtin_array_prototype_unscopables_dispatch_routine call_routine
#define ecma_builtin_aggregate_error_dispatch_construct           construct_aggregate_error
#define ecma_builtin_aggregate_error_dispatch_call                call_aggregate_error
#define ecma_builtin_try_to_instantiate_property                  engine_ecma_builtin_try_to_instantiate_property
#define ecma_builtin_delete_built_in_property                     engine_ecma_builtin_delete_built_in_property
#define ecma_builtin_list_lazy_property_names                     engine_ecma_builtin_list_lazy_property_names
#define ecma_builtin_routine_list_lazy_property_names                                              \
	engine_ecma_builtin_routine_list_lazy_property_names
#define ecma_builtin_helper_error_dispatch_call engine_ecma_builtin_helper_error_dispatch_call
#include "ecma-builtin-helpers-error.c"
#include "ecma-builtins.c"
#undef ecma_builtin_array_prototype_unscopables_dispatch_routine
#undef ecma_builtin_aggregate_error_dispatch_construct
#undef ecma_builtin_aggregate_error_dispatch_call
#undef ecma_builtin_try_to_instantiate_property
#undef ecma_builtin_delete_built_in_property
#undef ecma_builtin_list_lazy_property_names
#undef ecma_builtin_routine_list_lazy_property_names
#undef ecma_builtin_helper_error_dispatch_call

REPLACES(ecma_builtin_try_to_instantiate_property);
REPLACES(ecma_builtin_delete_built_in_property);
REPLACES(ecma_builtin_list_lazy_property_names);
REPLACES(ecma_builtin_helper_error_dispatch_call);
REPLACES(ecma_builtin_routine_list_lazy_property_names);
STILL_HAS(ecma_builtin_array_prototype_unscopables_dispatch_routine);
STILL_HAS(ecma_builtin_aggregate_error_dispatch_construct);

#define OWNER_OF_BUILTIN(name) [ECMA_BUILTIN_ID_##name] = GUST_JERRY_OWNER_##name,
#define BUILTIN_OF_OWNER(name) [GUST_JERRY_OWNER_##name] = ECMA_BUILTIN_ID_##name,

#if JERRY_BUILTIN_REFLECT
#define BUILTIN_IDS ECMA_BUILTIN_ID__COUNT
#else
/* The lean engine has no such object, so it gets a number that nothing else has. */
#define ECMA_BUILTIN_ID_REFLECT (ECMA_BUILTIN_ID__COUNT + 1)
#define BUILTIN_IDS             (ECMA_BUILTIN_ID_REFLECT + 1)
#endif

static const uint8_t owner_of_builtin[BUILTIN_IDS] = {GUST_JERRY_OWNERS(OWNER_OF_BUILTIN)};
static const uint8_t builtin_of_owner[] = {GUST_JERRY_OWNERS(BUILTIN_OF_OWNER)};

static gust_jerry_owner_t owner_of(ecma_object_t *builtin)
{
	return owner_of_builtin[ECMA_BUILTIN_IS_EXTENDED_BUILT_IN(ecma_get_object_type(builtin))
					? ((ecma_extended_built_in_object_t *)builtin)->built_in.id
					: ((ecma_extended_object_t *)builtin)->u.built_in.id];
}

static ecma_object_t *object_of_owner(gust_jerry_owner_t owner)
{
	return owner == GUST_JERRY_OWNER_GLOBAL ? ecma_builtin_get_global()
						: ecma_builtin_get(builtin_of_owner[owner]);
}

jerry_value_t gust_jerry_intrinsic(gust_jerry_owner_t owner)
{
	return ecma_copy_value(ecma_make_object_value(object_of_owner(owner)));
}

jerry_value_t gust_jerry_routine(uint32_t index)
{
	ecma_object_t *function = ecma_op_create_native_handler(0, sizeof(ecma_extended_object_t));
	ecma_built_in_props_t *routine = &((ecma_extended_object_t *)function)->u.built_in;

	routine->id = ROUTINES_OWNER;
	/* Routine 1 of any object is taken for RegExp.prototype.exec, and 0 for no routine. */
	routine->routine_id = UINT8_MAX - index;
	/* The library adds these two itself. */
	routine->u2.routine_flags =
		ECMA_BUILTIN_ROUTINE_LENGTH_INITIALIZED | ECMA_BUILTIN_ROUTINE_NAME_INITIALIZED;
	return ecma_make_object_value(function);
}

/* The reverse of jerry_return(). */
static ecma_value_t rethrown(jerry_value_t result)
{
	if (ecma_is_value_exception(result)) {
		ecma_throw_exception(result);
		return ECMA_VALUE_ERROR;
	}
	return result;
}

static ecma_value_t call_routine(uint8_t routine, ecma_value_t this_value, const ecma_value_t *args,
				 uint32_t count)
{
	return rethrown(gust_library_call(UINT8_MAX - routine, this_value, args, count));
}

void gust_jerry_attach(gust_jerry_owner_t owner, jerry_value_t key, jerry_value_t value,
		       jerry_value_t setter, gust_jerry_attributes_t attributes)
{
	ecma_object_t *object = object_of_owner(owner);
	ecma_string_t *name = ecma_get_prop_name_from_value(key);
	uint8_t flags = property_flags[attributes] | ECMA_PROPERTY_FLAG_BUILT_IN;

	if (ecma_is_value_undefined(setter)) {
		ecma_create_named_data_property(object, name, flags, NULL)->value =
			ecma_copy_value_if_not_object(value);
	} else {
		ecma_create_named_accessor_property(object, name, ecma_get_object_from_value(value),
						    ecma_get_object_from_value(setter),
						    flags & ~ECMA_PROPERTY_FLAG_WRITABLE, NULL);
	}
}

/* Puts one of the two questions about a key to the library, with the key's text. */
static __attribute__((noinline)) bool ask_library(gust_jerry_owner_t owner, ecma_string_t *key,
						  __typeof__(gust_library_delete) *question)
{
	ecma_string_t *name = key;

	if (ecma_prop_name_is_symbol(key)) {
		ecma_value_t description = ecma_get_symbol_description(key);

		if (!ecma_is_value_string(description)) {
			return false;
		}
		name = ecma_get_string_from_value(description);
	}

	lit_magic_string_id_t magic = ecma_get_string_magic(name);
	bool is_hidden =
		magic >= LIT_NON_INTERNAL_MAGIC_STRING__COUNT && magic < LIT_MAGIC_STRING__COUNT;
	bool is_number =
		ECMA_IS_DIRECT_STRING(name)
			? ECMA_GET_DIRECT_STRING_TYPE(name) == ECMA_DIRECT_STRING_UINT
			: ECMA_STRING_GET_CONTAINER(name) == ECMA_STRING_CONTAINER_UINT32_IN_DESC;

	/* Neither has its text stored. */
	if (is_hidden || is_number) {
		return false;
	}

	lit_utf8_size_t size;
	const lit_utf8_byte_t *text = ecma_string_get_chars_fast(name, &size);

	return question(owner, ecma_make_prop_name_value(key), text, size);
}

static void regexp_complete_prototype(void);

ecma_property_t *ecma_builtin_try_to_instantiate_property(ecma_object_t *object, ecma_string_t *key)
{
	ecma_property_t *property = engine_ecma_builtin_try_to_instantiate_property(object, key);
	gust_jerry_owner_t owner = owner_of(object);

	/* A script can reach RegExp.prototype before it has made a regular expression. */
	if (owner == GUST_JERRY_OWNER_REGEXP) {
		regexp_complete_prototype();
	}
	if (property == NULL && owner != GUST_JERRY_NO_OWNER &&
	    ask_library(owner, key, gust_library_instantiate)) {
		return ecma_find_named_property(object, key);
	}
	return property;
}

void ecma_builtin_delete_built_in_property(ecma_object_t *object, ecma_string_t *key)
{
	if (!ask_library(owner_of(object), key, gust_library_delete)) {
		engine_ecma_builtin_delete_built_in_property(object, key);
	}
}

void gust_jerry_list_key(void *keys, jerry_value_t key)
{
	ecma_collection_push_back(keys, key);
}

/* A function's keys start with `length` and `name`. The engine has those among its first three. */
static void order_function_keys(ecma_collection_t *keys)
{
	ecma_value_t length = ecma_make_magic_string_value(LIT_MAGIC_STRING_LENGTH);
	ecma_value_t name = ecma_make_magic_string_value(LIT_MAGIC_STRING_NAME);
	ecma_value_t *key = keys->buffer_p;

	if (keys->item_count >= 2 && key[0] == name && key[1] == length) {
		key[0] = length;
		key[1] = name;
	} else if (keys->item_count >= 3 && key[0] == length && key[2] == name) {
		key[2] = key[1];
		key[1] = name;
	}
}

void ecma_builtin_routine_list_lazy_property_names(ecma_object_t *function, ecma_collection_t *keys,
						   ecma_property_counter_t *counter,
						   jerry_property_filter_t filter)
{
	engine_ecma_builtin_routine_list_lazy_property_names(function, keys, counter, filter);
	order_function_keys(keys);
}

/* All the strings must come before any symbol. */
void ecma_builtin_list_lazy_property_names(ecma_object_t *object, ecma_collection_t *keys,
					   ecma_property_counter_t *counter,
					   jerry_property_filter_t filter)
{
	if (!(filter & JERRY_PROPERTY_FILTER_EXCLUDE_STRINGS)) {
		engine_ecma_builtin_list_lazy_property_names(object, keys, counter,
							     JERRY_PROPERTY_FILTER_EXCLUDE_SYMBOLS);
		order_function_keys(keys);
		counter->string_named_props += gust_library_list(owner_of(object), false, keys);
	}
	if (!(filter & JERRY_PROPERTY_FILTER_EXCLUDE_SYMBOLS)) {
		engine_ecma_builtin_list_lazy_property_names(object, keys, counter,
							     JERRY_PROPERTY_FILTER_EXCLUDE_STRINGS);
		counter->symbol_named_props += gust_library_list(owner_of(object), true, keys);
	}
}

/* The arguments start with the message. `errors` is NULL unless this is an AggregateError. */
static ecma_value_t make_error(jerry_error_t class, const ecma_value_t *args, uint32_t count,
			       const ecma_value_t *errors)
{
	ecma_value_t error = engine_ecma_builtin_helper_error_dispatch_call(class, args, count);

	if (ECMA_IS_VALUE_ERROR(error) || (count < 2 && errors == NULL)) {
		return error;
	}

	ecma_value_t options = count < 2 ? ECMA_VALUE_UNDEFINED : args[1];

	if (ECMA_IS_VALUE_ERROR(rethrown(gust_library_complete_error(error, options, errors)))) {
		ecma_free_value(error);
		return ECMA_VALUE_ERROR;
	}
	return error;
}

ecma_value_t ecma_builtin_helper_error_dispatch_call(jerry_error_t class, const ecma_value_t *args,
						     uint32_t count)
{
	return make_error(class, args, count, NULL);
}

static ecma_value_t call_aggregate_error(const ecma_value_t *args, uint32_t count)
{
	static const ecma_value_t missing = ECMA_VALUE_UNDEFINED;

	return count == 0 ? make_error(JERRY_ERROR_AGGREGATE, NULL, 0, &missing)
			  : make_error(JERRY_ERROR_AGGREGATE, args + 1, count - 1, args);
}

static ecma_value_t construct_aggregate_error(const ecma_value_t *args, uint32_t count)
{
	ecma_object_t *prototype = ecma_op_get_prototype_from_constructor(
		JERRY_CONTEXT(current_new_target_p), ECMA_BUILTIN_ID_AGGREGATE_ERROR_PROTOTYPE);

	if (prototype == NULL) {
		return ECMA_VALUE_ERROR;
	}

	ecma_value_t error = call_aggregate_error(args, count);

	if (!ECMA_IS_VALUE_ERROR(error)) {
		ecma_op_ordinary_object_set_prototype_of(ecma_get_object_from_value(error),
							 ecma_make_object_value(prototype));
	}
	ecma_deref_object(prototype);
	return error;
}

#endif /* CONFIG_GUST_LIBRARY */
