/* SPDX-License-Identifier: Apache-2.0 */

/* Uploads, between this folder and the port-zephyr crate. rust/upload has their logic. */

#ifndef GUST_UPLOAD_H
#define GUST_UPLOAD_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <zephyr/mgmt/mcumgr/mgmt/mgmt_defines.h>

#define GUST_DIGEST_SIZE    32
#define GUST_SIGNATURE_SIZE 64
#define GUST_LONGEST_REASON 199
#define GUST_LONGEST_ID     16

/* `fill` puts the next bytes in the block and says how many, until that is 0. */
void gust_sha256(size_t (*fill)(void *context, uint8_t *block, size_t size), void *context,
		 uint8_t digest[GUST_DIGEST_SIZE]);

/* Whether the signature was made with the key of CONFIG_GUST_UPLOAD_KEY. */
bool gust_verify(const uint8_t *message, size_t size, const uint8_t signature[GUST_SIGNATURE_SIZE]);

/* Gives the length of the device's id, which is 0 if it has none. */
size_t gust_upload_device_id(uint8_t id[GUST_LONGEST_ID]);

struct gust_chunk {
	uint32_t offset;
	/* Of the whole file. It counts only at offset 0. */
	uint32_t total;
	const uint8_t *bytes;
	size_t count;
};

struct gust_receipt {
	/* Why the chunk was refused, or NULL. */
	const char *refusal;
	enum mcumgr_err_t code;
	/* The offset that should come next. */
	uint32_t next;
	/* The latest upload that was accepted since boot, if any: its name, and where its output
	 * is. */
	uint8_t accepted[sizeof("upload-12345678.js")];
	size_t accepted_length;
	uint32_t output_start;
};

struct gust_status {
	uint8_t script[63];
	size_t script_length;
	bool is_running;
	bool is_on_trial;
	/* The milliseconds of that trial which are left. */
	uint32_t time_left;
	/* For how many milliseconds the script has not waited. */
	uint32_t busy_time;
	uint8_t reason[GUST_LONGEST_REASON];
	size_t reason_length;
};

/* The rest are in Rust. What they fill in must start as zeros. These may wait for flash. */

int gust_rust_recover(void);
void gust_rust_watch_trials(void);

/* Takes a chunk. The last one starts the trial. */
void gust_rust_receive(const struct gust_chunk *chunk, struct gust_receipt *receipt);

/* Gives the highest counter of any upload that was accepted, or else fills in the refusal. */
uint64_t gust_rust_read_counter(struct gust_receipt *receipt);

/* Whether this is the signature of the latest upload that was accepted. */
bool gust_rust_is_latest_signature(const uint8_t *proof, size_t length);

/* Drops the upload on trial, or else the last good one, and starts the next script in line. */
int gust_rust_roll_back(void);

/* A trial that can be decided is, first. */
void gust_rust_get_status(struct gust_status *status);

/* These never block, and so are for the script thread too. */

bool gust_rust_is_on_trial(void);
void gust_rust_confirm(void);

/* Keeps what is written to the console, for the sender of an upload. */
void gust_rust_note_output(bool is_error, const uint8_t *text, size_t length);

/* Copies that from `*position` on, after moving that to the oldest byte if it is not among them. */
size_t gust_rust_read_output(uint32_t *position, uint8_t *into, size_t size);

#endif /* GUST_UPLOAD_H */
