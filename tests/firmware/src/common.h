/* SPDX-License-Identifier: Apache-2.0 */

#ifndef TEST_COMMON_H
#define TEST_COMMON_H

#include <gust.h>
#include <zephyr/ztest.h>

/* Starts a script from its text, and lets it run until it is idle or 20 ms have gone. */
void start(const char *text);

/* Waits for the script to end, and checks how it did. */
void expect_end(enum gust_outcome outcome, int status);

/* Runs statements that may use `check(condition)`, and expects every check to hold. */
#define EXPECT_CHECKS(statements)                                                                  \
	do {                                                                                       \
		start("const check = console.assert;\n" statements ";\nprocess.exit(0)");          \
		expect_end(GUST_EXITED, 0);                                                        \
	} while (0)

#endif /* TEST_COMMON_H */
