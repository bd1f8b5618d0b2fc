/* SPDX-License-Identifier: Apache-2.0 */

/* The shell and uploads, for the port-zephyr crate. */

#ifndef GUST_REMOTE_H
#define GUST_REMOTE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <zephyr/device.h>

/* The script thread is about to wait for something to do, or has done so. */
void gust_activity_set_waiting(bool is_waiting);

/* What comes next on the error stream is an error that the script did not handle. */
void gust_activity_note_uncaught(void);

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

/* The longest reason for a rollback. */
#define GUST_REASON_SIZE 200

/* These three never block. The last gives the length of the reason, which may be 0. */
bool gust_trial_is_on(void);
void gust_trial_confirm(void);
size_t gust_trial_last_reason(uint8_t reason[GUST_REASON_SIZE]);

/* These are in Rust. */

/* As gust_start(), for the file at `path` on the volume, which errors call `name`. */
int gust_rust_start_file(const char *name, const char *path);

/* Whether the current or latest run was told to stop from outside the script. */
bool gust_rust_stop_was_requested(void);

/* Makes the script thread go round its loop. */
void gust_rust_wake(void);

/* Copies as much of the name of the current or latest script as fits, with a NUL. */
void gust_rust_script_name(char *name, size_t size);

#endif /* GUST_REMOTE_H */
