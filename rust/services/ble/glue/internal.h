/* SPDX-License-Identifier: Apache-2.0 */

/*
 * What the files of this folder share.
 *
 * The host calls back on cooperative threads, so locking the scheduler is enough to keep them out.
 * Events are not queued. Each is the difference between how things are and what the script has
 * been told, so none can be lost and a peer cannot make them pile up.
 */

#ifndef GUST_BLE_INTERNAL_H
#define GUST_BLE_INTERNAL_H

#include <zephyr/bluetooth/conn.h>
#include <zephyr/bluetooth/gatt.h>
#include <zephyr/kernel.h>

#include "ble.h"

/* stack.c */
extern uint8_t ble_identity;
extern bool ble_is_started;
void ble_signal(void);
void ble_copy_address(uint8_t into[6], const bt_addr_le_t *address);

/* advertising.c */
extern bool ble_is_advertising;
/* Notes that a central has connected, and says whether it did so to a script's advertisement. */
bool ble_advertising_answered(void);

/* peers.c. A peer's number is that of its connection object. */
void ble_peers_start(void);
void ble_peers_stop(void);
bool ble_has_peers(void);
/* NULL unless the script has been told of this peer, and it is still there. */
struct bt_conn *ble_connection(uint8_t peer);
bool ble_is_connected(const struct bt_conn *conn);
void ble_cancel_sends(uint16_t first, uint16_t count);
bool ble_take_arrival(struct gust_ble_event *event, uint8_t *data);
bool ble_take_departure(struct gust_ble_event *event);
bool ble_take_sent(uint8_t peer, struct gust_ble_event *event);

/* table.c */
extern struct bt_gatt_attr ble_attributes[CONFIG_GUST_BLE_MAX_ATTRIBUTES];
void ble_table_clear(void);
void ble_subscriptions_changed(void);
void ble_forget_subscriptions(uint8_t peer);
bool ble_take_subscription(struct gust_ble_event *event);

/* requests.c */
ssize_t ble_read(struct bt_conn *conn, const struct bt_gatt_attr *attr, void *into, uint16_t size,
		 uint16_t offset);
ssize_t ble_write(struct bt_conn *conn, const struct bt_gatt_attr *attr, const void *data,
		  uint16_t size, uint16_t offset, uint8_t flags);
void ble_cancel_request(uint16_t first, uint16_t count);
void ble_forget_long_write(uint8_t peer);
void ble_requests_start(void);
bool ble_take_request(struct gust_ble_event *event, uint8_t *data);

#endif /* GUST_BLE_INTERNAL_H */
