/* SPDX-License-Identifier: Apache-2.0 */

/* The default interface: its addresses at boot, and those that a script gives it. */

#include <string.h>
#include <zephyr/init.h>
#include <zephyr/net/net_event.h>
#include <zephyr/net/net_if.h>
#include <zephyr/net/net_mgmt.h>
#include <zephyr/random/random.h>

#include "internal.h"
#include "zephyr_private.h"

/* This one does not include what it needs. */
#include <zephyr/net/dhcpv4.h>

#define DEFAULT_IPV4_MASK   0xffffff00
#define DEFAULT_IPV6_PREFIX 64
#define INFINITE_LIFETIME   UINT32_MAX

#ifdef CONFIG_NET_IPV4
struct ipv4_list {
	struct in_addr addresses[CONFIG_NET_IF_UNICAST_IPV4_ADDR_COUNT];
	size_t count;
};

static void list_ipv4(struct net_if *iface, struct net_if_addr *own, void *context)
{
	struct ipv4_list *list = context;

	if (own->is_added && list->count < ARRAY_SIZE(list->addresses)) {
		list->addresses[list->count++] = own->address.in_addr;
	}
}

/* Removes each IPv4 address of the default interface but `kept`. */
static void keep_only(struct net_if *iface, const struct in_addr *kept)
{
	/* A copy, since removing an address takes other locks. */
	struct ipv4_list list = {.count = 0};

	net_if_ipv4_addr_foreach(iface, list_ipv4, &list);
	for (size_t i = 0; i < list.count; i++) {
		if (!net_ipv4_addr_cmp(&list.addresses[i], kept)) {
			(void)net_if_ipv4_addr_rm(iface, &list.addresses[i]);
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

struct choice {
	struct gust_endpoint *address;
	bool is_found;
	bool is_settled;
};

/* The first usable address is chosen, though one that is only link-local gives way to any later. */
static void consider(struct net_if *iface, struct net_if_addr *own, void *context)
{
	struct choice *choice = context;
	bool is_v6 = IS_ENABLED(CONFIG_NET_IPV6) && choice->address->is_v6;

	if (!choice->is_settled && own->is_added && own->addr_state == NET_ADDR_PREFERRED) {
		memcpy(choice->address->address, &own->address.in6_addr,
		       is_v6 ? sizeof(struct in6_addr) : sizeof(struct in_addr));
		choice->is_found = true;
		choice->is_settled = !is_v6 || !net_ipv6_is_ll_addr(&own->address.in6_addr);
	}
}

bool gust_interface_address(struct gust_endpoint *address)
{
	struct choice choice = {.address = address};

	/* Both hold the interface's lock, and pass over one that is NULL. */
	if (IS_ENABLED(CONFIG_NET_IPV6) && address->is_v6) {
		net_if_ipv6_addr_foreach(net_if_get_default(), consider, &choice);
	} else if (IS_ENABLED(CONFIG_NET_IPV4) && !address->is_v6) {
		net_if_ipv4_addr_foreach(net_if_get_default(), consider, &choice);
	}
	return choice.is_found;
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
	struct in_addr parts[3];

	if (iface != NULL && gust_dhcp_lease(iface, &parts[0], &parts[1])) {
		/* Zephyr adds the lease beside a static address. */
		keep_only(iface, &parts[0]);
		parts[2] = net_if_ipv4_get_gw(iface);
		memcpy(lease, parts, sizeof(parts));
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
