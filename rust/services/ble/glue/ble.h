/* SPDX-License-Identifier: Apache-2.0 */

/* The parts of Zephyr's Bluetooth host that are macros, for src/zephyr. A failure is a negative
 * errno. */

#ifndef GUST_BLE_H
#define GUST_BLE_H

#ifdef CONFIG_GUST_BLE_RADIO

#include <zephyr/bluetooth/bluetooth.h>
#include <zephyr/bluetooth/conn.h>
#include <zephyr/bluetooth/gatt.h>
#include <zephyr/bluetooth/hci.h>
#include <zephyr/bluetooth/uuid.h>
#include <zephyr/kernel.h>

enum {
	GUST_BLE_CAN_PAIR = IS_ENABLED(CONFIG_BT_SMP),
	GUST_BLE_ADDRESS_OPTION = IS_ENABLED(CONFIG_BT_PRIVACY) ? 0 : BT_LE_ADV_OPT_USE_IDENTITY,
};

extern const char gust_ble_name[];

bool gust_ble_has_controller(void);
/* Makes the host ready, with its bonds. */
int gust_ble_enable(void);

/* Given when a request no longer has to wait. */
extern struct k_sem gust_ble_settled;
/* Sleeps until that is next given, or for so long. */
void gust_ble_await_settled(uint32_t millis);

/* Has the system's work queue call gust_rust_ble_send_waiting(), for as long as that gives true. */
void gust_ble_send_soon(void);

int gust_ble_tx_power(int8_t *dbm);
int gust_ble_rssi(struct bt_conn *conn, int8_t *dbm);

/* These are in Rust. */
void gust_rust_ble_connected(struct bt_conn *conn, uint8_t error);
void gust_rust_ble_disconnected(struct bt_conn *conn, uint8_t reason);
void gust_rust_ble_recycled(void);
void gust_rust_ble_state_changed(struct bt_conn *conn);
void gust_rust_ble_subscriptions_changed(void);
bool gust_rust_ble_send_waiting(void);

#endif /* CONFIG_GUST_BLE_RADIO */

#endif /* GUST_BLE_H */
