/* SPDX-License-Identifier: Apache-2.0 */

/*
 * Zephyr's Wi-Fi management, for the port-zephyr crate. A call that gives an int gives a negative
 * errno on failure, and is for the Wi-Fi thread, as it may block for seconds.
 */

#ifndef GUST_WIFI_H
#define GUST_WIFI_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <zephyr/net/wifi_mgmt.h>

enum gust_wifi_event_kind {
	GUST_WIFI_SCAN_RESULT,
	GUST_WIFI_SCAN_DONE,
	GUST_WIFI_CONNECT_RESULT,
	GUST_WIFI_DISCONNECT_RESULT,
	GUST_WIFI_AP_ENABLE_RESULT,
	GUST_WIFI_AP_STA_CONNECTED,
	GUST_WIFI_AP_STA_DISCONNECTED,
	GUST_WIFI_INTERFACE_DOWN,
	GUST_WIFI_ADDRESSED,
};

struct gust_wifi_event {
	enum gust_wifi_event_kind kind;
	int status;
	/* A scan's result. For a station, only its `mac` is set. */
	struct wifi_scan_result peer;
};

struct gust_wifi_address {
	uint8_t address[4];
	uint8_t netmask[4];
	uint8_t gateway[4];
};

/* management.c */

/* Whether the station and the access point are one interface, which can be only one at a time. */
bool gust_wifi_shares_interface(void);
bool gust_wifi_mac(uint8_t mac[WIFI_MAC_ADDR_LEN]);
int gust_wifi_scan(void);
int gust_wifi_connect(struct wifi_connect_req_params *params);
int gust_wifi_disconnect(void);
int gust_wifi_status(struct wifi_iface_status *status);
int gust_wifi_ap_enable(struct wifi_connect_req_params *params, const uint8_t address[4]);
int gust_wifi_ap_disable(void);

/* addresses.c */

/* The station's IPv4 address, if it has one. Any thread may call this. */
bool gust_wifi_get_address(struct gust_wifi_address *address);
/* Says whether there will be an address to see. A module may keep its own to itself. */
bool gust_wifi_start_dhcp(void);
/* Gives up the station's lease. One that has a static address is left alone. */
void gust_wifi_stop_dhcp(void);
/* Gives the access point's interface, which must exist, its address in a /24. */
int gust_wifi_address_point(const uint8_t address[4]);
/* Leases the addresses from `pool` on. */
int gust_wifi_start_serving(const uint8_t pool[4]);
/* Undoes both. */
void gust_wifi_stop_serving(void);

/* saved.c */

/* Reads as much of the file as fits, and says how much. */
int gust_wifi_read_saved(uint8_t *into, size_t size);
/* Replaces the file atomically, or removes it if `size` is 0. */
int gust_wifi_write_saved(const uint8_t *bytes, size_t size);

/* thread.c */

/* Lets the boot go on. */
void gust_wifi_started(void);
/* Sleeps until `gust_wifi_wake`, or for `millis` if that is not negative. */
void gust_wifi_sleep(int32_t millis);
void gust_wifi_wake(void);

/* wifi_emul.c */

/* Has `gust_rust_wifi_emul_work` called after `millis`. */
void gust_wifi_emul_schedule(int32_t millis);
void gust_wifi_emul_raise(const struct gust_wifi_event *event);
void gust_wifi_emul_set_dormant(bool is_dormant);
void gust_wifi_emul_receive(const uint8_t *frame, size_t size);

/* In Rust. */

void gust_rust_wifi_main(uint32_t seed);
void gust_rust_wifi_event(const struct gust_wifi_event *event);

int gust_rust_wifi_emul_scan(void);
int gust_rust_wifi_emul_connect(const struct wifi_connect_req_params *params);
int gust_rust_wifi_emul_disconnect(void);
int gust_rust_wifi_emul_ap_enable(const struct wifi_connect_req_params *params);
int gust_rust_wifi_emul_ap_disable(void);
bool gust_rust_wifi_emul_joined(struct wifi_scan_result *network);
void gust_rust_wifi_emul_mac(uint8_t mac[WIFI_MAC_ADDR_LEN]);
void gust_rust_wifi_emul_send(const uint8_t *frame, size_t size);
void gust_rust_wifi_emul_work(void);

#endif /* GUST_WIFI_H */
