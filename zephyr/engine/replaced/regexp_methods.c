/* SPDX-License-Identifier: Apache-2.0 */

/* What String's match, matchAll, replace, search and split do with a regular expression. */

#include "ecma-iterator-object.h"

/* ToString of `flags`. */
static ecma_value_t regexp_get_letters(ecma_value_t regexp)
{
	return regexp_into_string(regexp_get(regexp, LIT_MAGIC_STRING_FLAGS));
}

/* The bits for those letters, as an integer. */
static ecma_value_t regexp_get_flags(ecma_value_t regexp)
{
	if (regexp_is_plain(regexp)) {
		return ecma_make_integer_value(regexp_code_of(regexp)->header.status_flags);
	}

	REGEXP_OWNED letters = REGEXP_TRY(regexp_get_letters(regexp));

	return ecma_make_integer_value(regexp_flags_in(letters));
}

static __attribute__((noinline)) ecma_value_t regexp_get_item(ecma_value_t object, uint32_t index)
{
	return ecma_op_object_get_by_index(ecma_get_object_from_value(object), index);
}

/* Returns the text of a match of a global search, and if that is empty moves lastIndex on. */
static ecma_value_t regexp_pass_match(ecma_value_t regexp, ecma_value_t string, ecma_value_t match,
				      unsigned int flags)
{
	ecma_value_t text = regexp_into_string(
		ecma_is_value_object(match) ? regexp_get_item(match, 0) : ecma_copy_value(match));

	if (text == ecma_make_magic_string_value(LIT_MAGIC_STRING__EMPTY)) {
		ecma_length_t index;

		REGEXP_TRY(regexp_get_length(regexp, LIT_MAGIC_STRING_LASTINDEX_UL, &index));

		REGEXP_OWNED next = ecma_make_length_value(ecma_op_advance_string_index(
			ecma_get_string_from_value(string), index, flags & REGEXP_PAIRS));

		REGEXP_TRY(regexp_set_last_index(regexp, next));
	}
	return text;
}

/* An array of all the matches: each as `want` says. Without the flag `g`, of only the first. */
static ecma_value_t regexp_collect(ecma_value_t regexp, ecma_value_t string, unsigned int flags,
				   enum regexp_want want)
{
	REGEXP_OWNED matches = regexp_new_array();

	if (flags & REGEXP_GLOBAL) {
		REGEXP_TRY(regexp_set_last_index(regexp, REGEXP_ZERO));
	}
	do {
		REGEXP_OWNED match = REGEXP_TRY(regexp_exec(regexp, string, want));

		if (ecma_is_value_null(match)) {
			break;
		}

		REGEXP_OWNED text =
			flags & REGEXP_GLOBAL
				? REGEXP_TRY(regexp_pass_match(regexp, string, match, flags))
				: ECMA_VALUE_UNDEFINED;

		regexp_push(matches, ecma_copy_value(want == REGEXP_WANT_TEXT ? text : match));
		regexp_poll();
	} while (flags & REGEXP_GLOBAL);
	return ecma_copy_value(matches);
}

static ecma_value_t regexp_match(ecma_value_t regexp, ecma_value_t string)
{
	unsigned int flags = ecma_get_integer_from_value(REGEXP_TRY(regexp_get_flags(regexp)));

	if (!(flags & REGEXP_GLOBAL)) {
		return regexp_exec(regexp, string, REGEXP_WANT_ARRAY);
	}

	ecma_value_t matches = REGEXP_TRY(regexp_collect(regexp, string, flags, REGEXP_WANT_TEXT));

	if (ecma_array_get_length(ecma_get_object_from_value(matches)) == 0) {
		ecma_free_value(matches);
		return ECMA_VALUE_NULL;
	}
	return matches;
}

static ecma_value_t regexp_search(ecma_value_t regexp, ecma_value_t string)
{
	REGEXP_OWNED before = REGEXP_TRY(regexp_get(regexp, LIT_MAGIC_STRING_LASTINDEX_UL));

	if (!ecma_op_same_value(before, REGEXP_ZERO)) {
		REGEXP_TRY(regexp_set_last_index(regexp, REGEXP_ZERO));
	}

	REGEXP_OWNED match = REGEXP_TRY(regexp_exec(regexp, string, REGEXP_WANT_INDEX));
	REGEXP_OWNED after = REGEXP_TRY(regexp_get(regexp, LIT_MAGIC_STRING_LASTINDEX_UL));

	if (!ecma_op_same_value(before, after)) {
		REGEXP_TRY(regexp_set_last_index(regexp, before));
	}
	if (ecma_is_value_object(match)) {
		return regexp_get(match, LIT_MAGIC_STRING_INDEX);
	}
	return ecma_is_value_null(match) ? ecma_make_integer_value(-1) : match;
}

/* A copy by the species' constructor, with the flag `y` if `sticky`. Its flags go in `flags`. */
static ecma_value_t regexp_copy(ecma_value_t regexp, bool sticky, unsigned int *flags)
{
	REGEXP_OWNED constructor = REGEXP_TRY(ecma_op_species_constructor(
		ecma_get_object_from_value(regexp), ECMA_BUILTIN_ID_REGEXP));
	REGEXP_OWNED letters = REGEXP_TRY(regexp_get_letters(regexp));

	*flags = regexp_flags_in(letters);
	if (sticky && !(*flags & REGEXP_STICKY)) {
		letters = ecma_make_string_value(ecma_append_chars_to_string(
			ecma_get_string_from_value(letters), (const uint8_t *)"y", 1, 1));
	}

	ecma_object_t *function = ecma_get_object_from_value(constructor);

	return ecma_op_function_construct(function, function, (ecma_value_t[]){regexp, letters}, 2);
}

static ecma_value_t regexp_substring(ecma_value_t string, uint32_t start, uint32_t end)
{
	return ecma_make_string_value(
		ecma_string_substr(ecma_get_string_from_value(string), start, end));
}

/* How many items a match has. No real one comes near the limit. */
static ecma_value_t regexp_count_items(ecma_value_t match)
{
	return regexp_get_index(match, LIT_MAGIC_STRING_LENGTH, ECMA_INTEGER_NUMBER_MAX);
}

static ecma_value_t regexp_split(ecma_value_t regexp, ecma_value_t string, ecma_value_t most)
{
	unsigned int flags;
	REGEXP_OWNED splitter = REGEXP_TRY(regexp_copy(regexp, true, &flags));
	uint32_t limit = UINT32_MAX;

	if (!ecma_is_value_undefined(most)) {
		ecma_number_t number;

		REGEXP_TRY(ecma_op_to_number(most, &number));
		limit = ecma_number_to_uint32(number);
	}

	REGEXP_OWNED parts = regexp_new_array();
	uint32_t length = ecma_string_get_length(ecma_get_string_from_value(string));
	/* The standard tries each position in turn. If nobody can tell, one search does as well. */
	enum regexp_want want =
		regexp_is_plain(splitter) &&
				(regexp_code_of(splitter)->header.status_flags & REGEXP_STICKY)
			? REGEXP_WANT_NEXT
			: REGEXP_WANT_ARRAY;
	uint32_t start = 0, count = 0;

	if (length == 0 && limit != 0) {
		REGEXP_OWNED match = REGEXP_TRY(regexp_exec(splitter, string, REGEXP_WANT_INDEX));

		limit = ecma_is_value_null(match);
	}
	for (uint32_t at = 0; at < length && count < limit;) {
		REGEXP_TRY(regexp_set_last_index(splitter, ecma_make_integer_value(at)));

		REGEXP_OWNED match = REGEXP_TRY(regexp_exec(splitter, string, want));
		uint32_t end = start;

		if (want == REGEXP_WANT_NEXT) {
			at = ecma_is_value_null(match) ? length
						       : ecma_get_integer_from_value(regexp_get(
								 match, LIT_MAGIC_STRING_INDEX));
		}
		if (at < length && !ecma_is_value_null(match)) {
			end = ecma_get_integer_from_value(REGEXP_TRY(
				regexp_get_index(splitter, LIT_MAGIC_STRING_LASTINDEX_UL, length)));
		}
		if (end == start) {
			at = ecma_op_advance_string_index(ecma_get_string_from_value(string), at,
							  flags & REGEXP_PAIRS);
			continue;
		}
		count = regexp_push(parts, regexp_substring(string, start, at));
		start = at = end;
		if (count < limit) {
			uint32_t items =
				ecma_get_integer_from_value(REGEXP_TRY(regexp_count_items(match)));

			for (uint32_t i = 1; i < items && count < limit; i++) {
				count = regexp_push(parts, REGEXP_TRY(regexp_get_item(match, i)));
			}
		}
	}
	if (count < limit) {
		regexp_push(parts, regexp_substring(string, start, length));
	}
	return ecma_copy_value(parts);
}

/* A replace under way. */
struct regexp_replacing {
	/* A function, or a string with `$` patterns. */
	ecma_value_t by;
	ecma_value_t string;
	ecma_stringbuilder_t result;
	/* For one match: its text, and what each group captured. */
	ecma_collection_t *captures;
	/* If that is left empty, this has them. A template can do without the strings. */
	const struct regexp_search *search;
	/* The offset up to which the text has been copied or replaced. */
	uint32_t done;
	struct regexp_text text;
};

static void regexp_append_between(struct regexp_replacing *replacing, uint32_t start, uint32_t end)
{
	if (start < end) {
		ecma_stringbuilder_append_raw(&replacing->result, replacing->text.bytes + start,
					      end - start);
	}
}

/* Appends a value as a string, and frees it. An error passes through. */
static ecma_value_t regexp_append(ecma_stringbuilder_t *builder, ecma_value_t value)
{
	REGEXP_OWNED string = REGEXP_TRY(regexp_into_string(value));

	ecma_stringbuilder_append(builder, ecma_get_string_from_value(string));
	return ECMA_VALUE_EMPTY;
}

/* The builder's string, unless `status` is an error. */
static ecma_value_t regexp_finish(ecma_stringbuilder_t *builder, ecma_value_t status)
{
	if (ECMA_IS_VALUE_ERROR(status)) {
		ecma_stringbuilder_destroy(builder);
		return status;
	}
	return ecma_make_string_value(ecma_stringbuilder_finalize(builder));
}

/* GetSubstitution, for the match between two offsets. */
static ecma_value_t regexp_substitute(struct regexp_replacing *replacing, uint32_t start,
				      uint32_t end, ecma_value_t groups)
{
	struct regexp_text template;

	regexp_read_text(&template, replacing->by);

	const uint8_t *next = template.bytes, *last = next + template.size, *copied = next;
	uint32_t listed = replacing->captures->item_count;
	uint32_t count = listed != 0 ? listed : replacing->search->code->captures_count;

	while (last - next >= 2) {
		const uint8_t *dollar = next++, *close;
		uint32_t group = *next - '0';
		ecma_value_t value = ECMA_VALUE_UNDEFINED;
		uint32_t from = 0, to = 0;

		if (*dollar != '$') {
			continue;
		}
		if (*next == '$') {
			dollar++;
		} else if (*next == '`') {
			to = start;
		} else if (*next == '\'') {
			from = end;
			to = replacing->text.size;
		} else if (*next == '<' && !ecma_is_value_undefined(groups) &&
			   (close = memchr(next, '>', last - next)) != NULL) {
			value = REGEXP_TRY(regexp_get_named(
				groups, regexp_string(next + 1, close - next - 1)));
			next = close;
		} else {
			if (group < 10 && last - next >= 2 && lit_char_is_decimal_digit(next[1]) &&
			    group * 10 + next[1] - '0' < count) {
				group = group * 10 + *++next - '0';
			} else if (group >= 10) {
				group = 0;
			}
			if (group == 0 ? *next != '&' : group >= count) {
				continue;
			}
			if (listed != 0) {
				value = ecma_copy_value(replacing->captures->buffer_p[group]);
			} else {
				from = replacing->search->rust.slots[2 * group];
				to = replacing->search->rust.slots[2 * group + 1];
			}
		}
		ecma_stringbuilder_append_raw(&replacing->result, copied, dollar - copied);
		copied = ++next;
		regexp_append_between(replacing, from, to);
		if (!ecma_is_value_undefined(value)) {
			REGEXP_TRY(regexp_append(&replacing->result, value));
		}
	}
	ecma_stringbuilder_append_raw(&replacing->result, copied, last - copied);
	return ECMA_VALUE_EMPTY;
}

/* Replaces the match between two offsets, once its captures are listed. It frees `groups`. */
static ecma_value_t regexp_replace_one(struct regexp_replacing *replacing, uint32_t start,
				       uint32_t end, ecma_value_t index, ecma_value_t given_groups)
{
	REGEXP_OWNED groups = REGEXP_TRY(given_groups);
	ecma_collection_t *captures = replacing->captures;

	regexp_append_between(replacing, replacing->done, start);

	lit_utf8_size_t size_before = ecma_stringbuilder_get_size(&replacing->result);

	if (ecma_is_value_string(replacing->by)) {
		REGEXP_OWNED object = ecma_is_value_undefined(groups)
					      ? groups
					      : REGEXP_TRY(ecma_op_to_object(groups));

		REGEXP_TRY(regexp_substitute(replacing, start, end, object));
	} else {
		ecma_collection_push_back(captures, index);
		ecma_collection_push_back(captures, ecma_copy_value(replacing->string));
		if (!ecma_is_value_undefined(groups)) {
			ecma_collection_push_back(captures, ecma_copy_value(groups));
		}
		REGEXP_TRY(regexp_append(
			&replacing->result,
			ecma_op_function_call(ecma_get_object_from_value(replacing->by),
					      ECMA_VALUE_UNDEFINED, captures->buffer_p,
					      captures->item_count)));
	}
	while (captures->item_count > 0) {
		ecma_free_value(captures->buffer_p[--captures->item_count]);
	}
	/* Only a script's own exec can go backwards, and such a match is left out. */
	if (start < replacing->done) {
		ecma_stringbuilder_revert(&replacing->result, size_before);
	} else {
		replacing->done = end;
	}
	return ECMA_VALUE_EMPTY;
}

/* The standard's way, which has every match as an array before it replaces the first. */
static ecma_value_t regexp_replace_by_exec(struct regexp_replacing *replacing, ecma_value_t regexp,
					   unsigned int flags)
{
	REGEXP_OWNED matches =
		REGEXP_TRY(regexp_collect(regexp, replacing->string, flags, REGEXP_WANT_ARRAY));

	for (uint32_t i = 0; i < ecma_array_get_length(ecma_get_object_from_value(matches)); i++) {
		REGEXP_OWNED match = regexp_get_item(matches, i);
		uint32_t items = ecma_get_integer_from_value(REGEXP_TRY(regexp_count_items(match)));
		ecma_value_t text = REGEXP_TRY(regexp_into_string(regexp_get_item(match, 0)));

		ecma_collection_push_back(replacing->captures, text);

		ecma_value_t index = REGEXP_TRY(
			regexp_get_index(match, LIT_MAGIC_STRING_INDEX, replacing->text.length));
		uint32_t start = ecma_get_integer_from_value(index);
		uint32_t end = start + ecma_string_get_length(ecma_get_string_from_value(text));

		for (uint32_t group = 1; group < items; group++) {
			ecma_value_t capture = regexp_get_item(match, group);

			ecma_collection_push_back(
				replacing->captures,
				ecma_is_value_undefined(capture)
					? capture
					: REGEXP_TRY(regexp_into_string(capture)));
		}
		REGEXP_TRY(regexp_replace_one(replacing, regexp_offset_of(&replacing->text, start),
					      regexp_offset_of(&replacing->text, end), index,
					      regexp_get_named(match, regexp_name("groups"))));
	}
	return ECMA_VALUE_EMPTY;
}

/* For a plain RegExp that starts at 0. It needs memory for only one match at a time. */
static ecma_value_t regexp_replace_directly(struct regexp_replacing *replacing,
					    struct regexp_search *search, unsigned int flags)
{
	const uint32_t *slots = search->rust.slots;
	size_t listed = ecma_is_value_string(replacing->by) ? 0 : search->code->captures_count;
	uint32_t offset = 0;

	while (REGEXP_TRY(regexp_find(search, offset, flags & REGEXP_STICKY)) == ECMA_VALUE_TRUE) {
		for (size_t i = 0; i < listed; i++) {
			ecma_collection_push_back(replacing->captures,
						  regexp_capture(search, i, false));
		}
		REGEXP_TRY(regexp_replace_one(replacing, slots[0], slots[1],
					      regexp_index_in(search, 0),
					      regexp_groups(search, ECMA_VALUE_UNDEFINED)));
		offset = slots[1];
		if (!(flags & REGEXP_GLOBAL) || slots[0] == search->text.size) {
			break;
		}
		if (slots[0] == offset) {
			offset = gust_regexp_after_character(&search->rust, offset);
		}
	}
	return ECMA_VALUE_EMPTY;
}

static ecma_value_t regexp_replace(ecma_value_t regexp, ecma_value_t string, ecma_value_t given_by)
{
	REGEXP_OWNED by = REGEXP_TRY(ecma_op_is_callable(given_by) ? ecma_copy_value(given_by)
								   : regexp_to_string(given_by));
	bool is_plain = regexp_is_plain(regexp);
	unsigned int flags =
		is_plain ? regexp_code_of(regexp)->header.status_flags
			 : ecma_get_integer_from_value(REGEXP_TRY(regexp_get_flags(regexp)));
	struct regexp_replacing replacing;
	struct regexp_search search;
	ecma_value_t status = ECMA_VALUE_ERROR;

	replacing.by = by;
	replacing.string = string;
	replacing.captures = ecma_new_collection();
	replacing.result = ecma_stringbuilder_create();
	replacing.search = &search;
	replacing.done = 0;
	regexp_read_text(&replacing.text, string);
	if (!is_plain || (flags & (REGEXP_GLOBAL | REGEXP_STICKY)) == REGEXP_STICKY) {
		status = regexp_replace_by_exec(&replacing, regexp, flags);
	} else if (regexp_begin_search(&search, regexp_code_of(regexp), string)) {
		if (flags & REGEXP_GLOBAL) {
			regexp_set_last_index(regexp, REGEXP_ZERO);
		}
		status = regexp_replace_directly(&replacing, &search, flags);
		regexp_end_search(&search);
	}
	ecma_collection_free(replacing.captures);
	if (!ECMA_IS_VALUE_ERROR(status)) {
		regexp_append_between(&replacing, replacing.done, replacing.text.size);
	}
	return regexp_finish(&replacing.result, status);
}

static ecma_value_t regexp_match_all(ecma_value_t regexp, ecma_value_t string)
{
	unsigned int flags;
	REGEXP_OWNED matcher = REGEXP_TRY(regexp_copy(regexp, false, &flags));
	ecma_length_t index;

	REGEXP_TRY(regexp_get_length(regexp, LIT_MAGIC_STRING_LASTINDEX_UL, &index));

	REGEXP_OWNED last_index = ecma_make_length_value(index);

	REGEXP_TRY(regexp_set_last_index(matcher, last_index));

	ecma_regexp_string_iterator_t *iterator = (void *)ecma_create_object(
		ecma_builtin_get(ECMA_BUILTIN_ID_REGEXP_STRING_ITERATOR_PROTOTYPE),
		sizeof(*iterator), ECMA_OBJECT_TYPE_CLASS);

	iterator->header.u.cls.type = ECMA_OBJECT_CLASS_REGEXP_STRING_ITERATOR;
	iterator->header.u.cls.u1.regexp_string_iterator_flags =
		(flags & REGEXP_GLOBAL) | (flags & REGEXP_PAIRS ? REGEXP_UNICODE : 0);
	iterator->iterating_regexp = matcher;
	iterator->iterated_string = ecma_copy_value(string);
	return ecma_make_object_value(&iterator->header.object);
}

#define ECMA_BUILTINS_INTERNAL
#include "ecma-builtins-internal.h"

#define BUILTIN_INC_HEADER_NAME "ecma-builtin-regexp-string-iterator-prototype.inc.h"
#define BUILTIN_UNDERSCORED_ID  regexp_string_iterator_prototype
#include "ecma-builtin-internal-routines-template.inc.h"

/* The `next` of what matchAll returns. Once it is done, its string is the empty value. */
static ecma_value_t ecma_builtin_regexp_string_iterator_prototype_object_next(ecma_value_t this)
{
	if (!ecma_is_value_object(this) ||
	    !ecma_object_class_is(ecma_get_object_from_value(this),
				  ECMA_OBJECT_CLASS_REGEXP_STRING_ITERATOR)) {
		return ecma_raise_type_error(ECMA_ERR_ARGUMENT_THIS_NOT_ITERATOR);
	}

	ecma_regexp_string_iterator_t *iterator = (void *)ecma_get_object_from_value(this);
	unsigned int flags = iterator->header.u.cls.u1.regexp_string_iterator_flags;
	ecma_value_t regexp = iterator->iterating_regexp;
	REGEXP_OWNED string = ecma_copy_value(iterator->iterated_string);
	REGEXP_OWNED match = ecma_is_value_empty(string)
				     ? ECMA_VALUE_NULL
				     : REGEXP_TRY(regexp_exec(regexp, string, REGEXP_WANT_ARRAY));
	bool is_done = ecma_is_value_null(match);

	if (is_done || !(flags & REGEXP_GLOBAL)) {
		ecma_free_value(iterator->iterated_string);
		iterator->iterated_string = ECMA_VALUE_EMPTY;
	} else {
		ecma_free_value(REGEXP_TRY(regexp_pass_match(regexp, string, match, flags)));
	}
	return ecma_create_iter_result_object(is_done ? ECMA_VALUE_UNDEFINED : match,
					      ecma_make_boolean_value(is_done));
}
