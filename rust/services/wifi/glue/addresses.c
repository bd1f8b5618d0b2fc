/* SPDX-License-Identifier: Apache-2.0 */

/*
 * The addresses of the station and of the access point. A module that has its own IP stack also
 * has its own DHCP client and server, and its driver adds the address to the interface.
 */

#include <string.h>
#include <zephyr/net/net_if.h>

/* These do not include what they need. */
#include <zephyr/net/dhcpv4.h>
#include <zephyr/net/dhcpv4_server.h>

#include "wifi.h"

#define SERVED_MASK 0xffffff00

struct search {
	struct in_addr address;
	enum net_addr_type type;
};

/* The access point's address while it has one, and the gateway that its interface had before. */
static struct in_addr served, former_gateway;

static bool is_native(struct net_if *iface)
{
	return iface != NULL && !net_if_is_offloaded(iface);
}

static void consider(struct net_if *iface, struct net_if_addr *own, void *context)
{
	struct search *search = context;

	if (own->addr_state == NET_ADDR_PREFERRED && own->addr_type != NET_ADDR_AUTOCONF) {
		*search = (struct search){own->address.in_addr, own->addr_type};
	}
}

static struct search find_address(struct net_if *iface)
{
	struct search search = {.type = NET_ADDR_ANY};

	/* This holds the interface's lock, and passes over one that is NULL. */
	net_if_ipv4_addr_foreach(iface, consider, &search);
	return search;
}

bool gust_wifi_get_address(struct gust_wifi_address *address)
{
	struct net_if *iface = net_if_get_wifi_sta();
	struct in_addr own = find_address(iface).address;

	if (net_ipv4_is_addr_unspecified(&own)) {
		return false;
	}
	struct in_addr netmask = net_if_ipv4_get_netmask_by_addr(iface, &own);
	struct in_addr gateway = net_if_ipv4_get_gw(iface);

	memcpy(address->address, &own, sizeof(own));
	memcpy(address->netmask, &netmask, sizeof(netmask));
	memcpy(address->gateway, &gateway, sizeof(gateway));
	return true;
}

bool gust_wifi_start_dhcp(void)
{
	struct net_if *iface = net_if_get_wifi_sta();

	/* Unlike a start, this does not wait for some seconds first. */
	if (IS_ENABLED(CONFIG_NET_DHCPV4) && is_native(iface)) {
		net_dhcpv4_restart(iface);
	}
	return IS_ENABLED(CONFIG_NET_NATIVE_IPV4);
}

void gust_wifi_stop_dhcp(void)
{
	struct net_if *iface = net_if_get_wifi_sta();
	struct search own = find_address(iface);

	if (!is_native(iface) && own.type == NET_ADDR_DHCP) {
		/* es-WiFi's driver leaves its lease on the interface. */
		(void)net_if_ipv4_addr_rm(iface, &own.address);
	} else if (IS_ENABLED(CONFIG_NET_DHCPV4) && is_native(iface) &&
		   own.type != NET_ADDR_MANUAL) {
		net_dhcpv4_stop(iface);
	}
}

int gust_wifi_address_point(const uint8_t address[4])
{
	const struct in_addr mask = {.s_addr = htonl(SERVED_MASK)};
	struct net_if *iface = net_if_get_wifi_sap();
	struct in_addr own;

	memcpy(&own, address, sizeof(own));
	if (net_if_ipv4_addr_add(iface, &own, NET_ADDR_MANUAL, 0) == NULL) {
		return -ENOMEM;
	}
	served = own;
	former_gateway = net_if_ipv4_get_gw(iface);
	(void)net_if_ipv4_set_netmask_by_addr(iface, &own, &mask);
	/* The server names this as the router. */
	net_if_ipv4_set_gw(iface, &own);
	return 0;
}

int gust_wifi_start_serving(const uint8_t pool[4])
{
	struct net_if *iface = net_if_get_wifi_sap();
	struct in_addr first;

	if (!IS_ENABLED(CONFIG_NET_DHCPV4_SERVER) || !is_native(iface)) {
		return 0;
	}
	struct net_if_addr *own = net_if_ipv4_addr_lookup(&served, NULL);

	/* Nobody else is on this network yet, so the server need not wait for conflict detection.
	 */
	if (own != NULL) {
		own->addr_state = NET_ADDR_PREFERRED;
	}
	memcpy(&first, pool, sizeof(first));
	return net_dhcpv4_server_start(iface, &first);
}

void gust_wifi_stop_serving(void)
{
	struct net_if *iface = net_if_get_wifi_sap();

	if (net_ipv4_is_addr_unspecified(&served)) {
		return;
	}
	if (IS_ENABLED(CONFIG_NET_DHCPV4_SERVER)) {
		(void)net_dhcpv4_server_stop(iface);
	}
	(void)net_if_ipv4_addr_rm(iface, &served);
	net_if_ipv4_set_gw(iface, &former_gateway);
	served.s_addr = INADDR_ANY;
}
