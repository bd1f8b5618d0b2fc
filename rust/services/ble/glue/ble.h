/* SPDX-License-Identifier: Apache-2.0 */

/*
 * Zephyr's Bluetooth host, for the port-zephyr crate. rust/services/ble/src/driver.rs says what
 * each call means, and has the same numbers. A failure is a negative errno.
 */

#ifndef GUST_BLE_H
#define GUST_BLE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define GUST_BLE_MAX_VALUE 512

enum gust_ble_attribute_kind {
	GUST_BLE_PRIMARY,
	GUST_BLE_SECONDARY,
	GUST_BLE_INCLUDE,
	GUST_BLE_DECLARATION,
	GUST_BLE_VALUE,
	GUST_BLE_CONFIGURATION,
};

enum gust_ble_event_kind {
	GUST_BLE_CONNECTED,
	GUST_BLE_DISCONNECTED,
	GUST_BLE_READ,
	GUST_BLE_WRITE,
	GUST_BLE_COMMAND,
	GUST_BLE_SUBSCRIPTION,
	GUST_BLE_SENT,
	GUST_BLE_VACANCY,
	GUST_BLE_EXPIRED,
};

struct gust_ble_event {
	uint8_t kind;
	uint8_t peer;
	uint16_t attribute;
	uint16_t value;
	uint16_t length;
	uint32_t request;
};

extern const char gust_ble_name[];

bool gust_ble_has_controller(void);
/* `wanted` may be NULL. `identity` receives an address, and then 1 if it is random. */
int gust_ble_start(const uint8_t *wanted, uint8_t identity[7]);
/* Any thread may call this. The rest is for the script thread. */
void gust_ble_stop(void);
bool gust_ble_is_reachable(void);
bool gust_ble_next_event(struct gust_ble_event *event, uint8_t data[GUST_BLE_MAX_VALUE]);

/* Gives 0 if no connection slot is free, and 1 if it is on the air. */
int gust_ble_advertise(const uint8_t *data, size_t data_size, const uint8_t *response,
		       size_t response_size, bool is_connectable, uint16_t min_ms, uint16_t max_ms);
int gust_ble_stop_advertising(void);
int gust_ble_tx_power(int8_t *dbm);

int gust_ble_define(uint16_t index, uint8_t kind, const uint8_t *uuid, size_t uuid_size,
		    uint16_t detail);
int gust_ble_publish(uint16_t first, uint16_t count);
void gust_ble_withdraw(uint16_t first);
bool gust_ble_answer(uint32_t request, uint8_t error, const uint8_t *data, size_t size);

bool gust_ble_send(uint8_t peer, uint16_t attribute, bool is_indication, const uint8_t *data,
		   size_t size);
uint16_t gust_ble_mtu(uint8_t peer);
int gust_ble_rssi(uint8_t peer, int8_t *dbm);
void gust_ble_disconnect(uint8_t peer);

/* In Rust: tells the script thread to call gust_ble_next_event(). */
void gust_rust_ble_has_news(void);

#endif /* GUST_BLE_H */
