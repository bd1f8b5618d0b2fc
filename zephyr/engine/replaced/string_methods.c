/* SPDX-License-Identifier: Apache-2.0 */

/* JerryScript's String.prototype, with the corrections that are not for regular expressions. */

/* match, replace, search and split look for a method of their argument only if it is an object. */
#define ecma_is_value_null(value)                                                                  \
	(IS_WRITTEN(value, "regexp_arg") || IS_WRITTEN(value, "regexp_value") ||                   \
			 IS_WRITTEN(value, "search_value") || IS_WRITTEN(value, "separator_value") \
		 ? !ecma_is_value_object(value)                                                    \
		 : ecma_is_value_null(value))

/* The count of repeat() must not wrap around. The engine takes -1 for too many. */
#define ecma_number_to_int32(count) ((count) > INT32_MAX ? -1 : ecma_number_to_int32(count))

/* Nor must the start of substr(). */
static ecma_value_t to_bounded_integer(ecma_value_t value, ecma_number_t *integer)
{
	ecma_value_t result = ecma_op_to_integer(value, integer);

	if (!ECMA_IS_VALUE_ERROR(result) && *integer > INT32_MAX) {
		*integer = INT32_MAX;
	}
	return result;
}
#define ecma_op_to_integer(value, integer)                                                         \
	(IS_IN(ecma_builtin_string_prototype_object_substr) ? to_bounded_integer                   \
							    : ecma_op_to_integer)(value, integer)

#if JERRY_UNICODE_CASE_CONVERSION
#define CAPITAL_SIGMA 0x3a3
#define FINAL_SIGMA   0x3c2

/*
 * The engine has no table of Unicode's Case_Ignorable. This is its punctuation, its modifiers, the
 * common format characters, and what can continue a name but not start one, which is mostly marks.
 */
static bool is_case_ignorable(lit_code_point_t point)
{
	static const uint16_t ranges[][2] = {
		{'\'', '\''},     {'.', '.'},       {':', ':'},       {'^', '^'},
		{'`', '`'},       {0xa8, 0xa8},     {0xad, 0xad},     {0xaf, 0xaf},
		{0xb4, 0xb4},     {0xb7, 0xb8},     {0x2b0, 0x36f},   {0x384, 0x385},
		{0x180e, 0x180e}, {0x200b, 0x200f}, {0x2018, 0x2019}, {0x2024, 0x2024},
	};

	for (size_t i = 0; i < sizeof(ranges) / sizeof(ranges[0]); i++) {
		if (point >= ranges[i][0] && point <= ranges[i][1]) {
			return true;
		}
	}
	return point > 0x7f && lit_code_point_is_identifier_part(point) &&
	       !lit_code_point_is_identifier_start(point);
}

/* The mathematical alphabets have both cases, but no mapping between them. */
static bool is_cased(lit_code_point_t point)
{
	return lit_char_to_lower_case(point, NULL) != point ||
	       lit_char_to_upper_case(point, NULL) != point ||
	       (point >= 0x1d400 && point <= 0x1d7cb);
}

/* Whether the nearest character that counts, going from `at` towards `limit`, is cased. */
static bool is_next_to_cased(const lit_utf8_byte_t *at, const lit_utf8_byte_t *limit)
{
	bool is_forward = at < limit;
	ecma_char_t (*read)(const lit_utf8_byte_t **) =
		is_forward ? lit_cesu8_read_next : lit_cesu8_read_prev;

	while (at != limit) {
		lit_code_point_t point = read(&at);

		if (point >= LIT_UTF16_HIGH_SURROGATE_MIN && point <= LIT_UTF16_LOW_SURROGATE_MAX &&
		    at != limit) {
			ecma_char_t other = read(&at);
			ecma_char_t high = is_forward ? point : other;
			ecma_char_t low = is_forward ? other : point;

			if (!lit_is_code_point_utf16_high_surrogate(high) ||
			    !lit_is_code_point_utf16_low_surrogate(low)) {
				return false;
			}
			point = lit_convert_surrogate_pair_to_code_point(high, low);
		}
		if (!is_case_ignorable(point)) {
			return is_cased(point);
		}
	}
	return false;
}

/* A sigma that ends a word has a form of its own. It takes the two bytes before input_curr_p. */
#define lit_char_to_lower_case(point, builder)                                                     \
	lit_char_to_lower_case(                                                                    \
		(point) == CAPITAL_SIGMA && is_next_to_cased(input_curr_p - 2, input_start_p) &&   \
				!is_next_to_cased(input_curr_p, input_str_end_p)                   \
			? FINAL_SIGMA                                                              \
			: (point),                                                                 \
		builder)
#endif

#include "ecma-builtin-string-prototype.c"
#undef lit_char_to_lower_case
#undef ecma_op_to_integer
#undef ecma_number_to_int32
#undef ecma_is_value_null

#if JERRY_BUILTIN_ANNEXB
STILL_HAS(ecma_builtin_string_prototype_object_substr);
#endif
