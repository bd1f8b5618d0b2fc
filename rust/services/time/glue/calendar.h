/* SPDX-License-Identifier: Apache-2.0 */

/* The real-time clock and the board's RTC; ../src/driver.rs says what each call does. */

#ifndef GUST_CALENDAR_H
#define GUST_CALENDAR_H

#include <stdbool.h>
#include <stdint.h>

/* In milliseconds since 1970. */
int64_t gust_calendar_now(void);
void gust_calendar_set(int64_t time);

/* In seconds. Both give a negative errno on failure, and -ENODEV if the board has no RTC. */
int gust_rtc_read(int64_t *time);
int gust_rtc_write(int64_t time);

/* These three are only on the emulated board. */
void gust_calendar_unset(void);
void gust_rtc_drain(void);
void gust_rtc_break(bool is_broken);

/* This is in Rust. */
void gust_rust_restore_calendar(void);

#endif /* GUST_CALENDAR_H */
