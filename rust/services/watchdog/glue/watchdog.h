/* SPDX-License-Identifier: Apache-2.0 */

/* The board's watchdog and a timer, for the port-zephyr crate. Failures are negative errnos. */

#ifndef GUST_WATCHDOG_H
#define GUST_WATCHDOG_H

#include <stdint.h>

/* Gives -EINVAL for a period that the hardware does not have. */
int gust_watchdog_start(uint32_t period_ms);
int gust_watchdog_stop(void);

/* These two may be called from anywhere, once it has been started. */
void gust_watchdog_feed(void);
/* Has gust_rust_tend_watchdog() called from an interrupt after this long, or with 0 never. */
void gust_watchdog_timer_set(uint32_t millis);

/* This is in Rust. */
void gust_rust_tend_watchdog(void);

#endif /* GUST_WATCHDOG_H */
