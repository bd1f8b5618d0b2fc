/* SPDX-License-Identifier: Apache-2.0 */

/*
 * Local time in the zone of require('time'), for dates.c. The engine's own hook does not say
 * whether it is given a local time, and some of its callers pass the wrong kind, or do not ask at
 * all.
 */

/* In rust/services/time: the milliseconds by which local time is ahead. */
int32_t gust_rust_zone_offset(const double *time, bool is_local);

static int32_t offset_at(ecma_number_t time)
{
	return gust_rust_zone_offset(&time, false);
}

static ecma_number_t utc_of(ecma_number_t local)
{
	return local - gust_rust_zone_offset(&local, true);
}

#define DAY_FORMAT  "$W $M $D $Y"
#define TIME_FORMAT "$h:$m:$s GMT"

/* With the time of day, and with the day before that if `has_day`. */
static ecma_value_t text_with_zone(ecma_number_t time, bool has_day)
{
	char format[] = DAY_FORMAT " " TIME_FORMAT "+0000";
	char *digit = &format[sizeof(format) - 2];
	int32_t offset = offset_at(time);
	int32_t minutes = (offset < 0 ? -offset : offset) / ECMA_DATE_MS_PER_MINUTE;

	digit[-4] = offset < 0 ? '-' : '+';
	for (int32_t rest = minutes / 60 * 100 + minutes % 60; rest > 0; rest /= 10) {
		*digit-- += rest % 10;
	}
	return ecma_date_to_string_format(time + offset, &format[has_day ? 0 : sizeof(DAY_FORMAT)]);
}

/* dates.c is the last file to use any of these. */
#define ecma_date_local_time_zone_adjustment(time) offset_at(time)
#define ecma_date_utc(local)                       utc_of(local)
#define ecma_date_value_to_string(time)            text_with_zone(time, true)
#define ecma_date_value_to_time_string(time)       text_with_zone(time, false)
#define ecma_date_value_to_date_string(time)                                                       \
	ecma_date_to_string_format((time) + offset_at(time), DAY_FORMAT)
