/* SPDX-License-Identifier: Apache-2.0 */

/*
 * Lets the runtime define its globals and methods when a script first asks for them, as the engine
 * does its own. This goes before ecma-objects.c, and missing_end.h after it.
 */

/* A lazy object is a built-in that is none of the engine's, so ordinary objects are no slower. */
#define LAZY_OBJECT_ID ECMA_BUILTIN_ID__COUNT
#define KNOWN_MISSES   8

static struct {
	bool (*hook)(jerry_value_t object, jerry_value_t key);
	bool is_in_hook;
	/* Every read of a Buffer's length passes Buffer.prototype, and must not search its table.
	 */
	struct known_miss {
		const ecma_object_t *object;
		const ecma_string_t *name;
	} known[KNOWN_MISSES];
} missing;

static bool report_missing(ecma_object_t *object, ecma_value_t key)
{
	if (missing.hook == NULL || missing.is_in_hook) {
		return false;
	}

	/* To a script the property was there all along, so preventExtensions() does not stop it. */
	bool is_extensible = ecma_op_ordinary_object_is_extensible(object);

	object->type_flags_refs |= ECMA_OBJECT_FLAG_EXTENSIBLE;
	missing.is_in_hook = true;

	bool is_settled = missing.hook(ecma_make_object_value(object), key);

	missing.is_in_hook = false;
	if (!is_extensible) {
		ecma_op_ordinary_object_prevent_extensions(object);
	}
	return is_settled;
}

static __attribute__((noinline)) ecma_property_t *ask_runtime_for(ecma_object_t *object,
								  ecma_string_t *name)
{
	struct known_miss *known =
		&missing.known[ECMA_GET_DIRECT_STRING_VALUE(name) % KNOWN_MISSES];

	if ((known->object == object && known->name == name) || ecma_prop_name_is_symbol(name) ||
	    !report_missing(object, ecma_make_string_value(name))) {
		return NULL;
	}
	/* Any other string is on the heap, where another may take its address. */
	if (ECMA_IS_DIRECT_STRING(name)) {
		*known = (struct known_miss){object, name};
	}
	return ecma_find_named_property(object, name);
}

static bool is_lazy_object(ecma_object_t *object)
{
	return ecma_get_object_type(object) == ECMA_OBJECT_TYPE_BUILT_IN_GENERAL &&
	       ((ecma_extended_object_t *)object)->u.built_in.id == LAZY_OBJECT_ID;
}

static ecma_property_t *instantiate_in_builtin(ecma_object_t *object, ecma_string_t *name)
{
	if (!is_lazy_object(object)) {
		ecma_property_t *property = ecma_builtin_try_to_instantiate_property(object, name);

		if (property != NULL || object != ecma_builtin_get_global()) {
			return property;
		}
	}
	return ask_runtime_for(object, name);
}

static ecma_property_t *instantiate_in_native_function(ecma_object_t *object, ecma_string_t *name)
{
	return ecma_op_external_function_try_to_lazy_instantiate_property(object, name)
		       ?: ask_runtime_for(object, name);
}

/* The runtime is told which keys, so that for-in over a Buffer need not make all of its methods. */
static void report_listing(ecma_object_t *object, jerry_property_filter_t filter)
{
	bool wants_all = !(filter & JERRY_PROPERTY_FILTER_EXCLUDE_NON_ENUMERABLE);

	report_missing(object, wants_all ? ECMA_VALUE_UNDEFINED : ECMA_VALUE_NULL);
}

static void list_in_native_function(ecma_object_t *object, ecma_collection_t *names,
				    ecma_property_counter_t *counter,
				    jerry_property_filter_t filter)
{
	report_listing(object, filter);
	ecma_op_external_function_list_lazy_property_names(object, names, counter, filter);
}

static void list_in_builtin(ecma_object_t *object, ecma_collection_t *names,
			    ecma_property_counter_t *counter, jerry_property_filter_t filter)
{
	if (is_lazy_object(object) || object == ecma_builtin_get_global()) {
		report_listing(object, filter);
	}
	if (!is_lazy_object(object)) {
		ecma_builtin_list_lazy_property_names(object, names, counter, filter);
	}
}

/* missing_end.h checks how many calls were redirected. */
enum { COUNTER_BEFORE_MISSING = __COUNTER__ };
#define COUNTED(call) ((void)__COUNTER__, call)

#define ecma_builtin_try_to_instantiate_property(...) COUNTED(instantiate_in_builtin(__VA_ARGS__))
#define ecma_builtin_list_lazy_property_names(...)    COUNTED(list_in_builtin(__VA_ARGS__))
#define ecma_op_external_function_try_to_lazy_instantiate_property(...)                            \
	COUNTED(instantiate_in_native_function(__VA_ARGS__))
#define ecma_op_external_function_list_lazy_property_names(...)                                    \
	COUNTED(list_in_native_function(__VA_ARGS__))

/* These two sift the keys afterwards, and do not say so when they ask for them. */
#define JERRY_PROPERTY_FILTER_EXCLUDE_SYMBOLS                                                      \
	(JERRY_PROPERTY_FILTER_EXCLUDE_SYMBOLS |                                                   \
	 (IS_IN(ecma_op_object_enumerate) || IS_IN(ecma_op_object_get_enumerable_property_names)   \
		  ? JERRY_PROPERTY_FILTER_EXCLUDE_NON_ENUMERABLE                                   \
		  : 0))
