/* SPDX-License-Identifier: Apache-2.0 */

/* The default interface: its addresses at boot, and those that a script gives it. */

#include <string.h>
#include <zephyr/init.h>
#include <zephyr/net/net_event.h>
#include <zephyr/net/net_if.h>
#include <zephyr/net/net_mgmt.h>
#include <zephyr/random/random.h>

#include "internal.h"

/* This one does not include what it needs. */
#include <zephyr/net/dhcpv4.h>

#define DEFAULT_IPV4_MASK   0xffffff00
#define DEFAULT_IPV6_PREFIX 64
#define INFINITE_LIFETIME   UINT32_MAX

#ifdef CONFIG_NET_IPV4
/* Removes each IPv4 address of the default interface but `kept`. */
static void keep_only(struct net_if *iface, const struct in_addr *kept)
{
	for (int i = 0; iface->config.ip.ipv4 != NULL && i < NET_IF_MAX_IPV4_ADDR; i++) {
		/* A copy, since removing an address takes other locks. */
		net_if_lock(iface);
		const struct net_if_addr own = iface->config.ip.ipv4->unicast[i].ipv4;

		net_if_unlock(iface);
		if (own.is_used && own.is_added && !net_ipv4_addr_cmp(&own.address.in_addr, kept)) {
			(void)net_if_ipv4_addr_rm(iface, &own.address.in_addr);
		}
	}
}

static int set_ipv4(struct net_if *iface, const uint8_t *bytes)
{
	const struct in_addr mask = {.s_addr = htonl(DEFAULT_IPV4_MASK)};
	struct in_addr address;

	memcpy(&address, bytes, sizeof(address));
	if (net_ipv4_is_addr_unspecified(&address) || net_ipv4_is_addr_mcast(&address)) {
		return -EINVAL;
	}
#ifdef CONFIG_NET_DHCPV4
	net_dhcpv4_stop(iface);
#endif
	if (net_if_ipv4_addr_lookup(&address, NULL) != NULL) {
		return 0;
	}
	/* The new one comes first, so that a refusal leaves the old. */
	struct net_if_addr *added = net_if_ipv4_addr_add(iface, &address, NET_ADDR_MANUAL, 0);

	if (added == NULL) {
		return -ENOMEM;
	}
	added->addr_state = NET_ADDR_PREFERRED;
	(void)net_if_ipv4_set_netmask_by_addr(iface, &address, &mask);
	keep_only(iface, &address);
	return 0;
}
#endif

#ifdef CONFIG_NET_IPV6
static int set_ipv6(struct net_if *iface, const uint8_t *bytes)
{
	static struct in6_addr previous;
	struct in6_addr address, prefix = {0};

	memcpy(&address, bytes, sizeof(address));
	if (net_ipv6_is_addr_unspecified(&address) || net_ipv6_is_addr_mcast(&address)) {
		return -EINVAL;
	}
	if (net_if_ipv6_addr_lookup(&address, NULL) != NULL) {
		return 0;
	}
	struct net_if_addr *added = net_if_ipv6_addr_add(iface, &address, NET_ADDR_MANUAL, 0);

	if (added == NULL) {
		return -ENOMEM;
	}
	/* It can be used while duplicate detection runs, as with RFC 4429. */
	added->addr_state = NET_ADDR_PREFERRED;
	memcpy(&prefix, &address, DEFAULT_IPV6_PREFIX / 8);
	(void)net_if_ipv6_prefix_add(iface, &prefix, DEFAULT_IPV6_PREFIX, INFINITE_LIFETIME);
	if (!net_ipv6_is_addr_unspecified(&previous)) {
		(void)net_if_ipv6_addr_rm(iface, &previous);
	}
	previous = address;
	return 0;
}
#endif

int gust_interface_set_address(const struct gust_endpoint *address)
{
	struct net_if *iface = net_if_get_default();

	if (iface == NULL) {
		return -ENETDOWN;
	}
	return address->is_v6 ? COND_CODE_1(CONFIG_NET_IPV6, (set_ipv6(iface, address->address)),
					    (-EAFNOSUPPORT))
			      : COND_CODE_1(CONFIG_NET_IPV4, (set_ipv4(iface, address->address)),
					    (-EAFNOSUPPORT));
}

static bool is_usable(const struct net_if_addr *address)
{
	return address->is_used && address->is_added && address->addr_state == NET_ADDR_PREFERRED;
}

static bool find_address(const struct net_if *iface, struct gust_endpoint *address)
{
	bool is_found = false;

#ifdef CONFIG_NET_IPV4
	const struct net_if_ipv4 *v4 = address->is_v6 ? NULL : iface->config.ip.ipv4;

	for (int i = 0; v4 != NULL && i < NET_IF_MAX_IPV4_ADDR; i++) {
		if (is_usable(&v4->unicast[i].ipv4)) {
			memcpy(address->address, &v4->unicast[i].ipv4.address.in_addr, 4);
			return true;
		}
	}
#endif
#ifdef CONFIG_NET_IPV6
	const struct net_if_ipv6 *v6 = address->is_v6 ? iface->config.ip.ipv6 : NULL;

	for (int i = 0; v6 != NULL && i < NET_IF_MAX_IPV6_ADDR; i++) {
		const struct in6_addr *own = &v6->unicast[i].address.in6_addr;

		if (is_usable(&v6->unicast[i])) {
			memcpy(address->address, own, sizeof(*own));
			is_found = true;
			if (!net_ipv6_is_ll_addr(own)) {
				break;
			}
		}
	}
#endif
	return is_found;
}

bool gust_interface_address(struct gust_endpoint *address)
{
	struct net_if *iface = net_if_get_default();

	if (iface == NULL) {
		return false;
	}
	net_if_lock(iface);
	bool is_found = find_address(iface, address);

	net_if_unlock(iface);
	return is_found;
}

bool gust_interface_is_up(void)
{
	struct gust_endpoint v4 = {.is_v6 = false}, v6 = {.is_v6 = true};
	struct net_if *iface = net_if_get_default();

	return iface != NULL && net_if_is_up(iface) &&
	       (gust_interface_address(&v4) || gust_interface_address(&v6));
}

int gust_interface_start_dhcp(void)
{
#ifdef CONFIG_NET_DHCPV4
	if (net_if_get_default() != NULL) {
		net_dhcpv4_start(net_if_get_default());
	}
	return 0;
#else
	return -ENOTSUP;
#endif
}

bool gust_interface_lease(uint8_t lease[3][4])
{
#ifdef CONFIG_NET_DHCPV4
	struct net_if *iface = net_if_get_default();
	enum net_dhcpv4_state state = iface ? iface->config.dhcpv4.state : NET_DHCPV4_DISABLED;

	if (state == NET_DHCPV4_BOUND || state == NET_DHCPV4_RENEWING ||
	    state == NET_DHCPV4_REBINDING) {
		/* Zephyr adds the lease beside a static address. */
		keep_only(iface, &iface->config.dhcpv4.requested_ip);
		net_if_lock(iface);
		memcpy(lease[0], &iface->config.dhcpv4.requested_ip, 4);
		memcpy(lease[1], &iface->config.dhcpv4.netmask, 4);
		memcpy(lease[2], &iface->config.ip.ipv4->gw, 4);
		net_if_unlock(iface);
		return true;
	}
#endif
	return false;
}

int gust_net_random(uint8_t *bytes, size_t size)
{
#ifdef CONFIG_CSPRNG_ENABLED
	return sys_csrand_get(bytes, size);
#else
	/* Zephyr's stack builds without entropy only with CONFIG_TEST_RANDOM_GENERATOR. */
	sys_rand_get(bytes, size);
	return 0;
#endif
}

static void changed(uint64_t event, struct net_if *iface, void *info, size_t length, void *unused)
{
	gust_rust_interface_changed();
}

NET_MGMT_REGISTER_EVENT_HANDLER(gust_link_events, NET_EVENT_IF_UP | NET_EVENT_IF_DOWN, changed,
				NULL);
NET_MGMT_REGISTER_EVENT_HANDLER(gust_ipv4_events,
				NET_EVENT_IPV4_ADDR_ADD | NET_EVENT_IPV4_ADDR_DEL |
					NET_EVENT_IPV4_DHCP_BOUND,
				changed, NULL);
NET_MGMT_REGISTER_EVENT_HANDLER(gust_ipv6_events,
				NET_EVENT_IPV6_ADDR_ADD | NET_EVENT_IPV6_ADDR_DEL |
					NET_EVENT_IPV6_DAD_SUCCEED,
				changed, NULL);

#ifdef CONFIG_GUST_NET_AUTO_CONFIGURE
static bool set_from_text(const char *text, bool is_v6)
{
	struct gust_endpoint address = {.is_v6 = is_v6};
	struct in6_addr parsed = {0};

	if (text[0] == '\0' || net_addr_pton(is_v6 ? AF_INET6 : AF_INET, text, &parsed) != 0) {
		return false;
	}
	memcpy(address.address, &parsed, sizeof(parsed));
	return gust_interface_set_address(&address) == 0;
}

static int configure(void)
{
	struct gust_endpoint present = {.is_v6 = false};

	/* A driver may have set one, as native_sim's does for --ipv4-addr. */
	if (!gust_interface_address(&present) &&
	    !set_from_text(CONFIG_GUST_NET_IPV4_ADDRESS, false)) {
		(void)gust_interface_start_dhcp();
	}
	(void)set_from_text(CONFIG_GUST_NET_IPV6_ADDRESS, true);
	return 0;
}

SYS_INIT(configure, APPLICATION, 90);
#endif
