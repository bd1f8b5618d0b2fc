/* SPDX-License-Identifier: Apache-2.0 */

/* A script's sockets, on Zephyr's. None of these calls waits for a peer. */

#include <string.h>
#include <zephyr/random/random.h>
#include <zephyr/sys/fdtable.h>

#include "internal.h"
#include "zephyr_private.h"

#define FIRST_DYNAMIC_PORT 0x8000

struct gust_socket gust_sockets[CONFIG_NET_MAX_CONTEXTS];
BUILD_ASSERT(ARRAY_SIZE(gust_sockets) <= UINT8_MAX);

struct gust_socket *gust_socket_at(uint8_t number)
{
	static struct gust_socket closed = {.fd = -1};

	return number < ARRAY_SIZE(gust_sockets) ? &gust_sockets[number] : &closed;
}

static int checked(int result)
{
	/* ENOENT is how Zephyr says that its contexts, or their handlers, are all in use. */
	return result >= 0 ? result : errno == ENOENT ? -EMFILE : -errno;
}

static void close_descriptor(int fd)
{
	if (IS_ENABLED(CONFIG_GUST_NET)) {
		gust_close_stream(fd);
	} else {
		(void)zsock_close(fd);
	}
}

static int open_descriptor(int family, int type, int protocol)
{
	int fd;

	do {
		fd = zsock_socket(family, type, protocol);
	} while (IS_ENABLED(CONFIG_GUST_NET) && checked(fd) == -EMFILE && gust_make_room());
	return fd;
}

static void count_context(struct net_context *context, void *count)
{
	++*(size_t *)count;
}

size_t gust_net_sockets_in_use(void)
{
	size_t count = 0;

	net_context_foreach(count_context, &count);
	return count;
}

socklen_t gust_to_sockaddr(const struct gust_endpoint *endpoint, struct sockaddr_storage *address)
{
	memset(address, 0, sizeof(*address));
	if (IS_ENABLED(CONFIG_NET_IPV6) && endpoint->is_v6) {
		struct sockaddr_in6 *v6 = (struct sockaddr_in6 *)address;

		v6->sin6_family = AF_INET6;
		v6->sin6_port = htons(endpoint->port);
		memcpy(&v6->sin6_addr, endpoint->address, sizeof(v6->sin6_addr));
		return sizeof(*v6);
	}
	struct sockaddr_in *v4 = (struct sockaddr_in *)address;

	v4->sin_family = endpoint->is_v6 ? AF_UNSPEC : AF_INET;
	v4->sin_port = htons(endpoint->port);
	memcpy(&v4->sin_addr, endpoint->address, sizeof(v4->sin_addr));
	return sizeof(*v4);
}

void gust_from_sockaddr(const void *address, struct gust_endpoint *endpoint)
{
	const struct sockaddr_in6 *v6 = address;
	const struct sockaddr_in *v4 = address;

	endpoint->is_v6 = IS_ENABLED(CONFIG_NET_IPV6) && v4->sin_family == AF_INET6;
	if (IS_ENABLED(CONFIG_NET_IPV6) && endpoint->is_v6) {
		endpoint->port = ntohs(v6->sin6_port);
		memcpy(endpoint->address, &v6->sin6_addr, sizeof(v6->sin6_addr));
	} else {
		endpoint->port = ntohs(v4->sin_port);
		memcpy(endpoint->address, &v4->sin_addr, sizeof(v4->sin_addr));
	}
}

static int adopt(int fd)
{
	if (fd < 0) {
		return errno == ENOMEM ? -EMFILE : checked(fd);
	}
	ARRAY_FOR_EACH(gust_sockets, number) {
		if (!gust_sockets[number].is_used) {
			gust_sockets[number] = (struct gust_socket){.fd = fd, .is_used = true};
			(void)zsock_fcntl(fd, ZVFS_F_SETFL, ZVFS_O_NONBLOCK);
			return number;
		}
	}
	close_descriptor(fd);
	return -EMFILE;
}

int gust_socket_open(uint8_t protocol, bool is_v6)
{
	int family = is_v6 ? AF_INET6 : AF_INET;

	if (is_v6 ? !IS_ENABLED(CONFIG_NET_IPV6) : !IS_ENABLED(CONFIG_NET_IPV4)) {
		return -EAFNOSUPPORT;
	}
	if (protocol == GUST_TCP) {
		return adopt(open_descriptor(family, SOCK_STREAM, IPPROTO_TCP));
	}
	int fd = open_descriptor(family, SOCK_DGRAM, IPPROTO_UDP);

	/* For gust_is_for_strangers(). */
	if (fd >= 0 && (!is_v6 || IS_ENABLED(CONFIG_NET_IPV4_MAPPING_TO_IPV6))) {
		(void)zsock_setsockopt(fd, IPPROTO_IP, IP_PKTINFO, &(int){1}, sizeof(int));
	}
	return adopt(fd);
}

void gust_socket_close(uint8_t number)
{
	if (number >= ARRAY_SIZE(gust_sockets)) {
		return;
	}
	struct gust_socket *socket = &gust_sockets[number];

	socket->wanted = 0;
	gust_leave_groups(number);
	close_descriptor(socket->fd);
	socket->is_used = false;
}

void gust_socket_watch(uint8_t socket, uint8_t readiness)
{
	gust_socket_at(socket)->wanted = readiness;
}

int gust_socket_set(uint8_t socket, uint8_t option, bool on)
{
	int fd = gust_socket_at(socket)->fd;
	int value = on;

	switch (option) {
	case GUST_REUSE_ADDRESS:
		return checked(
			zsock_setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &value, sizeof(value)));
	case GUST_NO_DELAY:
		return checked(
			zsock_setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &value, sizeof(value)));
	case GUST_KEEP_ALIVE:
		return checked(
			zsock_setsockopt(fd, SOL_SOCKET, SO_KEEPALIVE, &value, sizeof(value)));
	default:
		/* Zephyr always allows broadcasts. */
		return 0;
	}
}

/* For port 0, Zephyr takes a random one without looking whether it is in use. */
static uint16_t free_port(bool is_v6)
{
	struct sockaddr_storage any;
	uint16_t port = sys_rand16_get();

	(void)gust_to_sockaddr(&(struct gust_endpoint){.is_v6 = is_v6}, &any);
	do {
		port = (port + 1) | FIRST_DYNAMIC_PORT;
	} while (net_context_port_in_use(IPPROTO_TCP, port, (void *)&any) ||
		 net_context_port_in_use(IPPROTO_UDP, port, (void *)&any));
	return port;
}

int gust_socket_bind(uint8_t socket, const struct gust_endpoint *local)
{
	struct gust_endpoint chosen = *local;
	struct sockaddr_storage address;

	if (chosen.port == 0) {
		chosen.port = free_port(chosen.is_v6);
	}
	socklen_t length = gust_to_sockaddr(&chosen, &address);
	int result = zsock_bind(gust_socket_at(socket)->fd, (void *)&address, length);

	/* Here ENOENT is for an address that no interface has. */
	return result < 0 && errno == ENOENT ? -EADDRNOTAVAIL : checked(result);
}

int gust_socket_local(uint8_t socket, struct gust_endpoint *local)
{
	struct sockaddr_storage address = {0};
	socklen_t length = sizeof(address);
	int result =
		checked(zsock_getsockname(gust_socket_at(socket)->fd, (void *)&address, &length));

	gust_from_sockaddr(&address, local);
	return result;
}

int gust_socket_listen(uint8_t socket, uint16_t backlog)
{
	if (!IS_ENABLED(CONFIG_GUST_NET)) {
		return -ENOTSUP;
	}
	return checked(gust_listen(gust_socket_at(socket)->fd,
				   backlog > 0 ? backlog : CONFIG_NET_MAX_CONTEXTS / 2));
}

int gust_socket_accept(uint8_t socket, struct gust_endpoint *peer)
{
	int listener = gust_socket_at(socket)->fd;
	struct sockaddr_storage address = {0};
	socklen_t length = sizeof(address);

	if (IS_ENABLED(CONFIG_GUST_NET)) {
		gust_keep_listening(listener);
	}
	int fd = gust_accept_even_if_ended(listener, (void *)&address, &length);

	gust_from_sockaddr(&address, peer);
	return adopt(fd);
}

int gust_socket_connect(uint8_t socket, const struct gust_endpoint *peer)
{
	struct sockaddr_storage address;
	socklen_t length = gust_to_sockaddr(peer, &address);
	int result = checked(zsock_connect(gust_socket_at(socket)->fd, (void *)&address, length));

	return result == -EINPROGRESS ? 0 : result == -ENOTCONN ? -ECONNREFUSED : result;
}

int gust_socket_finish_connect(uint8_t socket)
{
	int fd = gust_socket_at(socket)->fd;
	struct sockaddr_storage peer;
	socklen_t length = sizeof(peer);
	int error = 0;

	/* If it has been reset since, the first read says so. */
	if (zsock_getpeername(fd, (void *)&peer, &length) == 0) {
		return 0;
	}
	length = sizeof(error);
	(void)zsock_getsockopt(fd, SOL_SOCKET, SO_ERROR, &error, &length);
	return error == 0 ? -EAGAIN : error == ECONNRESET ? -ECONNREFUSED : -error;
}

int gust_socket_send(uint8_t socket, const uint8_t *bytes, size_t size,
		     const struct gust_endpoint *peer)
{
	int fd = gust_socket_at(socket)->fd;

	if (peer == NULL) {
		int result = checked(zsock_send(fd, bytes, size, 0));

		/* Buffers come back as peers acknowledge, and the stack has just waited for one. */
		return result == -ENOBUFS || result == -ENOMEM ? -EAGAIN : result;
	}
	struct sockaddr_storage address;
	socklen_t length = gust_to_sockaddr(peer, &address);
	int result = checked(zsock_sendto(fd, bytes, size, 0, (void *)&address, length));

	return result == -ENOMEM || (result >= 0 && (size_t)result < size) ? -EMSGSIZE : result;
}

int gust_socket_receive(uint8_t socket, uint8_t *into, size_t size, struct gust_endpoint *peer,
			bool peeks)
{
	int fd = gust_socket_at(socket)->fd;

	if (peer == NULL) {
		return checked(zsock_recv(fd, into, size, 0));
	}
	struct sockaddr_storage address = {0};
	uint8_t spare;
	/* With no room at all, Zephyr would return without looking. */
	struct iovec room = {.iov_base = size > 0 ? into : &spare, .iov_len = MAX(size, 1)};
	union {
		struct cmsghdr aligned;
		uint8_t bytes[CMSG_SPACE(sizeof(struct in6_pktinfo))];
	} destination = {.bytes = {0}};
	struct msghdr datagram = {
		.msg_name = &address,
		.msg_namelen = sizeof(address),
		.msg_iov = &room,
		.msg_iovlen = 1,
		.msg_control = &destination,
		.msg_controllen = sizeof(destination),
	};
	int flags = ZSOCK_MSG_TRUNC | (peeks ? ZSOCK_MSG_PEEK : 0);
	int result = checked(zsock_recvmsg(fd, &datagram, flags));

	if (result >= 0 && gust_is_for_strangers(&datagram)) {
		if (peeks) {
			(void)zsock_recv(fd, &spare, 1, 0);
		}
		return -EAGAIN;
	}
	gust_from_sockaddr(&address, peer);
	return result;
}
