/* SPDX-License-Identifier: Apache-2.0 */

/* Adds up laps, in instructions. hotspots.py knows the first three of these functions by name. */

#ifndef STOPWATCH_H
#define STOPWATCH_H

#include <stdint.h>

void stopwatch_start(void);
void stopwatch_stop(void);

/* Prints and returns the cost of one of `rounds`, and forgets the laps. */
uint32_t stopwatch_report(const char *figure, uint32_t rounds);

/* Ends a lap that began with the latest tick of the kernel's clock. */
void stopwatch_stop_since_tick(void);

/* Laps since the last report. */
uint32_t stopwatch_laps(void);

#endif /* STOPWATCH_H */
