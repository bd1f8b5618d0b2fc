/* SPDX-License-Identifier: Apache-2.0 */

/*
 * Reads and writes. The host wants each answer before its callback returns, so its receiving thread
 * waits here while the script has its turns. That thread holds no lock meanwhile, and nothing that
 * a script can call waits for it. There is one such thread, and so one request at a time.
 */

#include <string.h>

#include "internal.h"

#define ANSWER_TIME K_SECONDS(5)
/* The host reports a lost link on the thread that is waiting here, so this has to look for itself.
 */
#define LINK_CHECK  K_MSEC(50)

/* Small enough for the engine to hold without allocating. */
#define ID_MASK 0xffffff

static struct {
	enum {
		NONE,
		POSTED,
		TAKEN,
	} state;
	struct gust_ble_event event;
	/* The host's buffer, which is valid while the state is not NONE. */
	uint8_t *bytes;
	uint16_t size;
	ssize_t result;
} request;

static K_SEM_DEFINE(settled, 0, 1);
static bool has_expired;

/* Where each peer's long write has got to. */
static struct long_write {
	const struct bt_gatt_attr *attr;
	uint16_t end;
} long_writes[CONFIG_BT_MAX_CONN];

static void settle(ssize_t result)
{
	request.result = result;
	request.state = NONE;
	k_sem_give(&settled);
}

static ssize_t ask_script(struct bt_conn *conn, const struct bt_gatt_attr *attr, uint8_t kind,
			  void *bytes, uint16_t size, uint16_t offset)
{
	k_timepoint_t deadline = sys_timepoint_calc(ANSWER_TIME);

	request.event = (struct gust_ble_event){
		.kind = kind,
		.peer = bt_conn_index(conn),
		.attribute = attr - ble_attributes,
		.value = offset,
		.length = kind == GUST_BLE_READ ? 0 : size,
		.request = (request.event.request + 1) & ID_MASK,
	};
	request.bytes = bytes;
	request.size = size;
	request.result = BT_GATT_ERR(BT_ATT_ERR_UNLIKELY);
	request.state = POSTED;
	ble_signal();

	while (request.state != NONE) {
		k_sem_take(&settled, LINK_CHECK);
		if (request.state != NONE && sys_timepoint_expired(deadline)) {
			request.state = NONE;
			has_expired = true;
			ble_signal();
		} else if (kind != GUST_BLE_COMMAND && !ble_is_connected(conn)) {
			request.state = NONE;
		}
	}
	return request.result;
}

ssize_t ble_read(struct bt_conn *conn, const struct bt_gatt_attr *attr, void *into, uint16_t size,
		 uint16_t offset)
{
	/* The host reads some descriptors for itself, to hash the table. */
	if (conn == NULL) {
		return 0;
	}
	if (offset > GUST_BLE_MAX_VALUE) {
		return BT_GATT_ERR(BT_ATT_ERR_INVALID_OFFSET);
	}
	return ask_script(conn, attr, GUST_BLE_READ, into, MIN(size, GUST_BLE_MAX_VALUE - offset),
			  offset);
}

ssize_t ble_write(struct bt_conn *conn, const struct bt_gatt_attr *attr, const void *data,
		  uint16_t size, uint16_t offset, uint8_t flags)
{
	struct long_write *progress = &long_writes[bt_conn_index(conn)];

	if (flags & BT_GATT_WRITE_FLAG_EXECUTE) {
		progress->attr = NULL;
	}
	if (offset > GUST_BLE_MAX_VALUE) {
		return BT_GATT_ERR(BT_ATT_ERR_INVALID_OFFSET);
	}
	if (offset + size > GUST_BLE_MAX_VALUE) {
		return BT_GATT_ERR(BT_ATT_ERR_INVALID_ATTRIBUTE_LEN);
	}
	if (flags & BT_GATT_WRITE_FLAG_PREPARE) {
		/* Zephyr 4.3 loses a buffer for each write whose parts it cannot join. */
		if (offset != 0 && progress->attr != NULL &&
		    (progress->attr != attr || progress->end != offset)) {
			return BT_GATT_ERR(BT_ATT_ERR_INVALID_OFFSET);
		}
		*progress = (struct long_write){.attr = attr, .end = offset + size};
		return 0;
	}
	return ask_script(conn, attr,
			  flags & BT_GATT_WRITE_FLAG_CMD ? GUST_BLE_COMMAND : GUST_BLE_WRITE,
			  (void *)data, size, offset);
}

void ble_forget_long_write(uint8_t peer)
{
	long_writes[peer].attr = NULL;
}

void ble_requests_start(void)
{
	has_expired = false;
}

bool ble_take_request(struct gust_ble_event *event, uint8_t *data)
{
	if (has_expired) {
		has_expired = false;
		event->kind = GUST_BLE_EXPIRED;
		return true;
	}
	if (request.state != POSTED) {
		return false;
	}
	*event = request.event;
	memcpy(data, request.bytes, event->length);
	request.state = TAKEN;
	if (event->kind == GUST_BLE_COMMAND) {
		settle(request.size);
	}
	return true;
}

bool gust_ble_answer(uint32_t id, uint8_t error, const uint8_t *data, size_t size)
{
	k_sched_lock();

	bool is_awaited = request.state == TAKEN && request.event.request == id;

	if (is_awaited) {
		if (request.event.kind == GUST_BLE_READ) {
			request.size = MIN(size, request.size);
			memcpy(request.bytes, data, request.size);
		}
		settle(error != 0 ? BT_GATT_ERR(error) : request.size);
	}
	k_sched_unlock();
	return is_awaited;
}

void ble_cancel_request(uint16_t first, uint16_t count)
{
	/* An error also makes the host stop walking the table, which is about to change. */
	if (request.state != NONE && IN_RANGE(request.event.attribute, first, first + count - 1)) {
		settle(BT_GATT_ERR(BT_ATT_ERR_UNLIKELY));
	}
}
