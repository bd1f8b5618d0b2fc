/* SPDX-License-Identifier: Apache-2.0 */

/* The shell, for the port-zephyr crate. */

#ifndef GUST_SHELL_H
#define GUST_SHELL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <zephyr/device.h>

/* Whether the shell is on this serial port. */
bool gust_terminal_uses(const struct device *port);

/* What the shell asks of the script thread. */
struct gust_question {
	/* Code to evaluate, or the path of a file to parse. It is valid until the answer. */
	const uint8_t *text;
	size_t length;
	bool is_path;
};

enum gust_answer {
	GUST_ANSWER_DONE,
	GUST_ANSWER_FAILED,
	/* Nothing was run, as more lines must follow. */
	GUST_ANSWER_INCOMPLETE,
};

/* The question that waits, if there is one. It must then be answered. */
const struct gust_question *gust_repl_take_question(void);
void gust_repl_answer(enum gust_answer answer);

/* These are in Rust. */

/* A number that is different for each run. */
uint32_t gust_rust_run_number(void);

/* For how long the script has not waited, in milliseconds. It is 0 only while it does wait. */
uint32_t gust_rust_busy_time(void);

/* Makes the script thread go round its loop. */
void gust_rust_wake(void);

/* Copies as much of the name of the current or latest script as fits, and says how much. */
size_t gust_rust_script_name(uint8_t *room, size_t size);

#endif /* GUST_SHELL_H */
