/* SPDX-License-Identifier: Apache-2.0 */

#include "receiver.h"

#include <zephyr/kernel.h>

#include "trial.h"
#include "volume.h"

static const struct gust_refusal empty = {MGMT_ERR_EINVAL, "the script is empty"};
static const struct gust_refusal too_large = {
	MGMT_ERR_EMSGSIZE,
	"the script is over CONFIG_GUST_UPLOAD_MAX_SIZE, which is " STRINGIFY(
		CONFIG_GUST_UPLOAD_MAX_SIZE) " KiB",
};
static const struct gust_refusal overrun = {MGMT_ERR_EINVAL, "there is more data than announced"};
static const struct gust_refusal not_begun = {MGMT_ERR_EBADSTATE, "no upload is under way"};
static const struct gust_refusal full = {MGMT_ERR_ENOMEM, "the volume is full"};
static const struct gust_refusal no_volume = {MGMT_ERR_EBADSTATE, "the volume did not mount"};
static const struct gust_refusal unwritable = {MGMT_ERR_EUNKNOWN, "the volume cannot be written"};
static const struct gust_refusal damaged = {MGMT_ERR_ECORRUPT,
					    "the script does not match its hash"};
static const struct gust_refusal too_new = {
	MGMT_ERR_EINVAL,
	"the script was sealed for a newer version of Gust",
};
static const struct gust_refusal not_signed = {
	MGMT_ERR_EACCESSDENIED,
	"the script is not signed, and this firmware needs that (see --key)",
};
static const struct gust_refusal not_trusted = {
	MGMT_ERR_EACCESSDENIED,
	"the signature was not made with this firmware's key",
};

static struct {
	struct fs_file_t file;
	bool is_open;
	uint32_t received;
	uint32_t total;
	/* Kept for a client that missed the answer, and asks again. */
	const struct gust_refusal *refusal;
} upload = {.refusal = &not_begun};

static struct gust_accepted accepted;

static const struct gust_refusal *refusal_for(int result)
{
	switch (result) {
	case 0:
		return NULL;
	case -ENOSPC:
		return &full;
	case -EBADMSG:
		return &damaged;
	case -ENOTSUP:
		return &too_new;
	default:
		return &unwritable;
	}
}

static int close_file(void)
{
	int result = upload.is_open ? fs_close(&upload.file) : 0;

	upload.is_open = false;
	return result;
}

static const struct gust_refusal *begin(uint32_t total)
{
	close_file();
	upload.received = 0;
	upload.total = total;
	if (total == 0) {
		return &empty;
	}
	if (total > CONFIG_GUST_UPLOAD_MAX_SIZE * 1024) {
		return &too_large;
	}
	if (gust_volume_mount() < 0) {
		return &no_volume;
	}

	int result = gust_volume_create(&upload.file, GUST_PARTIAL_FILE);

	upload.is_open = result == 0;
	return refusal_for(result);
}

static const struct gust_refusal *finish(void)
{
	struct gust_accepted candidate;
	int result = close_file();

	/* What is checked is what flash holds, and not what was sent to it. */
	if (result == 0) {
		result = gust_seal_read(GUST_PARTIAL_FILE, &candidate.seal);
	}
	if (result < 0) {
		return refusal_for(result);
	}
	if (IS_ENABLED(CONFIG_GUST_UPLOAD_SIGNED) && !gust_seal_is_trusted(&candidate.seal)) {
		return candidate.seal.is_signed ? &not_trusted : &not_signed;
	}
	result = gust_trial_begin(&candidate.seal, &candidate.output_position);
	if (result == 0) {
		accepted = candidate;
	}
	return refusal_for(result);
}

static const struct gust_refusal *append(const struct gust_chunk *chunk)
{
	if (chunk->count > upload.total - upload.received) {
		return &overrun;
	}

	int result = gust_volume_write(&upload.file, chunk->bytes, chunk->count);

	upload.received += chunk->count;
	return result == 0 && upload.received == upload.total ? finish() : refusal_for(result);
}

const struct gust_refusal *gust_receiver_take(const struct gust_chunk *chunk, uint32_t *next)
{
	if (chunk->offset == 0) {
		upload.refusal = begin(chunk->total);
	}
	if (upload.is_open && chunk->offset == upload.received) {
		upload.refusal = append(chunk);
	}
	if (upload.refusal != NULL && upload.refusal != &no_volume) {
		close_file();
		gust_volume_remove(GUST_PARTIAL_FILE);
	}
	*next = upload.received;
	return upload.refusal;
}

const struct gust_accepted *gust_receiver_accepted(void)
{
	return &accepted;
}
