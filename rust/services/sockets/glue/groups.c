/* SPDX-License-Identifier: Apache-2.0 */

/*
 * Multicast groups. In Zephyr a membership is the interface's, and outlives the socket that asked
 * for it. So they are listed here, and a group is left with its last socket.
 */

#include <string.h>
#include <zephyr/net/igmp.h>
#include <zephyr/net/mld.h>
#include <zephyr/net/net_if.h>

#include "internal.h"

static struct membership {
	struct gust_endpoint group;
	uint8_t socket;
	bool is_used;
	/* The interface was a member already, for a reason of its own. */
	bool is_borrowed;
} memberships[CONFIG_GUST_NET_MAX_GROUPS];

/* A membership of `group`: that of `socket`, or if that is negative, anyone's. */
static struct membership *find(const struct gust_endpoint *group, int socket)
{
	ARRAY_FOR_EACH_PTR(memberships, one)
	{
		if (one->is_used && (socket < 0 || one->socket == socket) &&
		    one->group.is_v6 == group->is_v6 &&
		    memcmp(one->group.address, group->address, sizeof(group->address)) == 0) {
			return one;
		}
	}
	return NULL;
}

/*
 * With no link to report on, a group is only listed. Zephyr joins all such when the link comes up.
 * Its own join would fail, or on a link that is dormant would count a lost report as sent.
 */
static int join_ipv4(struct net_if *iface, const struct in_addr *address)
{
	if (!net_if_is_up(iface)) {
		return net_if_ipv4_maddr_add(iface, address) != NULL ? 0 : -ENOMEM;
	}
	int result = net_ipv4_igmp_join(iface, address, NULL);

	if (result < 0) {
		(void)net_if_ipv4_maddr_rm(iface, address);
	}
	return result;
}

/* Zephyr keeps a group if it cannot report that it has left. */
static int leave_ipv4(struct net_if *iface, const struct in_addr *address)
{
	if (net_ipv4_igmp_leave(iface, address) < 0 && net_if_ipv4_maddr_rm(iface, address)) {
		net_if_mcast_monitor(
			iface, &(struct net_addr){.family = AF_INET, .in_addr = *address}, false);
	}
	return 0;
}

static int tell_interface(const struct gust_endpoint *group, bool joins)
{
	struct net_if *iface = net_if_get_default();
	union {
		struct in_addr v4;
		struct in6_addr v6;
	} address;

	if (iface == NULL) {
		return -ENODEV;
	}
	memcpy(&address, group->address, sizeof(address));
	if (IS_ENABLED(CONFIG_NET_IPV6_MLD) && group->is_v6) {
		if (!net_ipv6_is_addr_mcast(&address.v6)) {
			return -EINVAL;
		}
		if (joins && net_if_ipv6_maddr_lookup(&address.v6, &iface) != NULL) {
			return -EALREADY;
		}
		return joins ? net_ipv6_mld_join(iface, &address.v6)
			     : net_ipv6_mld_leave(iface, &address.v6);
	}
	if (IS_ENABLED(CONFIG_NET_IPV4_IGMP) && !group->is_v6) {
		if (!net_ipv4_is_addr_mcast(&address.v4)) {
			return -EINVAL;
		}
		if (joins && net_if_ipv4_maddr_lookup(&address.v4, &iface) != NULL) {
			return -EALREADY;
		}
		return joins ? join_ipv4(iface, &address.v4) : leave_ipv4(iface, &address.v4);
	}
	return -ENOTSUP;
}

static void leave(struct membership *membership)
{
	membership->is_used = false;
	if (!membership->is_borrowed && find(&membership->group, -1) == NULL) {
		(void)tell_interface(&membership->group, false);
	}
}

static int join(uint8_t socket, const struct gust_endpoint *group)
{
	const struct membership *other = find(group, -1);

	ARRAY_FOR_EACH_PTR(memberships, one)
	{
		if (one->is_used) {
			continue;
		}
		int result = other != NULL ? 0 : tell_interface(group, true);

		/* On an interface that is down, Zephyr notes an IPv6 group and joins it later. */
		if (result < 0 && result != -EALREADY && result != -ENETDOWN) {
			return result;
		}
		*one = (struct membership){
			.group = *group,
			.socket = socket,
			.is_used = true,
			.is_borrowed = other != NULL ? other->is_borrowed : result == -EALREADY,
		};
		return 0;
	}
	return -ENOBUFS;
}

int gust_socket_set_membership(uint8_t socket, const struct gust_endpoint *group, bool joins)
{
	struct membership *own = find(group, socket);

	if (joins) {
		return own != NULL ? -EADDRINUSE : join(socket, group);
	}
	if (own == NULL) {
		return -EADDRNOTAVAIL;
	}
	leave(own);
	return 0;
}

void gust_leave_groups(uint8_t socket)
{
	ARRAY_FOR_EACH_PTR(memberships, one)
	{
		if (one->is_used && one->socket == socket) {
			leave(one);
		}
	}
}

/* For IPv4, Zephyr leaves this to the hardware's filter, which many interfaces lack. */
bool gust_is_for_strangers(struct msghdr *datagram)
{
	struct cmsghdr *note = CMSG_FIRSTHDR(datagram);
	struct in_pktinfo info;

	if (!IS_ENABLED(CONFIG_NET_IPV4) || note == NULL || note->cmsg_level != IPPROTO_IP ||
	    note->cmsg_type != IP_PKTINFO) {
		return false;
	}
	memcpy(&info, CMSG_DATA(note), sizeof(info));
	return net_ipv4_is_addr_mcast(&info.ipi_addr) &&
	       net_if_ipv4_maddr_lookup(&info.ipi_addr, NULL) == NULL;
}
