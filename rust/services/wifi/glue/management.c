/* SPDX-License-Identifier: Apache-2.0 */

/* The requests and events of net_mgmt, which are macros. */

#include <string.h>
#include <zephyr/net/net_event.h>
#include <zephyr/net/net_if.h>
#include <zephyr/net/net_mgmt.h>

#include "wifi.h"

/* Some drivers leave their interface down, and Zephyr then refuses every request. */
static int bring_up(struct net_if *iface)
{
	return iface == NULL ? -ENODEV : net_if_is_admin_up(iface) ? 0 : net_if_up(iface);
}

/* Drivers have several words for being busy. */
static int simplified(int result)
{
	return result == -EALREADY || result == -EINPROGRESS ? -EBUSY : result;
}

/* As net_mgmt(), whose first argument cannot pass through another macro. */
#define REQUEST(name, iface, data, size)                                                           \
	simplified(bring_up(iface) ?: net_mgmt_##name(name, iface, data, size))

bool gust_wifi_shares_interface(void)
{
	return net_if_get_wifi_sta() == net_if_get_wifi_sap();
}

bool gust_wifi_mac(uint8_t mac[WIFI_MAC_ADDR_LEN])
{
	struct net_if *iface = net_if_get_wifi_sta();

	if (iface == NULL || net_if_get_link_addr(iface)->len != WIFI_MAC_ADDR_LEN) {
		return false;
	}
	memcpy(mac, net_if_get_link_addr(iface)->addr, WIFI_MAC_ADDR_LEN);
	return true;
}

int gust_wifi_scan(void)
{
	/* Zephyr allows NULL for the defaults, but AIROC's driver does not. */
	static struct wifi_scan_params params;

	return REQUEST(NET_REQUEST_WIFI_SCAN, net_if_get_wifi_sta(), &params, sizeof(params));
}

int gust_wifi_connect(struct wifi_connect_req_params *params)
{
	/* A client that is backing off would delay the lease, which the ESP32's driver waits for.
	 */
	gust_wifi_stop_dhcp();
	return REQUEST(NET_REQUEST_WIFI_CONNECT, net_if_get_wifi_sta(), params, sizeof(*params));
}

int gust_wifi_disconnect(void)
{
	gust_wifi_stop_dhcp();
	return REQUEST(NET_REQUEST_WIFI_DISCONNECT, net_if_get_wifi_sta(), NULL, 0);
}

int gust_wifi_status(struct wifi_iface_status *status)
{
	return REQUEST(NET_REQUEST_WIFI_IFACE_STATUS, net_if_get_wifi_sta(), status,
		       sizeof(*status));
}

int gust_wifi_ap_enable(struct wifi_connect_req_params *params, const uint8_t address[4])
{
	struct net_if *iface = net_if_get_wifi_sap();

	if (gust_wifi_shares_interface()) {
		gust_wifi_stop_dhcp();
	}
	/* es-WiFi's driver reads the address from the interface, so that comes first. */
	int result = bring_up(iface) ?: gust_wifi_address_point(address);

	result = result ?: REQUEST(NET_REQUEST_WIFI_AP_ENABLE, iface, params, sizeof(*params));
	if (result < 0) {
		gust_wifi_stop_serving();
	}
	return result;
}

int gust_wifi_ap_disable(void)
{
	gust_wifi_stop_serving();
	return REQUEST(NET_REQUEST_WIFI_AP_DISABLE, net_if_get_wifi_sap(), NULL, 0);
}

static const struct {
	uint64_t event;
	enum gust_wifi_event_kind kind;
	bool is_of_access_point;
} kinds[] = {
	{NET_EVENT_WIFI_SCAN_RESULT, GUST_WIFI_SCAN_RESULT},
	{NET_EVENT_WIFI_SCAN_DONE, GUST_WIFI_SCAN_DONE},
	{NET_EVENT_WIFI_CONNECT_RESULT, GUST_WIFI_CONNECT_RESULT},
	{NET_EVENT_WIFI_DISCONNECT_RESULT, GUST_WIFI_DISCONNECT_RESULT},
	{NET_EVENT_WIFI_AP_ENABLE_RESULT, GUST_WIFI_AP_ENABLE_RESULT, true},
	{NET_EVENT_WIFI_AP_STA_CONNECTED, GUST_WIFI_AP_STA_CONNECTED, true},
	{NET_EVENT_WIFI_AP_STA_DISCONNECTED, GUST_WIFI_AP_STA_DISCONNECTED, true},
	{NET_EVENT_IF_DOWN, GUST_WIFI_INTERFACE_DOWN},
};

static void pass_on(enum gust_wifi_event_kind kind, const void *info, size_t length)
{
	struct gust_wifi_event event = {.kind = kind};

	if (kind == GUST_WIFI_SCAN_RESULT) {
		if (length != sizeof(event.peer)) {
			return;
		}
		memcpy(&event.peer, info, length);
	} else if (kind == GUST_WIFI_AP_STA_CONNECTED || kind == GUST_WIFI_AP_STA_DISCONNECTED) {
		if (length != sizeof(struct wifi_ap_sta_info)) {
			return;
		}
		memcpy(event.peer.mac,
		       (const uint8_t *)info + offsetof(struct wifi_ap_sta_info, mac),
		       WIFI_MAC_ADDR_LEN);
	} else if (length == sizeof(struct wifi_status)) {
		memcpy(&event.status, info, sizeof(event.status));
	}
	gust_rust_wifi_event(&event);
}

static void on_event(uint64_t event, struct net_if *iface, void *info, size_t length, void *unused)
{
	ARRAY_FOR_EACH(kinds, i) {
		if (kinds[i].event == event &&
		    iface == (kinds[i].is_of_access_point ? net_if_get_wifi_sap()
							  : net_if_get_wifi_sta())) {
			pass_on(kinds[i].kind, info, length);
		}
	}
}

static void on_address(uint64_t event, struct net_if *iface, void *info, size_t size, void *unused)
{
	struct gust_wifi_address address;

	if (iface == net_if_get_wifi_sta() && gust_wifi_get_address(&address)) {
		pass_on(GUST_WIFI_ADDRESSED, NULL, 0);
	}
}

NET_MGMT_REGISTER_EVENT_HANDLER(gust_wifi_events,
				NET_EVENT_WIFI_SCAN_RESULT | NET_EVENT_WIFI_SCAN_DONE |
					NET_EVENT_WIFI_CONNECT_RESULT |
					NET_EVENT_WIFI_DISCONNECT_RESULT |
					NET_EVENT_WIFI_AP_ENABLE_RESULT |
					NET_EVENT_WIFI_AP_STA_CONNECTED |
					NET_EVENT_WIFI_AP_STA_DISCONNECTED,
				on_event, NULL);
NET_MGMT_REGISTER_EVENT_HANDLER(gust_wifi_link_events, NET_EVENT_IF_DOWN, on_event, NULL);
NET_MGMT_REGISTER_EVENT_HANDLER(gust_wifi_address_events,
				NET_EVENT_IPV4_ADDR_ADD | NET_EVENT_IPV4_DHCP_BOUND |
					NET_EVENT_IPV4_ACD_SUCCEED,
				on_address, NULL);
