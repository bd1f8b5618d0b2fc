/* SPDX-License-Identifier: Apache-2.0 */

/* Has the script thread evaluate what is typed in the shell. */

#ifndef GUST_REPL_H
#define GUST_REPL_H

#include <zephyr/shell/shell.h>

/* In plain mode, this byte and one more end each answer. */
#define GUST_REPL_MARK '\x1e'

/* The shell that is in the REPL or waits for an answer, or NULL. */
const struct shell *gust_repl_shell(void);

/* Whether a program is at the other end of this shell, and not a person. */
bool gust_repl_is_plain(const struct shell *sh);

/* If this shell is at the REPL's prompt, draws that and what has been typed. */
void gust_repl_draw_prompt(const struct shell *sh);

/* The body of `js eval`. */
int gust_repl_command(const struct shell *sh, size_t argc, char **argv);

/* Parses a file of the volume, without running it. Prints any error. */
int gust_repl_parse(const struct shell *sh, const char *path);

#endif /* GUST_REPL_H */
