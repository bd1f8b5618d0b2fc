/* SPDX-License-Identifier: Apache-2.0 */

/* Outages, for the sim module. They take in loopback, so that a script can be its own peer. */

#include <zephyr/net/net_if.h>
#include <zephyr/net/net_pkt_filter.h>

#include "internal.h"

/* A rule with no tests is for every packet. */
static struct npf_rule drop_sent = {.result = NET_DROP};
static struct npf_rule drop_received = {.result = NET_DROP};

/* The emulated Wi-Fi has outages of its own, and in the simulator these do not reach it. */
static NPF_IFACE_MATCH(on_wifi, NULL);
static NPF_RULE(spare_sent, NET_OK, on_wifi);
static NPF_RULE(spare_received, NET_OK, on_wifi);

/* A bit for each interface that had a carrier to take, by its index. */
static uint32_t unplugged;

static void unplug(struct net_if *iface, void *unused)
{
	if (net_if_is_carrier_ok(iface) && iface != on_wifi.iface) {
		unplugged |= BIT(net_if_get_by_iface(iface));
		net_if_carrier_off(iface);
	}
}

static void plug_in(struct net_if *iface, void *unused)
{
	if (!(unplugged & BIT(net_if_get_by_iface(iface)))) {
		return;
	}
	net_if_carrier_on(iface);
#if defined(CONFIG_NET_LOOPBACK) && defined(CONFIG_NET_IPV6)
	/* It went with the carrier, as all automatic addresses do, but nothing brings it back. */
	if (net_if_l2(iface) == &NET_L2_GET_NAME(DUMMY)) {
		(void)net_if_ipv6_addr_add(iface, &(struct in6_addr)IN6ADDR_LOOPBACK_INIT,
					   NET_ADDR_AUTOCONF, 0);
	}
#endif
}

void gust_emulate_link(uint8_t state)
{
	(void)npf_remove_send_rule(&drop_sent);
	(void)npf_remove_local_in_recv_rule(&drop_received);
	(void)npf_remove_send_rule(&spare_sent);
	(void)npf_remove_local_in_recv_rule(&spare_received);
	on_wifi.iface = net_if_get_first_wifi();
	if (state != GUST_LINK_UP) {
		npf_insert_send_rule(&drop_sent);
		npf_insert_local_in_recv_rule(&drop_received);
		npf_insert_send_rule(&spare_sent);
		npf_insert_local_in_recv_rule(&spare_received);
	}
	if (state == GUST_LINK_DOWN) {
		net_if_foreach(unplug, NULL);
	} else {
		net_if_foreach(plug_in, NULL);
		unplugged = 0;
	}
}
