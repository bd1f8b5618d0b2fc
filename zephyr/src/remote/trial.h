/* SPDX-License-Identifier: Apache-2.0 */

/* Puts an upload on trial, and keeps it or rolls it back. remote.h has the rest. */

#ifndef GUST_TRIAL_H
#define GUST_TRIAL_H

#include "remote.h"
#include "seal.h"

struct gust_trial_status {
	char script[64];
	bool is_running;
	bool is_on_trial;
	/* The milliseconds of that trial which are left. */
	uint32_t time_left;
	uint8_t reason[GUST_REASON_SIZE];
	size_t reason_length;
};

/*
 * Stops the script, and starts the upload in GUST_PARTIAL_FILE, which has been checked. Gives the
 * position in the recent output where the new script's begins.
 */
int gust_trial_begin(const struct gust_seal *seal, uint32_t *output_position);

/* Drops the upload on trial, or else the last good one, and starts the next script in line. */
int gust_trial_roll_back(void);

/* What a trial that is being decided comes to. Not for the script thread. */
void gust_trial_get_status(struct gust_trial_status *status);

#endif /* GUST_TRIAL_H */
