/* SPDX-License-Identifier: Apache-2.0 */

/* Date.parse from rust/conversions, and setters that take their steps in the standard's order. */

#if JERRY_BUILTIN_DATE

#include "rust/dates.h"

#ifdef CONFIG_GUST_TIME
#include "zones.h"
#endif

static ecma_number_t time_of_text(ecma_string_t *string)
{
	double time;

	ECMA_STRING_TO_UTF8_STRING(string, text, size);
	bool is_local = gust_date_read(text, size, &time);

	ECMA_FINALIZE_UTF8_STRING(text, size);
#ifdef CONFIG_GUST_TIME
	time = is_local ? ecma_date_time_clip(utc_of(time)) : time;
#endif
	return time;
}

/*
 * The engine's parser is static, so its definition and its two calls share a file. The first token
 * after the parenthesis tells them apart, and any other use fails to compile.
 */
#define ecma_builtin_date_parse(first) DATE_PARSE_##first)
#define DATE_PARSE_ecma_string_t       engine_time_of_text(ecma_string_t
#define DATE_PARSE_prim_str_p          time_of_text(prim_str_p
#define DATE_PARSE_str_p               time_of_text(str_p
#include "ecma-builtin-date.c"
#undef ecma_builtin_date_parse
REPLACES(time_of_text);

#define ecma_builtin_date_prototype_dispatch_routine                                               \
	engine_ecma_builtin_date_prototype_dispatch_routine
#include "ecma-builtin-date-prototype.c"
#undef ecma_builtin_date_prototype_dispatch_routine
REPLACES(ecma_builtin_date_prototype_dispatch_routine);

/*
 * A setter starts from the time that the date had before its arguments were converted, which can
 * change the date. So the engine's is given a copy, which no script can reach.
 */
ecma_value_t ecma_builtin_date_prototype_dispatch_routine(uint8_t method, ecma_value_t receiver,
							  const ecma_value_t arguments[],
							  uint32_t count)
{
	if (method > ECMA_DATE_PROTOTYPE_SET_UTC_MILLISECONDS || !ecma_is_value_object(receiver) ||
	    !ecma_object_class_is(ecma_get_object_from_value(receiver), ECMA_OBJECT_CLASS_DATE)) {
		return engine_ecma_builtin_date_prototype_dispatch_routine(method, receiver,
									   arguments, count);
	}

	ecma_date_object_t *date = (ecma_date_object_t *)ecma_get_object_from_value(receiver);

#ifdef CONFIG_GUST_TIME
	/* The offset that it remembers may be another zone's. */
	date->header.u.cls.u1.date_flags = ECMA_DATE_TZA_NONE;
	if (method == ECMA_DATE_PROTOTYPE_GET_UTC_TIMEZONE_OFFSET) {
		ecma_number_t local = date->date_value + offset_at(date->date_value);

		return ecma_make_number_value((date->date_value - local) / ECMA_DATE_MS_PER_MINUTE);
	}
#endif
	if (method < ECMA_DATE_PROTOTYPE_SET_FULL_YEAR) {
		return engine_ecma_builtin_date_prototype_dispatch_routine(method, receiver,
									   arguments, count);
	}

	ecma_date_object_t copy = *date;
	/* Only a year can make an invalid date valid. The other setters leave it alone. */
	bool stores =
		!ecma_number_is_nan(copy.date_value) || method < ECMA_DATE_PROTOTYPE_SET_MONTH;
	ecma_value_t result = ecma_builtin_date_prototype_dispatch_set(
		method, (ecma_object_t *)&copy, arguments, count);

	if (stores && !ECMA_IS_VALUE_ERROR(result)) {
		date->date_value = copy.date_value;
	}
	return result;
}

#endif /* JERRY_BUILTIN_DATE */
