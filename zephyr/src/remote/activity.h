/* SPDX-License-Identifier: Apache-2.0 */

/* How the current run is getting on, as other threads can see it. */

#ifndef GUST_ACTIVITY_H
#define GUST_ACTIVITY_H

#include "remote.h"

/* A new run is about to start. */
void gust_activity_begin(void);

/* The runtime has written this to the error stream. */
void gust_activity_note_error(const uint8_t *text, size_t length);

/* A number that is different for each run. */
uint32_t gust_activity_run(void);

/* For how long the script has not waited, in milliseconds. It is 0 only while it does wait. */
uint32_t gust_activity_busy_time(void);

/* The error that went unhandled before the script first waited, on one line; or NULL. */
const char *gust_activity_start_error(void);

#endif /* GUST_ACTIVITY_H */
