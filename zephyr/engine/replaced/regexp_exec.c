/* SPDX-License-Identifier: Apache-2.0 */

/* RegExp objects: how they are made, and RegExpExec. The names in capitals are the standard's. */

#include "ecma-array-object.h"
#include "ecma-builtin-helpers.h"
#include "ecma-builtins.h"
#include "ecma-function-object.h"
#include "ecma-gc.h"
#include "ecma-objects.h"

static inline __attribute__((always_inline)) void regexp_release(ecma_value_t *value)
{
	ecma_free_value(*value);
}

/* A value that is freed at the end of its block. */
#define REGEXP_OWNED __attribute__((cleanup(regexp_release))) ecma_value_t

/* The value, unless it is an error, which the function then returns. */
#define REGEXP_TRY(value)                                                                          \
	({                                                                                         \
		ecma_value_t tried = (value);                                                      \
		if (ECMA_IS_VALUE_ERROR(tried)) {                                                  \
			return tried;                                                              \
		}                                                                                  \
		tried;                                                                             \
	})

#define REGEXP_ZERO ((ecma_value_t)ECMA_DIRECT_TYPE_INTEGER_VALUE)

static __attribute__((noinline)) ecma_value_t regexp_get(ecma_value_t object,
							 lit_magic_string_id_t name)
{
	return ecma_op_object_get_by_magic_id(ecma_get_object_from_value(object), name);
}

static __attribute__((noinline)) ecma_value_t regexp_get_named(ecma_value_t object,
							       ecma_value_t name)
{
	ecma_value_t value = ecma_op_object_get(ecma_get_object_from_value(object),
						ecma_get_string_from_value(name));

	ecma_free_value(name);
	return value;
}

/* ToString of a value, which it frees. An error passes through. */
static __attribute__((noinline)) ecma_value_t regexp_into_string(ecma_value_t value)
{
	ecma_string_t *string = ecma_op_to_string(REGEXP_TRY(value));

	ecma_free_value(value);
	return string == NULL ? ECMA_VALUE_ERROR : ecma_make_string_value(string);
}

static __attribute__((noinline)) ecma_value_t regexp_to_string(ecma_value_t value)
{
	return regexp_into_string(ecma_copy_value(value));
}

/* ToLength of a property. Returns an error, or a value that need not be freed. */
static ecma_value_t regexp_get_length(ecma_value_t object, lit_magic_string_id_t name,
				      ecma_length_t *length)
{
	REGEXP_OWNED value = REGEXP_TRY(regexp_get(object, name));

	/* The general way is through a double. */
	if (ecma_is_value_integer_number(value) && ecma_get_integer_from_value(value) >= 0) {
		*length = ecma_get_integer_from_value(value);
		return value;
	}
	return ecma_op_to_length(value, length);
}

/* The same, but no more than `most`, and as a value. */
static ecma_value_t regexp_get_index(ecma_value_t object, lit_magic_string_id_t name, uint32_t most)
{
	ecma_length_t index;

	REGEXP_TRY(regexp_get_length(object, name, &index));
	return ecma_make_integer_value(JERRY_MIN(index, most));
}

static __attribute__((noinline)) ecma_value_t regexp_set_last_index(ecma_value_t regexp,
								    ecma_value_t index)
{
	return ecma_op_object_put(ecma_get_object_from_value(regexp),
				  ecma_get_magic_string(LIT_MAGIC_STRING_LASTINDEX_UL), index,
				  true);
}

/* CreateDataProperty on a new object. It frees the name and the value. */
static __attribute__((noinline)) void regexp_define(ecma_value_t object, ecma_value_t name,
						    ecma_value_t value)
{
	ecma_builtin_helper_def_prop(ecma_get_object_from_value(object),
				     ecma_get_string_from_value(name), value,
				     ECMA_PROPERTY_CONFIGURABLE_ENUMERABLE_WRITABLE);
	ecma_free_value(name);
	ecma_free_value(value);
}

static __attribute__((noinline)) ecma_value_t regexp_new_array(void)
{
	return ecma_make_object_value(ecma_op_new_array_object(0));
}

/* Adds a value, which it frees, to a new array. Returns the array's length. */
static uint32_t regexp_push(ecma_value_t array, ecma_value_t value)
{
	uint32_t length = ecma_array_get_length(ecma_get_object_from_value(array));

	regexp_define(array, ecma_make_string_value(ecma_new_ecma_string_from_uint32(length)),
		      value);
	return length + 1;
}

/* NULL unless the value is a RegExp. */
static re_compiled_code_t *regexp_code_of(ecma_value_t value)
{
	if (!ecma_object_is_regexp_object(value)) {
		return NULL;
	}

	ecma_extended_object_t *object = (void *)ecma_get_object_from_value(value);

	return ECMA_GET_INTERNAL_VALUE_POINTER(re_compiled_code_t, object->u.cls.u3.value);
}

static void regexp_complete_prototype(void);

/* RegExpAlloc. The object gets its class with its pattern. */
ecma_object_t *ecma_op_regexp_alloc(ecma_object_t *constructor)
{
	ecma_object_t *prototype = ecma_builtin_get(ECMA_BUILTIN_ID_REGEXP_PROTOTYPE);

	regexp_complete_prototype();
	if (constructor == NULL) {
		ecma_ref_object(prototype);
	} else {
		prototype = ecma_op_get_prototype_from_constructor(
			constructor, ECMA_BUILTIN_ID_REGEXP_PROTOTYPE);
		if (prototype == NULL) {
			return NULL;
		}
	}

	ecma_object_t *regexp = ecma_create_object(prototype, sizeof(ecma_extended_object_t),
						   ECMA_OBJECT_TYPE_CLASS);

	ecma_deref_object(prototype);
	((ecma_extended_object_t *)regexp)->u.cls.type = ECMA_OBJECT_CLASS__MAX;
	ecma_create_named_data_property(regexp,
					ecma_get_magic_string(LIT_MAGIC_STRING_LASTINDEX_UL),
					ECMA_PROPERTY_FLAG_WRITABLE, NULL)
		->value = REGEXP_ZERO;
	return regexp;
}

/* This and the next two return the object without a new reference. */
ecma_value_t ecma_op_create_regexp_from_bytecode(ecma_object_t *regexp, re_compiled_code_t *code)
{
	ecma_value_t value = ecma_make_object_value(regexp);
	ecma_extended_object_t *object = (ecma_extended_object_t *)regexp;
	re_compiled_code_t *old_code = regexp_code_of(value);

	ecma_bytecode_ref(&code->header);
	if (old_code != NULL) {
		ecma_bytecode_deref(&old_code->header);
	}
	object->u.cls.type = ECMA_OBJECT_CLASS_REGEXP;
	ECMA_SET_INTERNAL_VALUE_POINTER(object->u.cls.u3.value, code);
	return value;
}

static ecma_value_t regexp_initialize(ecma_object_t *regexp, ecma_value_t source,
				      unsigned int flags)
{
	if (flags & REGEXP_BAD_FLAGS) {
		return ecma_raise_syntax_error(ECMA_ERR_INVALID_REGEXP_FLAGS);
	}

	re_compiled_code_t *code = regexp_compile(source, flags, false);

	if (code == NULL) {
		return ECMA_VALUE_ERROR;
	}

	ecma_value_t value = ecma_op_create_regexp_from_bytecode(regexp, code);

	ecma_bytecode_deref(&code->header);
	return value;
}

static unsigned int regexp_flags_in(ecma_value_t letters)
{
	struct regexp_text text;

	regexp_read_text(&text, letters);
	return regexp_read_flags(text.bytes, text.size);
}

static ecma_value_t regexp_to_source(ecma_value_t value)
{
	return ecma_is_value_undefined(value)
		       ? ecma_make_magic_string_value(LIT_MAGIC_STRING__EMPTY)
		       : regexp_to_string(value);
}

/* RegExpInitialize, but for lastIndex. */
ecma_value_t ecma_op_create_regexp_from_pattern(ecma_object_t *regexp, ecma_value_t pattern,
						ecma_value_t flags)
{
	REGEXP_OWNED source = REGEXP_TRY(regexp_to_source(pattern));
	REGEXP_OWNED letters = REGEXP_TRY(regexp_to_source(flags));

	return regexp_initialize(regexp, source, regexp_flags_in(letters));
}

/* For jerry_regexp(). */
ecma_value_t ecma_op_create_regexp_with_flags(ecma_object_t *regexp, ecma_value_t pattern,
					      uint16_t flags)
{
	REGEXP_OWNED source = REGEXP_TRY(regexp_to_source(pattern));

	return regexp_initialize(regexp, source,
				 flags & RE_FLAG_DOTALL ? flags ^ RE_FLAG_DOTALL ^ REGEXP_DOT_ALL
							: flags);
}

/* For String.prototype.search. */
ecma_string_t *ecma_regexp_read_pattern_str_helper(ecma_value_t pattern)
{
	ecma_value_t source = regexp_to_source(pattern);

	return ECMA_IS_VALUE_ERROR(source) ? NULL : ecma_get_string_from_value(source);
}

/* For String.prototype.matchAll, which only looks for a `g`, whatever else is there. */
ecma_value_t ecma_regexp_parse_flags(ecma_string_t *letters, uint16_t *flags)
{
	*flags = regexp_flags_in(ecma_make_string_value(letters));
	return ECMA_VALUE_EMPTY;
}

/* Whether each of a built-in object's properties that has been made is still a built-in function.
 */
static bool regexp_is_untouched(ecma_object_t *object)
{
	for (jmem_cpointer_t next = object->u1.property_list_cp; next != JMEM_CP_NULL;) {
		ecma_property_pair_t *pair = ECMA_GET_NON_NULL_POINTER(ecma_property_pair_t, next);

		for (size_t i = 0; i < 2 && ECMA_PROPERTY_IS_PROPERTY_PAIR(&pair->header); i++) {
			ecma_property_t type = pair->header.types[i];
			ecma_extended_object_t *function = NULL;

			if (!ECMA_PROPERTY_IS_RAW(type)) {
				continue;
			}
			if (!(type & ECMA_PROPERTY_FLAG_DATA)) {
				function = ECMA_GET_POINTER(
					ecma_extended_object_t,
					ecma_get_named_accessor_property(&pair->values[i])
						->getter_cp);
			} else if (ecma_is_value_object(pair->values[i].value)) {
				function =
					(void *)ecma_get_object_from_value(pair->values[i].value);
			}
			if (function == NULL ||
			    ecma_get_object_type(&function->object) !=
				    ECMA_OBJECT_TYPE_BUILT_IN_FUNCTION ||
			    (function->u.built_in.id != ECMA_BUILTIN_ID_REGEXP_PROTOTYPE &&
			     function->u.built_in.id != ECMA_BUILTIN_ID_REGEXP)) {
				return false;
			}
		}
		next = pair->header.next_property_cp;
	}
	return true;
}

/*
 * Whether this is a RegExp on which the standard's steps would run none of a script's code, so that
 * they can be skipped: it has the usual prototype, and no property but a writable, small lastIndex.
 */
static bool regexp_is_plain(ecma_value_t regexp)
{
	ecma_object_t *object = ecma_get_object_from_value(regexp);
	ecma_object_t *prototype = ecma_builtin_get(ECMA_BUILTIN_ID_REGEXP_PROTOTYPE);

	if (!ecma_object_class_is(object, ECMA_OBJECT_CLASS_REGEXP) ||
	    ECMA_GET_POINTER(ecma_object_t, object->u2.prototype_cp) != prototype) {
		return false;
	}

	/* A list grows at its head, and a pair from its end. */
	ecma_property_pair_t *pair =
		ECMA_GET_NON_NULL_POINTER(ecma_property_pair_t, object->u1.property_list_cp);

	return pair->header.next_property_cp == JMEM_CP_NULL &&
	       pair->header.types[0] == ECMA_PROPERTY_TYPE_DELETED &&
	       (pair->header.types[1] & ECMA_PROPERTY_FLAG_WRITABLE) &&
	       ecma_is_value_integer_number(pair->values[1].value) &&
	       regexp_is_untouched(prototype);
}

/* What a group captured: its text, or with `as_indices` where that is. */
static ecma_value_t regexp_capture(struct regexp_search *search, size_t group, bool as_indices)
{
	const uint32_t *slots = &search->rust.slots[2 * group];

	if (slots[1] == GUST_REGEXP_UNSET) {
		return ECMA_VALUE_UNDEFINED;
	}
	if (!as_indices) {
		return regexp_string(search->text.bytes + slots[0], slots[1] - slots[0]);
	}

	ecma_value_t indices = regexp_new_array();

	regexp_push(indices, regexp_index_in(search, 2 * group));
	regexp_push(indices, regexp_index_in(search, 2 * group + 1));
	return indices;
}

/* An object with those of a match's `captures` that have names, or undefined if none has. */
static ecma_value_t regexp_groups(struct regexp_search *search, ecma_value_t captures)
{
	ecma_value_t groups = ECMA_VALUE_UNDEFINED;
	struct GustRegexpNamePart part;

	for (size_t i = 0; (part = gust_regexp_name_part(&search->rust, i++)).character != 0;) {
		ecma_stringbuilder_t builder = ecma_stringbuilder_create();

		for (; part.character != 0; part = gust_regexp_name_part(&search->rust, i++)) {
			ecma_stringbuilder_append_codepoint(&builder, part.character);
		}
		if (ecma_is_value_undefined(groups)) {
			groups = ecma_make_object_value(
				ecma_create_object(NULL, 0, ECMA_OBJECT_TYPE_GENERAL));
		}

		ecma_value_t name = ecma_make_string_value(ecma_stringbuilder_finalize(&builder));
		/* Of the groups that share a name, at most one has captured. */
		ecma_value_t value = regexp_get_named(groups, ecma_copy_value(name));

		if (ecma_is_value_undefined(value)) {
			value = ecma_is_value_undefined(captures)
					? regexp_capture(search, part.group, false)
					: ecma_op_object_get_by_index(
						  ecma_get_object_from_value(captures), part.group);
		}
		regexp_define(groups, name, value);
	}
	return groups;
}

/* The array that exec returns, or the one in its `indices`. */
static ecma_value_t regexp_result(struct regexp_search *search, bool as_indices)
{
	ecma_value_t result = regexp_new_array();

	for (size_t group = 0; group < search->code->captures_count; group++) {
		regexp_push(result, regexp_capture(search, group, as_indices));
	}
	if (!as_indices) {
		regexp_define(result, ecma_make_magic_string_value(LIT_MAGIC_STRING_INDEX),
			      regexp_index_in(search, 0));
		regexp_define(result, ecma_make_magic_string_value(LIT_MAGIC_STRING_INPUT),
			      ecma_copy_value(search->string));
	}
	regexp_define(result, regexp_name("groups"), regexp_groups(search, result));
	if (!as_indices && (search->code->header.status_flags & REGEXP_INDICES)) {
		regexp_define(result, regexp_name("indices"), regexp_result(search, true));
	}
	return result;
}

/* What a caller of exec will use. A script's own exec gives an object whatever is wanted. */
enum regexp_want {
	REGEXP_WANT_ARRAY,
	REGEXP_WANT_INDEX,
	REGEXP_WANT_TEXT,
	/* An array, for the next match, although the flags say sticky. */
	REGEXP_WANT_NEXT,
};

/* RegExpBuiltinExec. */
static ecma_value_t regexp_builtin_exec(ecma_value_t regexp, ecma_value_t string,
					enum regexp_want want)
{
	if (regexp_code_of(regexp) == NULL) {
		return ecma_raise_type_error(ECMA_ERR_ARGUMENT_THIS_NOT_REG_EXP);
	}

	uint32_t index = ecma_get_integer_from_value(REGEXP_TRY(
		regexp_get_index(regexp, LIT_MAGIC_STRING_LASTINDEX_UL, ECMA_INTEGER_NUMBER_MAX)));
	struct regexp_search search;

	if (!regexp_begin_search(&search, regexp_code_of(regexp), string)) {
		return ECMA_VALUE_ERROR;
	}

	unsigned int flags = search.code->header.status_flags;
	bool uses_last_index = flags & (REGEXP_GLOBAL | REGEXP_STICKY);
	ecma_value_t result = ECMA_VALUE_NULL;

	if (!uses_last_index) {
		index = 0;
	}
	if (index <= search.text.length) {
		result = regexp_find(&search, regexp_offset_of(&search.text, index),
				     (flags & REGEXP_STICKY) && want != REGEXP_WANT_NEXT);
	}

	ecma_value_t last_index = REGEXP_ZERO;

	if (result == ECMA_VALUE_TRUE) {
		result = want == REGEXP_WANT_INDEX  ? regexp_index_in(&search, 0)
			 : want == REGEXP_WANT_TEXT ? regexp_capture(&search, 0, false)
						    : regexp_result(&search, false);
		if (uses_last_index) {
			last_index = regexp_index_in(&search, 1);
		}
	}
	regexp_end_search(&search);
	if (uses_last_index && !ECMA_IS_VALUE_ERROR(result) &&
	    ECMA_IS_VALUE_ERROR(regexp_set_last_index(regexp, last_index))) {
		ecma_free_value(result);
		return ECMA_VALUE_ERROR;
	}
	return result;
}

/* RegExpExec. */
static ecma_value_t regexp_exec(ecma_value_t regexp, ecma_value_t string, enum regexp_want want)
{
	REGEXP_OWNED exec = REGEXP_TRY(regexp_get(regexp, LIT_MAGIC_STRING_EXEC));

	if (!ecma_op_is_callable(exec)) {
		return regexp_builtin_exec(regexp, string, want);
	}

	ecma_extended_object_t *function = (void *)ecma_get_object_from_value(exec);

	if (ecma_builtin_is_regexp_exec(function) &&
	    function->u.built_in.id == ECMA_BUILTIN_ID_REGEXP_PROTOTYPE) {
		return regexp_builtin_exec(regexp, string, want);
	}

	ecma_value_t result =
		REGEXP_TRY(ecma_op_function_call(&function->object, regexp, &string, 1));

	if (!ecma_is_value_object(result) && !ecma_is_value_null(result)) {
		ecma_free_value(result);
		return ecma_raise_type_error(
			ECMA_ERR_RETURN_VALUE_OF_EXEC_MUST_BE_AN_OBJECT_OR_NULL);
	}
	return result;
}
