/* SPDX-License-Identifier: Apache-2.0 */

/* The SMP commands of docs/upload-protocol.md. */

#include <gust.h>
#include <zcbor_decode.h>
#include <zcbor_encode.h>
#include <zephyr/kernel.h>
#include <zephyr/mgmt/mcumgr/mgmt/handlers.h>
#include <zephyr/mgmt/mcumgr/mgmt/mgmt.h>
#include <zephyr/mgmt/mcumgr/smp/smp.h>

/* It needs the headers above. */
#include <mgmt/mcumgr/util/zcbor_bulk.h>

#include "upload.h"

/* "JS". Applications tend to number their own groups from 64. */
#define GROUP_GUST       0x4a53
#define PROTOCOL_VERSION 1
#define SEAL_VERSION     2

#define COMMAND_STATUS 0
#define COMMAND_UPLOAD 1
#define COMMAND_OUTPUT 2
#define COMMAND_EXIT   3
#define COMMAND_SCOPE  4

/* In the standard groups. */
#define COMMAND_OS_PARAMETERS 6
#define COMMAND_FS_FILE       0

/* The one name that a standard client can upload to. */
#define UPLOAD_NAME "/upload.js"

#define OUTPUT_PER_ANSWER MIN(CONFIG_MCUMGR_TRANSPORT_NETBUF_SIZE - 48, 512)

BUILD_ASSERT(CONFIG_MCUMGR_TRANSPORT_NETBUF_SIZE >= 384,
	     "CONFIG_MCUMGR_TRANSPORT_NETBUF_SIZE is too small for the status");

#define PUT(state, key, kind, value)                                                               \
	(zcbor_tstr_put_lit(state, key) && zcbor_##kind##_put(state, value))
#define PUT_TEXT(state, key, text, count)                                                          \
	(zcbor_tstr_put_lit(state, key) && zcbor_tstr_encode_ptr(state, (const char *)text, count))
#define PUT_BYTES(state, key, bytes, count)                                                        \
	(zcbor_tstr_put_lit(state, key) && zcbor_bstr_encode_ptr(state, (const char *)bytes, count))

static int refuse(struct smp_streamer *context, enum mcumgr_err_t code, const char *reason)
{
	MGMT_CTXT_SET_RC_RSN(context, reason);
	return code;
}

static bool decode(struct smp_streamer *context, struct zcbor_map_decode_key_val *fields,
		   size_t count)
{
	size_t found;

	return zcbor_map_decode_bulk(context->reader->zs, fields, count, &found) == 0;
}

static bool equals(const struct zcbor_string *string, const void *bytes, size_t count)
{
	return string->len == count && memcmp(string->value, bytes, count) == 0;
}

static int read_status(struct smp_streamer *context)
{
	zcbor_state_t *answer = context->writer->zs;
	struct gust_status status = {0};

	gust_rust_get_status(&status);

	int32_t restart = IS_ENABLED(CONFIG_GUST_RECOVERY) ? gust_time_to_restart() : -1;
	bool fits = PUT(answer, "version", uint32, PROTOCOL_VERSION) &&
		    PUT(answer, "buf_size", uint32, CONFIG_MCUMGR_TRANSPORT_NETBUF_SIZE) &&
		    (!IS_ENABLED(CONFIG_GUST_UPLOAD_SIGNED) ||
		     PUT(answer, "seal", uint32, SEAL_VERSION)) &&
		    PUT_BYTES(answer, "script", status.script, status.script_length) &&
		    PUT(answer, "running", bool, status.is_running) &&
		    (!status.is_on_trial || PUT(answer, "trial", uint32, status.time_left)) &&
		    (status.busy_time == 0 || PUT(answer, "busy", uint32, status.busy_time)) &&
		    (restart < 0 || PUT(answer, "restart", uint32, restart)) &&
		    (status.reason_length == 0 ||
		     PUT_BYTES(answer, "rollback", status.reason, status.reason_length));

	return MGMT_RETURN_CHECK(fits);
}

#ifdef CONFIG_GUST_RECOVERY
static int read_exit(struct smp_streamer *context)
{
	zcbor_state_t *answer = context->writer->zs;
	struct gust_exit ending;
	uint32_t age = 0;
	struct zcbor_map_decode_key_val fields[] = {
		ZCBOR_MAP_DECODE_KEY_DECODER("age", zcbor_uint32_decode, &age),
	};

	if (!decode(context, fields, ARRAY_SIZE(fields))) {
		return MGMT_ERR_EINVAL;
	}

	int result = gust_last_exit(age, &ending);

	if (result < 0) {
		return result == -EINVAL ? MGMT_ERR_ECORRUPT : MGMT_ERR_ENOENT;
	}

	bool fits = PUT_TEXT(answer, "reason", ending.reason, strlen(ending.reason)) &&
		    PUT(answer, "status", int32, ending.result.status) &&
		    PUT(answer, "count", uint32, ending.count) &&
		    PUT(answer, "uptime", uint64, ending.uptime_ms) &&
		    PUT_BYTES(answer, "script", ending.script, strlen(ending.script)) &&
		    PUT_BYTES(answer, "message", ending.message, strlen(ending.message)) &&
		    PUT_BYTES(answer, "stack", ending.stack, strlen(ending.stack));

	return MGMT_RETURN_CHECK(fits);
}
#endif

/* Standard clients name a file, and refuse an answer with more in it than the offset. */
static int upload(struct smp_streamer *context, bool is_standard)
{
	zcbor_state_t *answer = context->writer->zs;
	struct gust_chunk chunk = {.offset = UINT32_MAX};
	struct zcbor_string data = {0};
	struct zcbor_string name = {0};
	struct zcbor_map_decode_key_val fields[] = {
		ZCBOR_MAP_DECODE_KEY_DECODER("off", zcbor_uint32_decode, &chunk.offset),
		ZCBOR_MAP_DECODE_KEY_DECODER("len", zcbor_uint32_decode, &chunk.total),
		ZCBOR_MAP_DECODE_KEY_DECODER("data", zcbor_bstr_decode, &data),
		ZCBOR_MAP_DECODE_KEY_DECODER("name", zcbor_tstr_decode, &name),
	};

	if (!decode(context, fields, ARRAY_SIZE(fields)) || chunk.offset == UINT32_MAX ||
	    data.value == NULL) {
		return MGMT_ERR_EINVAL;
	}
	if (is_standard && !equals(&name, UPLOAD_NAME, strlen(UPLOAD_NAME))) {
		return refuse(context, MGMT_ERR_EACCESSDENIED,
			      "only " UPLOAD_NAME " can be written");
	}
	chunk.bytes = data.value;
	chunk.count = data.len;

	struct gust_receipt receipt = {0};

	gust_rust_receive(&chunk, &receipt);
	if (receipt.refusal != NULL) {
		return refuse(context, receipt.code, receipt.refusal);
	}

	bool fits = PUT(answer, "off", uint32, receipt.next) &&
		    (is_standard ||
		     (PUT_TEXT(answer, "accepted", receipt.accepted, receipt.accepted_length) &&
		      PUT(answer, "output", uint32, receipt.output_start)));

	return MGMT_RETURN_CHECK(fits);
}

static int write_upload(struct smp_streamer *context)
{
	return upload(context, false);
}

static int read_output(struct smp_streamer *context)
{
	zcbor_state_t *answer = context->writer->zs;
	uint8_t text[OUTPUT_PER_ANSWER] = {0};
	uint32_t position = 0;
	struct zcbor_string proof = {0};
	struct zcbor_map_decode_key_val fields[] = {
		ZCBOR_MAP_DECODE_KEY_DECODER("off", zcbor_uint32_decode, &position),
		ZCBOR_MAP_DECODE_KEY_DECODER("proof", zcbor_bstr_decode, &proof),
	};

	if (!decode(context, fields, ARRAY_SIZE(fields))) {
		return MGMT_ERR_EINVAL;
	}
	if (IS_ENABLED(CONFIG_GUST_UPLOAD_SIGNED) &&
	    !gust_rust_is_latest_signature(proof.value, proof.len)) {
		return refuse(context, MGMT_ERR_EACCESSDENIED,
			      "only the sender of the latest upload may read the output");
	}

	size_t count = gust_rust_read_output(&position, text, sizeof(text));
	bool fits = PUT(answer, "off", uint32, position) && PUT_BYTES(answer, "data", text, count);

	return MGMT_RETURN_CHECK(fits);
}

/* What a client needs for a seal of version 2. */
static int read_scope(struct smp_streamer *context)
{
	zcbor_state_t *answer = context->writer->zs;
	uint8_t id[GUST_LONGEST_ID];
	size_t id_length = gust_upload_device_id(id);
	struct gust_receipt receipt = {0};
	uint64_t counter = gust_rust_read_counter(&receipt);

	if (receipt.refusal != NULL) {
		return refuse(context, receipt.code, receipt.refusal);
	}

	bool fits =
		PUT(answer, "counter", uint64, counter) && PUT_BYTES(answer, "id", id, id_length);

	return MGMT_RETURN_CHECK(fits);
}

static const struct mgmt_handler gust_handlers[] = {
	[COMMAND_STATUS] = {.mh_read = read_status},
	[COMMAND_UPLOAD] = {.mh_write = write_upload},
	[COMMAND_OUTPUT] = {.mh_read = read_output},
#ifdef CONFIG_GUST_RECOVERY
	[COMMAND_EXIT] = {.mh_read = read_exit},
#endif
	[COMMAND_SCOPE] = {.mh_read = IS_ENABLED(CONFIG_GUST_UPLOAD_SIGNED) ? read_scope : NULL},
};

/*
 * What standard clients need of the standard groups, and no more: Zephyr's own would let anyone
 * write any file, or reset the device.
 */

#ifndef CONFIG_MCUMGR_GRP_FS
static int write_file(struct smp_streamer *context)
{
	return upload(context, true);
}

static const struct mgmt_handler fs_handlers[] = {
	[COMMAND_FS_FILE] = {.mh_write = write_file},
};
#endif

#ifndef CONFIG_MCUMGR_GRP_OS
static int read_parameters(struct smp_streamer *context)
{
	zcbor_state_t *answer = context->writer->zs;
	bool fits = PUT(answer, "buf_size", uint32, CONFIG_MCUMGR_TRANSPORT_NETBUF_SIZE) &&
		    PUT(answer, "buf_count", uint32, CONFIG_MCUMGR_TRANSPORT_NETBUF_COUNT);

	return MGMT_RETURN_CHECK(fits);
}

static const struct mgmt_handler os_handlers[] = {
	[COMMAND_OS_PARAMETERS] = {.mh_read = read_parameters},
};
#endif

#define GROUP(id, handlers)                                                                        \
	{.mg_group_id = id, .mg_handlers = handlers, .mg_handlers_count = ARRAY_SIZE(handlers)}

static struct mgmt_group groups[] = {
	GROUP(GROUP_GUST, gust_handlers),
#ifndef CONFIG_MCUMGR_GRP_FS
	GROUP(MGMT_GROUP_ID_FS, fs_handlers),
#endif
#ifndef CONFIG_MCUMGR_GRP_OS
	GROUP(MGMT_GROUP_ID_OS, os_handlers),
#endif
};

static void register_groups(void)
{
	ARRAY_FOR_EACH_PTR(groups, group)
	{
		mgmt_register_group(group);
	}
}

MCUMGR_HANDLER_DEFINE(gust_upload, register_groups);
