/* SPDX-License-Identifier: Apache-2.0 */

/* Starts the host, lends it to one script after another, and gathers its events. */

#include <string.h>
#include <zephyr/bluetooth/bluetooth.h>
#include <zephyr/settings/settings.h>
#include <zephyr/sys/byteorder.h>

#include "fs/glue/fs.h"
#include "internal.h"

/* How long to wait for an application that is enabling the host itself. */
#define READY_TRIES 200
#define READY_PAUSE K_MSEC(10)

const char gust_ble_name[] = CONFIG_BT_DEVICE_NAME;

uint8_t ble_identity;
bool ble_is_started;

static atomic_t is_signalled;

void ble_signal(void)
{
	if (ble_is_started && atomic_cas(&is_signalled, false, true)) {
		gust_rust_ble_has_news();
	}
}

void ble_copy_address(uint8_t into[6], const bt_addr_le_t *address)
{
	sys_memcpy_swap(into, address->a.val, BT_ADDR_SIZE);
}

bool gust_ble_has_controller(void)
{
	return device_is_ready(DEVICE_DT_GET(DT_CHOSEN(zephyr_bt_hci)));
}

/* The host is never disabled again, since the application may be using it too. */
static int enable(void)
{
	/* After a failure, bt_enable() only says that it has been called before. */
	static int failure;

	if (bt_is_ready() || failure != 0) {
		return failure;
	}
	if (IS_ENABLED(CONFIG_GUST_BLE_BONDS) && gust_volume_mount() != 0) {
		return -EROFS;
	}

	int result = bt_enable(NULL);

	if (result == -EALREADY) {
		for (int i = 0; i < READY_TRIES && !bt_is_ready(); i++) {
			k_sleep(READY_PAUSE);
		}
	} else if (result != 0) {
		failure = result;
		return failure;
	}
	if (IS_ENABLED(CONFIG_BT_SETTINGS) && !bt_is_ready()) {
		settings_load_subtree("bt");
	}
	return bt_is_ready() ? 0 : -EAGAIN;
}

/* The default identity cannot be changed once the host runs, so this is the last one. */
static int identity_with(bt_addr_le_t *address)
{
	bt_addr_le_t known[CONFIG_BT_ID_MAX];
	size_t count = ARRAY_SIZE(known);

	BT_ADDR_SET_STATIC(&address->a);
	bt_id_get(known, &count);
	for (size_t id = 0; id < count; id++) {
		if (bt_addr_le_eq(&known[id], address)) {
			return id;
		}
	}
	return count < CONFIG_BT_ID_MAX ? bt_id_create(address, NULL)
					: bt_id_reset(count - 1, address, NULL);
}

int gust_ble_start(const uint8_t *wanted, uint8_t identity[7])
{
	bt_addr_le_t address = {.type = BT_ADDR_LE_RANDOM};
	int result = enable();

	if (result != 0) {
		return result;
	}
	if (sizeof(CONFIG_GUST_BLE_ADDRESS) > 1) {
		bt_addr_from_str(CONFIG_GUST_BLE_ADDRESS, &address.a);
		result = identity_with(&address);
	} else if (wanted != NULL) {
		sys_memcpy_swap(address.a.val, wanted, BT_ADDR_SIZE);
		result = identity_with(&address);
	} else {
		size_t count = 1;

		bt_id_get(&address, &count);
	}
	if (result < 0) {
		return result;
	}
	ble_identity = result;
	ble_copy_address(identity, &address);
	identity[BT_ADDR_SIZE] = address.type == BT_ADDR_LE_RANDOM;

	k_sched_lock();
	atomic_clear(&is_signalled);
	ble_is_started = true;
	ble_requests_start();
	ble_peers_start();
	k_sched_unlock();
	return 0;
}

void gust_ble_stop(void)
{
	if (ble_is_started) {
		/* First, so that a request which is waiting gets its error before the link goes. */
		ble_table_clear();
		gust_ble_stop_advertising();
		ble_is_started = false;
		ble_peers_stop();
	}
}

bool gust_ble_is_reachable(void)
{
	return ble_is_advertising || ble_has_peers();
}

static bool take_incoming(struct gust_ble_event *event, uint8_t *data)
{
	return ble_take_arrival(event, data) || ble_take_subscription(event) ||
	       ble_take_departure(event) || ble_take_request(event, data);
}

bool gust_ble_next_event(struct gust_ble_event *event, uint8_t data[GUST_BLE_MAX_VALUE])
{
	/* What comes in and each peer's sending take turns, so that none starves another. */
	static uint8_t source;
	bool is_found = false;

	k_sched_lock();
	atomic_clear(&is_signalled);
	for (int i = 0; i <= CONFIG_BT_MAX_CONN && !is_found; i++) {
		source = (source + 1) % (CONFIG_BT_MAX_CONN + 1);
		is_found = source < CONFIG_BT_MAX_CONN ? ble_take_sent(source, event)
						       : take_incoming(event, data);
	}
	if (is_found) {
		ble_signal();
	}
	k_sched_unlock();
	return is_found;
}
