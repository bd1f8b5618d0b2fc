/* SPDX-License-Identifier: Apache-2.0 */

/* Stores an upload as it arrives, and checks it once it is whole. Only MCUmgr's thread calls it. */

#ifndef GUST_RECEIVER_H
#define GUST_RECEIVER_H

#include <stddef.h>
#include <zephyr/mgmt/mcumgr/mgmt/mgmt_defines.h>

#include "seal.h"

/* Why a request failed. */
struct gust_refusal {
	enum mcumgr_err_t code;
	const char *reason;
};

struct gust_chunk {
	uint32_t offset;
	/* Of the whole file. It counts only at offset 0. */
	uint32_t total;
	const uint8_t *bytes;
	size_t count;
};

/* The latest upload that was accepted since boot. Its name is empty if there is none. */
struct gust_accepted {
	struct gust_seal seal;
	uint32_t output_position;
};

/*
 * Takes a chunk, and sets `*next` to the offset that should come next. Offset 0 starts afresh, and
 * any other that is not the expected one is ignored, so a chunk may be sent again. The last one
 * starts the trial. Returns NULL on success.
 */
const struct gust_refusal *gust_receiver_take(const struct gust_chunk *chunk, uint32_t *next);

const struct gust_accepted *gust_receiver_accepted(void);

#endif /* GUST_RECEIVER_H */
