/* SPDX-License-Identifier: Apache-2.0 */

/* The RegExp constructor and its prototype. The lists of their properties are the engine's. */

#define BUILTIN_INC_HEADER_NAME "ecma-builtin-regexp.inc.h"
#define BUILTIN_UNDERSCORED_ID  regexp
#include "ecma-builtin-internal-routines-template.inc.h"

static ecma_value_t ecma_builtin_regexp_species_get(ecma_value_t this)
{
	return ecma_copy_value(this);
}

static __attribute__((noinline)) ecma_value_t regexp_letters_for(unsigned int flags)
{
	char letters[REGEXP_FLAG_COUNT];
	size_t count = 0;

	for (size_t i = 0; i < REGEXP_FLAG_COUNT; i++) {
		if (flags & regexp_flag_bits[i]) {
			letters[count++] = regexp_flag_letters[i];
		}
	}
	return regexp_string(letters, count);
}

/* `target` is NULL for a call without `new`. */
static ecma_value_t regexp_construct(const ecma_value_t *arguments, uint32_t count,
				     ecma_object_t *target)
{
	ecma_value_t pattern = count > 0 ? arguments[0] : ECMA_VALUE_UNDEFINED;
	ecma_value_t given_flags = count > 1 ? arguments[1] : ECMA_VALUE_UNDEFINED;
	bool is_like = REGEXP_TRY(ecma_op_is_regexp(pattern)) == ECMA_VALUE_TRUE;
	bool has_flags = !ecma_is_value_undefined(given_flags);

	if (target == NULL && is_like && !has_flags) {
		REGEXP_OWNED maker = REGEXP_TRY(regexp_get(pattern, LIT_MAGIC_STRING_CONSTRUCTOR));

		if (maker == ecma_make_object_value(ecma_builtin_get(ECMA_BUILTIN_ID_REGEXP))) {
			return ecma_copy_value(pattern);
		}
	}

	re_compiled_code_t *code = regexp_code_of(pattern);
	REGEXP_OWNED source = REGEXP_TRY(code == NULL && is_like
						 ? regexp_get(pattern, LIT_MAGIC_STRING_SOURCE)
						 : ecma_copy_value(code ? code->source : pattern));
	REGEXP_OWNED flags =
		REGEXP_TRY(has_flags || (code == NULL && !is_like) ? ecma_copy_value(given_flags)
			   : code == NULL ? regexp_get(pattern, LIT_MAGIC_STRING_FLAGS)
					  : regexp_letters_for(code->header.status_flags));
	ecma_object_t *regexp = ecma_op_regexp_alloc(target);

	if (regexp == NULL) {
		return ECMA_VALUE_ERROR;
	}

	ecma_value_t result = ecma_op_create_regexp_from_pattern(regexp, source, flags);

	if (ECMA_IS_VALUE_ERROR(result)) {
		ecma_deref_object(regexp);
	}
	return result;
}

ecma_value_t ecma_builtin_regexp_dispatch_call(const ecma_value_t *arguments, uint32_t count)
{
	return regexp_construct(arguments, count, NULL);
}

ecma_value_t ecma_builtin_regexp_dispatch_construct(const ecma_value_t *arguments, uint32_t count)
{
	return regexp_construct(arguments, count, JERRY_CONTEXT(current_new_target_p));
}

#define BUILTIN_CUSTOM_DISPATCH
#define BUILTIN_INC_HEADER_NAME "ecma-builtin-regexp-prototype.inc.h"
#define BUILTIN_UNDERSCORED_ID  regexp_prototype
#include "ecma-builtin-internal-routines-template.inc.h"

#define REGEXP_ROUTINE(name) ECMA_REGEXP_PROTOTYPE_ROUTINE_##name

enum {
	REGEXP_ROUTINE(GET_HAS_INDICES) = REGEXP_ROUTINE(SYMBOL_MATCH_ALL) + 1,
	REGEXP_ROUTINE(GET_UNICODE_SETS),
};

/* Both in the order of `flags`. */
static const uint8_t regexp_flag_getters[REGEXP_FLAG_COUNT] = {
	REGEXP_ROUTINE(GET_HAS_INDICES),  REGEXP_ROUTINE(GET_GLOBAL),
	REGEXP_ROUTINE(GET_IGNORE_CASE),  REGEXP_ROUTINE(GET_MULTILINE),
	REGEXP_ROUTINE(GET_DOT_ALL),      REGEXP_ROUTINE(GET_UNICODE),
	REGEXP_ROUTINE(GET_UNICODE_SETS), REGEXP_ROUTINE(GET_STICKY),
};
static const uint16_t regexp_flag_names[REGEXP_FLAG_COUNT] = {
	0,
	LIT_MAGIC_STRING_GLOBAL,
	LIT_MAGIC_STRING_IGNORECASE_UL,
	LIT_MAGIC_STRING_MULTILINE,
	LIT_MAGIC_STRING_DOTALL,
	LIT_MAGIC_STRING_UNICODE,
	0,
	LIT_MAGIC_STRING_STICKY,
};

#define REGEXP_GETTER_PREFIX "get "

/* The name of the function that gets the flag at an index for which the engine has no name. */
static const char *regexp_newer_getter(size_t flag)
{
	return flag == 0 ? REGEXP_GETTER_PREFIX "hasIndices" : REGEXP_GETTER_PREFIX "unicodeSets";
}

static ecma_value_t regexp_flag_name(size_t flag)
{
	return regexp_flag_names[flag] != 0
		       ? ecma_make_magic_string_value(regexp_flag_names[flag])
		       : regexp_name(regexp_newer_getter(flag) + strlen(REGEXP_GETTER_PREFIX));
}

/*
 * The engine's list can only have names that it knows, so two getters are added with the first
 * RegExp, or by library.c. That is noted where the prototype would have its length if it were a
 * function.
 */
static void regexp_complete_prototype(void)
{
	ecma_object_t *prototype = ecma_builtin_get(ECMA_BUILTIN_ID_REGEXP_PROTOTYPE);
	uint8_t *made = &((ecma_extended_object_t *)prototype)->u.built_in.u.length_and_bitset_size;

	if ((*made & 1) || !ecma_op_ordinary_object_is_extensible(prototype)) {
		return;
	}
	*made |= 1;
	for (size_t flag = 0; flag < REGEXP_FLAG_COUNT; flag++) {
		REGEXP_OWNED name = regexp_flag_name(flag);

		if (regexp_flag_names[flag] != 0 ||
		    ecma_find_named_property(prototype, ecma_get_string_from_value(name)) != NULL) {
			continue;
		}

		ecma_object_t *getter = ecma_op_create_native_handler(
			regexp_flag_getters[flag], sizeof(ecma_extended_object_t));
		ecma_built_in_props_t *routine = &((ecma_extended_object_t *)getter)->u.built_in;
		ecma_value_t getter_name;

		routine->id = ECMA_BUILTIN_ID_REGEXP_PROTOTYPE;
		routine->u2.routine_flags =
			ECMA_BUILTIN_ROUTINE_GETTER | ECMA_BUILTIN_ROUTINE_NAME_INITIALIZED;
		getter_name = regexp_name(regexp_newer_getter(flag));
		ecma_create_named_data_property(getter,
						ecma_get_magic_string(LIT_MAGIC_STRING_NAME),
						ECMA_PROPERTY_FLAG_CONFIGURABLE, NULL)
			->value = getter_name;
		ecma_create_named_accessor_property(prototype, ecma_get_string_from_value(name),
						    getter, NULL, ECMA_PROPERTY_FLAG_CONFIGURABLE,
						    NULL);
		ecma_deref_object(getter);
	}
}

/* The getter `flags`. */
static ecma_value_t regexp_flags(ecma_value_t regexp)
{
	unsigned int flags = 0;

	if (regexp_is_plain(regexp)) {
		return regexp_letters_for(regexp_code_of(regexp)->header.status_flags);
	}
	for (size_t i = 0; i < REGEXP_FLAG_COUNT; i++) {
		REGEXP_OWNED value = REGEXP_TRY(regexp_get_named(regexp, regexp_flag_name(i)));

		if (ecma_op_to_boolean(value)) {
			flags |= regexp_flag_bits[i];
		}
	}
	return regexp_letters_for(flags);
}

/* EscapeRegExpPattern: what would mean the same between two slashes. */
static ecma_value_t regexp_source(const re_compiled_code_t *code)
{
	if (code == NULL || code->source == ecma_make_magic_string_value(LIT_MAGIC_STRING__EMPTY)) {
		return ecma_make_magic_string_value(LIT_MAGIC_STRING_EMPTY_NON_CAPTURE_GROUP);
	}

	ecma_stringbuilder_t builder = ecma_stringbuilder_create();
	struct regexp_text text;
	bool is_in_set = false, is_escaped = false;

	regexp_read_text(&text, code->source);
	for (const uint8_t *next = text.bytes; next < text.bytes + text.size;) {
		ecma_char_t c = lit_cesu8_read_next(&next);
		const char *escape = c == '\n'                ? "\\n"
				     : c == '\r'              ? "\\r"
				     : c == 0x2028            ? "\\u2028"
				     : c == 0x2029            ? "\\u2029"
				     : c == '/' && !is_in_set ? "\\/"
							      : NULL;

		if (escape != NULL) {
			regexp_append(&builder, regexp_name(escape + is_escaped));
		} else {
			ecma_stringbuilder_append_char(&builder, c);
		}
		if (!is_escaped && (c == '[' || c == ']')) {
			is_in_set = c == '[';
		}
		is_escaped = !is_escaped && c == '\\';
	}
	return regexp_finish(&builder, ECMA_VALUE_EMPTY);
}

static ecma_value_t regexp_as_literal(ecma_value_t regexp)
{
	ecma_stringbuilder_t builder = ecma_stringbuilder_create();

	ecma_stringbuilder_append_byte(&builder, '/');

	ecma_value_t status = regexp_append(&builder, regexp_get(regexp, LIT_MAGIC_STRING_SOURCE));

	if (!ECMA_IS_VALUE_ERROR(status)) {
		ecma_stringbuilder_append_byte(&builder, '/');
		status = regexp_append(&builder, regexp_get(regexp, LIT_MAGIC_STRING_FLAGS));
	}
	return regexp_finish(&builder, status);
}

#if JERRY_BUILTIN_ANNEXB
static ecma_value_t regexp_recompile(ecma_value_t regexp, ecma_value_t pattern, ecma_value_t flags)
{
	ecma_object_t *object = ecma_get_object_from_value(regexp);
	re_compiled_code_t *code = regexp_code_of(pattern);

	if (regexp_code_of(regexp) == NULL) {
		return ecma_raise_type_error(ECMA_ERR_ARGUMENT_THIS_NOT_REG_EXP);
	}
	if (code != NULL && !ecma_is_value_undefined(flags)) {
		return ecma_raise_type_error(ECMA_ERR_INVALID_ARGUMENT);
	}
	REGEXP_TRY(code != NULL ? ecma_op_create_regexp_from_bytecode(object, code)
				: ecma_op_create_regexp_from_pattern(object, pattern, flags));
	REGEXP_TRY(regexp_set_last_index(regexp, REGEXP_ZERO));
	return ecma_copy_value(regexp);
}
#endif

/* The methods whose first argument is the string to search. */
static ecma_value_t regexp_call_with_string(uint8_t routine, ecma_value_t this,
					    const ecma_value_t *arguments)
{
	REGEXP_OWNED string = REGEXP_TRY(regexp_to_string(arguments[0]));

	switch (routine) {
	case REGEXP_ROUTINE(EXEC):
		return regexp_builtin_exec(this, string, REGEXP_WANT_ARRAY);
	case REGEXP_ROUTINE(SYMBOL_MATCH):
		return regexp_match(this, string);
	case REGEXP_ROUTINE(SYMBOL_MATCH_ALL):
		return regexp_match_all(this, string);
	case REGEXP_ROUTINE(SYMBOL_REPLACE):
		return regexp_replace(this, string, arguments[1]);
	case REGEXP_ROUTINE(SYMBOL_SEARCH):
		return regexp_search(this, string);
	case REGEXP_ROUTINE(SYMBOL_SPLIT):
		return regexp_split(this, string, arguments[1]);
	default: {
		REGEXP_OWNED match = REGEXP_TRY(regexp_exec(this, string, REGEXP_WANT_INDEX));

		return ecma_make_boolean_value(!ecma_is_value_null(match));
	}
	}
}

/* The engine pads the arguments to three. */
ecma_value_t ecma_builtin_regexp_prototype_dispatch_routine(uint8_t routine, ecma_value_t this,
							    const ecma_value_t arguments[],
							    uint32_t count)
{
	const re_compiled_code_t *code = regexp_code_of(this);

	if (!ecma_is_value_object(this) || (routine == REGEXP_ROUTINE(EXEC) && code == NULL)) {
		return ecma_raise_type_error(ECMA_ERR_ARGUMENT_THIS_NOT_REG_EXP);
	}
	switch (routine) {
#if JERRY_BUILTIN_ANNEXB
	case REGEXP_ROUTINE(COMPILE):
		return regexp_recompile(this, arguments[0], arguments[1]);
#endif
	case REGEXP_ROUTINE(TO_STRING):
		return regexp_as_literal(this);
	case REGEXP_ROUTINE(GET_FLAGS):
		return regexp_flags(this);
	case REGEXP_ROUTINE(EXEC):
	case REGEXP_ROUTINE(TEST):
	case REGEXP_ROUTINE(SYMBOL_SEARCH)... REGEXP_ROUTINE(SYMBOL_MATCH_ALL):
		return regexp_call_with_string(routine, this, arguments);
	}
	if (code == NULL &&
	    this != ecma_make_object_value(ecma_builtin_get(ECMA_BUILTIN_ID_REGEXP_PROTOTYPE))) {
		return ecma_raise_type_error(ECMA_ERR_ARGUMENT_THIS_NOT_REG_EXP);
	}
	for (size_t i = 0; i < REGEXP_FLAG_COUNT; i++) {
		if (routine == regexp_flag_getters[i]) {
			return code == NULL ? ECMA_VALUE_UNDEFINED
					    : ecma_make_boolean_value(code->header.status_flags &
								      regexp_flag_bits[i]);
		}
	}
	return regexp_source(code);
}
