/* SPDX-License-Identifier: Apache-2.0 */

/* The emulated board's Wi-Fi driver. The radio behind it is src/emulated/radio.rs. */

#include <string.h>
#include <zephyr/kernel.h>
#include <zephyr/net/ethernet.h>
#include <zephyr/net/net_if.h>
#include <zephyr/net/net_pkt.h>

#include "wifi.h"

/* Enough for DHCP, which is all that the radio carries. */
#define MAX_FRAME 600

static struct net_if *interface;
static scan_result_cb_t scan_callback;

static void do_work(struct k_work *unused)
{
	gust_rust_wifi_emul_work();
}

static K_WORK_DELAYABLE_DEFINE(work, do_work);

void gust_wifi_emul_schedule(int32_t millis)
{
	(void)k_work_reschedule(&work, K_MSEC(millis));
	/* That does not preempt the caller, which could then fill the radio's short queue. */
	k_yield();
}

void gust_wifi_emul_set_dormant(bool is_dormant)
{
	(is_dormant ? net_if_dormant_on : net_if_dormant_off)(interface);
}

void gust_wifi_emul_raise(const struct gust_wifi_event *event)
{
	struct wifi_scan_result network = event->peer;
	struct wifi_ap_sta_info station = {.mac_length = WIFI_MAC_ADDR_LEN};

	memcpy(station.mac, event->peer.mac, WIFI_MAC_ADDR_LEN);
	switch (event->kind) {
	case GUST_WIFI_SCAN_RESULT:
		scan_callback(interface, 0, &network);
		break;
	case GUST_WIFI_SCAN_DONE:
		scan_callback(interface, event->status, NULL);
		break;
	case GUST_WIFI_CONNECT_RESULT:
		wifi_mgmt_raise_connect_result_event(interface, event->status);
		break;
	case GUST_WIFI_DISCONNECT_RESULT:
		wifi_mgmt_raise_disconnect_result_event(interface, event->status);
		break;
	case GUST_WIFI_AP_ENABLE_RESULT:
		wifi_mgmt_raise_ap_enable_result_event(interface, event->status);
		break;
	case GUST_WIFI_AP_STA_CONNECTED:
		wifi_mgmt_raise_ap_sta_connected_event(interface, &station);
		break;
	case GUST_WIFI_AP_STA_DISCONNECTED:
		wifi_mgmt_raise_ap_sta_disconnected_event(interface, &station);
		break;
	default:
		/* The rest are the network stack's to raise. */
		break;
	}
}

void gust_wifi_emul_receive(const uint8_t *frame, size_t size)
{
	struct net_pkt *packet =
		net_pkt_rx_alloc_with_buffer(interface, size, AF_UNSPEC, 0, K_NO_WAIT);

	if (packet != NULL &&
	    (net_pkt_write(packet, frame, size) < 0 || net_recv_data(interface, packet) < 0)) {
		net_pkt_unref(packet);
	}
}

static int send_frame(const struct device *device, struct net_pkt *packet)
{
	uint8_t frame[MAX_FRAME];
	size_t size = net_pkt_get_len(packet);

	if (size <= sizeof(frame) && net_pkt_read(packet, frame, size) == 0) {
		gust_rust_wifi_emul_send(frame, size);
	}
	return 0;
}

static int scan(const struct device *device, struct wifi_scan_params *params, scan_result_cb_t cb)
{
	scan_callback = cb;
	return params == NULL ? -EINVAL : gust_rust_wifi_emul_scan();
}

/* esp_hosted's driver takes both for C strings, even on an open network. */
static bool has_strings(const struct wifi_connect_req_params *params)
{
	return params->ssid != NULL && params->ssid[params->ssid_length] == '\0' &&
	       params->psk != NULL && params->psk[params->psk_length] == '\0';
}

static int join(const struct device *device, struct wifi_connect_req_params *params)
{
	return has_strings(params) ? gust_rust_wifi_emul_connect(params) : -EINVAL;
}

static int leave(const struct device *device)
{
	return gust_rust_wifi_emul_disconnect();
}

static int ap_enable(const struct device *device, struct wifi_connect_req_params *params)
{
	/* As es-WiFi's driver does. */
	if (net_if_ipv4_get_global_addr(interface, NET_ADDR_ANY_STATE) == NULL) {
		return -EADDRNOTAVAIL;
	}
	return has_strings(params) ? gust_rust_wifi_emul_ap_enable(params) : -EINVAL;
}

static int ap_disable(const struct device *device)
{
	return gust_rust_wifi_emul_ap_disable();
}

static int get_status(const struct device *device, struct wifi_iface_status *status)
{
	struct wifi_scan_result network = {0};

	*status = (struct wifi_iface_status){.state = WIFI_STATE_DISCONNECTED};
	if (gust_rust_wifi_emul_joined(&network)) {
		status->state = WIFI_STATE_COMPLETED;
		status->iface_mode = WIFI_MODE_INFRA;
		status->ssid_len = network.ssid_length;
		memcpy(status->ssid, network.ssid, network.ssid_length);
		memcpy(status->bssid, network.mac, WIFI_MAC_ADDR_LEN);
		status->channel = network.channel;
		status->security = network.security;
		status->rssi = network.rssi;
	}
	return 0;
}

static void init_interface(struct net_if *iface)
{
	struct ethernet_context *context = net_if_l2_data(iface);
	uint8_t mac[WIFI_MAC_ADDR_LEN] = {0};

	interface = iface;
	context->eth_if_type = L2_ETH_IF_TYPE_WIFI;
	gust_rust_wifi_emul_mac(mac);
	(void)net_if_set_link_addr(iface, mac, sizeof(mac), NET_LINK_ETHERNET);
	ethernet_init(iface);
	/* It leads nowhere, so it must not offer the stack an address that it might choose. */
	net_if_flag_clear(iface, NET_IF_IPV6);
	net_if_flag_set(iface, NET_IF_NO_AUTO_START);
	net_if_dormant_on(iface);
}

static const struct wifi_mgmt_ops operations = {
	.scan = scan,
	.connect = join,
	.disconnect = leave,
	.ap_enable = ap_enable,
	.ap_disable = ap_disable,
	.iface_status = get_status,
};

static const struct net_wifi_mgmt_offload api = {
	.wifi_iface.iface_api.init = init_interface,
	.wifi_iface.send = send_frame,
	.wifi_mgmt_api = &operations,
};

/* Interfaces are in the order of these names, so the TAP device stays the first, and the default.
 */
ETH_NET_DEVICE_INIT(wifi_emul, "wifi_emul", NULL, NULL, NULL, NULL, CONFIG_WIFI_INIT_PRIORITY, &api,
		    NET_ETH_MTU);
