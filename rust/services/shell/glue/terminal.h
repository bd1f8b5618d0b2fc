/* SPDX-License-Identifier: Apache-2.0 */

/* Shares the shell's terminal with the script. */

#ifndef GUST_TERMINAL_H
#define GUST_TERMINAL_H

#include <zephyr/shell/shell.h>

#define GUST_CTRL(letter) ((letter) - 'A' + 1)

/* Shows what a script printed. Returns false if there is no serial shell to show it. */
bool gust_terminal_write(const uint8_t *text, size_t length);

/*
 * For a command that keeps the shell waiting: says whether Ctrl-C has been typed. What else has
 * been stays for the shell to read, and uploads are still served.
 */
bool gust_terminal_is_interrupted(const struct shell *sh);

/* Gives the keys back to the shell, from within a bypass callback. */
void gust_terminal_end_bypass(const struct shell *sh);

#endif /* GUST_TERMINAL_H */
