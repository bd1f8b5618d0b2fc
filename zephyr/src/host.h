/* SPDX-License-Identifier: Apache-2.0 */

/* The command line of a native_sim image with CONFIG_GUST_HOST. */

#ifndef GUST_HOST_H
#define GUST_HOST_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define GUST_HOST_MAX_WIRES 32

struct gust_host_options {
	const char *program;
	char **args;
	int arg_count;
	char *wires[GUST_HOST_MAX_WIRES];
	int wire_count;
	bool trace;
	bool pty;
	bool supervise;
	bool restart_on_failure;
	/* In milliseconds, or 0 for that of the configuration. */
	uint32_t turn_limit;
};

extern struct gust_host_options gust_host_options;

/* Starts the script in a file of the PC. This is in Rust. */
int gust_start_host_file(const char *path);

#endif /* GUST_HOST_H */
