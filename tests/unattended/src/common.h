/* SPDX-License-Identifier: Apache-2.0 */

#ifndef TEST_COMMON_H
#define TEST_COMMON_H

#include <gust.h>
#include <zephyr/ztest.h>

/* How often dying.js has begun since start_dying(). */
extern int runs;

/* Starts dying.js under supervision, to die in this way. */
void start_dying(const char *way);

/* QEMU 7's watchdog counts while it is stopped, and if that runs out, resets when it is started. */
void wind_stopped_watchdog(void);

/* Runs statements that may use `check(condition)`, and expects every check to hold. */
#define EXPECT_CHECKS(statements)                                                                  \
	expect_success("const check = console.assert;\n" statements ";\nprocess.exit(0)")

void expect_success(const char *text);

#endif /* TEST_COMMON_H */
