/* SPDX-License-Identifier: Apache-2.0 */

/* The PC's C library, for native_sim. host_bottom.c is built outside Zephyr, to reach it. */

#ifndef GUST_HOST_BOTTOM_H
#define GUST_HOST_BOTTOM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Writes to standard output or standard error, a line at a time. */
void gust_host_write(bool is_error, const uint8_t *text, size_t length);

/* A number that differs on each run. */
uint64_t gust_host_seed(void);

/* Makes SIGINT and SIGTERM end the process at once, even if simulated time has stopped. */
void gust_host_default_signals(void);

/*
 * The terminal at the far end of the emulated serial port. It is standard input and output, until a
 * pseudo-terminal is opened, whose name goes to standard error.
 */
bool gust_host_open_pty(void);
void gust_host_terminal_write(const uint8_t *bytes, size_t count);

/* Never waits. Returns the number of bytes, or -1 once no more can come. */
int gust_host_terminal_read(uint8_t *bytes, size_t limit);

/*
 * Reads a whole file, which stays valid until the next call. Returns NULL on failure, with the
 * reason in `failure`, or NULL there too if there is no such file.
 */
const uint8_t *gust_host_read_file(const char *path, size_t path_length, size_t *size,
				   const char **failure);

#endif /* GUST_HOST_BOTTOM_H */
