/* SPDX-License-Identifier: Apache-2.0 */

/* The parts of Zephyr that are macros or static definitions, for port-zephyr. See kernel/. */

#ifndef GUST_KERNEL_H
#define GUST_KERNEL_H

#include <zephyr/kernel.h>

/* The thread of the current or latest run. */
extern struct k_thread gust_thread;
/*
 * Given whenever the script thread has something to look at. It is not the zephyr crate's
 * Semaphore, whose address k_poll() could not have.
 */
extern struct k_sem gust_wakeup;

extern const char gust_os_name[];

/* Starts gust_thread, which must not be running, at gust_thread_main(). */
void gust_thread_create(void);

/* Empties the native heap, and returns it. */
struct sys_heap *gust_heap_reset(void);

/* Microseconds since boot, from the finest clock that does not wrap. */
uint64_t gust_clock_now(void);

/* Whether anyone has set Zephyr's real-time clock since the reset. */
bool gust_calendar_is_set(void);

/* A time-out for `micros` after `now`, and about as little more as the tick allows. */
k_timeout_t gust_timeout_after(uint64_t now, uint64_t micros);

/* Waits that long for gust_wakeup. */
void gust_wait_for(uint64_t now, uint64_t micros);

/* On native_sim, lets time pass as if script code had been running. */
void gust_account_for_work(void);

/* A time-out in milliseconds, where a negative one is forever. */
int gust_thread_join(int32_t millis);

/*
 * Error numbers differ between C libraries, and Rust is bound against headers that only stand in
 * for the real one. So these convert from a driver's result to the hal's `Errno`, and list the
 * numbers that the C API returns.
 */
uint8_t gust_portable_errno(int result);

extern const struct gust_errors {
	int busy, deadlock, exists, invalid, no_buffers, no_entry, no_space, not_connected,
		try_again;
} gust_errors;

void gust_console_write(bool is_error, const uint8_t *text, size_t length);

enum gust_log_level { GUST_LOG_ERROR, GUST_LOG_WARNING, GUST_LOG_INFO, GUST_LOG_DEBUG };

/* Only with a CONFIG_GUST_LOG_LEVEL above 0. The text is copied if it is not written at once. */
void gust_log(enum gust_log_level level, const char *text);

/* These are in Rust. */
int gust_rust_start_logging(void);
void gust_thread_main(void);
FUNC_NORETURN void gust_engine_failed(bool is_out_of_memory, uint32_t code);
void gust_rust_panicked(void);

#endif /* GUST_KERNEL_H */
