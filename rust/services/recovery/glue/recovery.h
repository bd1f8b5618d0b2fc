/* SPDX-License-Identifier: Apache-2.0 */

/* Recovery's thread, timer and storage, for the port-zephyr crate. */

#ifndef GUST_RECOVERY_H
#define GUST_RECOVERY_H

#include <stddef.h>
#include <stdint.h>

#define GUST_RECORD_SIZE 1160

/* The record of endings. A reset leaves it as it was, and a loss of power leaves anything. */
extern uint8_t gust_record[GUST_RECORD_SIZE];

/* Gives the thread something to look at. It may be called from anywhere. */
void gust_recovery_notify(void);

/* Waits for that, for ever if the time is negative. */
void gust_recovery_wait(int32_t millis);

/* Has gust_rust_check_turn() called from an interrupt after this long, or with 0 never. */
void gust_turn_timer_set(uint32_t millis);

/* Gives how many bytes the record's file has there, or -1 if the volume cannot be used. */
int gust_record_file_read(size_t offset, uint8_t *into, size_t size);

/* Replaces that file in one step. Gives a negative number on failure. */
int gust_record_file_write(const uint8_t *bytes, size_t size);

/* These are in Rust. */
void gust_rust_supervise(void);
void gust_rust_check_turn(void);

/* Brings the record and its file up to date with each other, as far as is due. */
void gust_rust_keep_record(void);

#endif /* GUST_RECOVERY_H */
