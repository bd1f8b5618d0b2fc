/* SPDX-License-Identifier: Apache-2.0 */

/* Numbers to text and back, which JerryScript only approximates. rust/conversions does the work. */

#include "rust/numbers.h"

#define ecma_number_to_utf8_string          engine_ecma_number_to_utf8_string
#define ecma_utf8_string_to_number          engine_ecma_utf8_string_to_number
#define ecma_utf8_string_to_number_by_radix engine_ecma_utf8_string_to_number_by_radix
#include "ecma-helpers-conversion.c"
#undef ecma_number_to_utf8_string
#undef ecma_utf8_string_to_number
#undef ecma_utf8_string_to_number_by_radix
REPLACES(ecma_number_to_utf8_string);
REPLACES(ecma_utf8_string_to_number);
REPLACES(ecma_utf8_string_to_number_by_radix);

#define ecma_number_parse_float engine_ecma_number_parse_float
#define ecma_number_parse_int   engine_ecma_number_parse_int
#define ecma_number_remainder   engine_ecma_number_remainder
#include "ecma-helpers-number.c"
#undef ecma_number_parse_float
#undef ecma_number_parse_int
#undef ecma_number_remainder
REPLACES(ecma_number_parse_float);
REPLACES(ecma_number_parse_int);
REPLACES(ecma_number_remainder);

#define ecma_builtin_number_prototype_dispatch_routine                                             \
	engine_ecma_builtin_number_prototype_dispatch_routine
#include "ecma-builtin-number-prototype.c"
#undef ecma_builtin_number_prototype_dispatch_routine
REPLACES(ecma_builtin_number_prototype_dispatch_routine);

#if JERRY_BUILTIN_BIGINT
/* The engine's own takes some values that are just over halfway between two doubles for ties. */
static ecma_value_t number_of_bigint(ecma_value_t value)
{
	double number = 0;

	if (value != ECMA_BIGINT_ZERO) {
		ecma_extended_primitive_t *big = ecma_get_extended_primitive_from_value(value);

		gust_number_from_limbs(ECMA_BIGINT_GET_DIGITS(big, 0),
				       ECMA_BIGINT_GET_SIZE(big) / sizeof(uint32_t), &number);
		if (big->u.bigint_sign_and_size & ECMA_BIGINT_SIGN) {
			number = -number;
		}
	}
	return ecma_make_number_value(number);
}
_Static_assert(sizeof(ecma_bigint_digit_t) == sizeof(uint32_t), "a BigInt's limbs have changed");
#endif

enum { BEFORE_NUMBER_CONSTRUCTOR = __COUNTER__ };
#define ecma_bigint_to_number(value) ((void)__COUNTER__, number_of_bigint(value))
#include "ecma-builtin-number.c"
#undef ecma_bigint_to_number
_Static_assert(!JERRY_BUILTIN_BIGINT || __COUNTER__ > BEFORE_NUMBER_CONSTRUCTOR + 1,
	       "number_of_bigint no longer replaces the engine's");

/* The engine divides and multiplies back, which rounds twice: 1e20 % 3 was 0. */
ecma_number_t ecma_number_remainder(ecma_number_t dividend, ecma_number_t divisor)
{
	return fmod(dividend, divisor);
}

lit_utf8_size_t ecma_number_to_utf8_string(ecma_number_t number, lit_utf8_byte_t *buffer,
					   lit_utf8_size_t capacity)
{
	return gust_number_write(&number, GustToString, 10, buffer, capacity);
}

/* Most numbers have no white space to trim, which their two ends show. */
static void trim_number(const lit_utf8_byte_t **text, lit_utf8_size_t *size)
{
	if (*size > 0 && ((int8_t)(*text)[0] <= ' ' || (int8_t)(*text)[*size - 1] <= ' ')) {
		ecma_string_trim_helper(text, size);
	}
}

static ecma_number_t read_number(const lit_utf8_byte_t *text, lit_utf8_size_t size,
				 GustNumberSyntax syntax)
{
	double number;

	trim_number(&text, &size);
	gust_number_read(text, size, syntax, &number);
	return number;
}

ecma_number_t ecma_utf8_string_to_number(const lit_utf8_byte_t *text, lit_utf8_size_t size,
					 uint32_t options)
{
	bool is_literal = options & ECMA_CONVERSION_ALLOW_UNDERSCORE;

	return read_number(text, size, is_literal ? GustNumericLiteral : GustNumericString);
}

/* The lexer calls this for octal literals, both 0o17 and 017. Only the first may have separators.
 */
ecma_number_t ecma_utf8_string_to_number_by_radix(const lit_utf8_byte_t *text,
						  const lit_utf8_size_t size, uint32_t radix,
						  uint32_t options)
{
	double number;

	if (!lit_char_is_decimal_digit(text[1])) {
		return ecma_utf8_string_to_number(text, size, options);
	}
	gust_number_read_int(text, size, radix, &number);
	return number;
}

ecma_value_t ecma_number_parse_float(const lit_utf8_byte_t *text, lit_utf8_size_t size)
{
	return ecma_make_number_value(read_number(text, size, GustLeadingDecimal));
}

ecma_value_t ecma_number_parse_int(const lit_utf8_byte_t *text, lit_utf8_size_t size,
				   ecma_value_t radix)
{
	double number = 0;

	if (!ecma_is_value_undefined(radix) &&
	    ECMA_IS_VALUE_ERROR(ecma_op_to_number(radix, &number))) {
		return ECMA_VALUE_ERROR;
	}
	trim_number(&text, &size);
	gust_number_read_int(text, size, ecma_number_to_int32(number), &number);
	return ecma_make_number_value(number);
}

/* Only a very large or small number in a small base needs a second, longer try. */
static ecma_value_t text_of_number(double number, GustNumberStyle style, uint8_t argument)
{
	lit_utf8_byte_t text[ECMA_MAX_CHARS_IN_STRINGIFIED_NUMBER];
	size_t size = gust_number_write(&number, style, argument, text, sizeof(text));
	lit_utf8_byte_t *whole = size <= sizeof(text) ? text : jmem_heap_alloc_block(size);

	if (whole != text) {
		gust_number_write(&number, style, argument, whole, size);
	}

	ecma_string_t *string = ecma_new_ecma_string_from_utf8(whole, size);

	if (whole != text) {
		jmem_heap_free_block(whole, size);
	}
	return ecma_make_string_value(string);
}

ecma_value_t ecma_builtin_number_prototype_dispatch_routine(uint8_t method, ecma_value_t receiver,
							    const ecma_value_t arguments[],
							    uint32_t count)
{
	ecma_value_t value = ecma_builtin_number_prototype_object_value_of(receiver);

	if (ECMA_IS_VALUE_ERROR(value) || method == ECMA_NUMBER_PROTOTYPE_VALUE_OF) {
		return ECMA_IS_VALUE_ERROR(value) ? value : ecma_copy_value(value);
	}

	double number = ecma_get_number_from_value(value);
	bool is_given = count > 0 && !ecma_is_value_undefined(arguments[0]) &&
			method != ECMA_NUMBER_PROTOTYPE_TO_LOCALE_STRING;
	int digits = 0;

	if (is_given && ecma_is_value_integer_number(arguments[0])) {
		digits = ecma_get_integer_from_value(arguments[0]);
	} else if (is_given) {
		double argument;

		if (ECMA_IS_VALUE_ERROR(ecma_op_to_integer(arguments[0], &argument))) {
			return ECMA_VALUE_ERROR;
		}
		digits = fabs(argument) <= 100 ? (int)argument : -1;
	}

	ecma_error_msg_t complaint = ECMA_ERR_FRACTION_DIGITS_OUT_OF_RANGE;
	GustNumberStyle style = GustToString;
	bool is_allowed = digits >= 0 && digits <= 100;

	if (method == ECMA_NUMBER_PROTOTYPE_TO_FIXED) {
		style = GustToFixed;
	} else if (method == ECMA_NUMBER_PROTOTYPE_TO_EXPONENTIAL) {
		style = is_given ? GustToExponential : GustToShortestExponential;
		is_allowed |= !ecma_number_is_finite(number);
	} else if (!is_given) {
		return ecma_make_string_value(ecma_new_ecma_string_from_number(number));
	} else if (method == ECMA_NUMBER_PROTOTYPE_TO_PRECISION) {
		style = GustToPrecision;
		is_allowed = (is_allowed && digits >= 1) || !ecma_number_is_finite(number);
		complaint = ECMA_ERR_PRECISION_DIGITS_MUST_BE_BETWEEN_IN_RANGE;
	} else {
		is_allowed = digits >= 2 && digits <= 36;
		complaint = ECMA_ERR_RADIX_IS_OUT_OF_RANGE;
	}
	return is_allowed ? text_of_number(number, style, digits)
			  : ecma_raise_range_error(complaint);
}
