/* SPDX-License-Identifier: Apache-2.0 */

/* What the files of this folder share. */

#ifndef GUST_NET_INTERNAL_H
#define GUST_NET_INTERNAL_H

#include <zephyr/net/socket.h>

#include "net.h"

struct gust_socket {
	int fd;
	bool is_used;
	uint8_t wanted;
};

extern struct gust_socket gust_sockets[CONFIG_NET_MAX_CONTEXTS];

/* For a number that comes from Rust, where safe code can make any. A wrong one gets EBADF. */
struct gust_socket *gust_socket_at(uint8_t number);

/* Gives the length of the address. */
socklen_t gust_to_sockaddr(const struct gust_endpoint *endpoint, struct sockaddr_storage *address);
void gust_from_sockaddr(const void *address, struct gust_endpoint *endpoint);

/* These four are only in builds with CONFIG_GUST_NET. Closes any socket, in a bounded time. */
void gust_close_stream(int fd);
/* Frees the context of a connection that is closing, if one can be spared, and says so. */
bool gust_make_room(void);
/* As zsock_listen(). */
int gust_listen(int fd, int backlog);
/* Mends a listener whose interface has been down. */
void gust_keep_listening(int fd);

void gust_leave_groups(uint8_t socket);
/* Whether a datagram, received with IP_PKTINFO, is for a group that the interface is not in. */
bool gust_is_for_strangers(struct msghdr *datagram);

#endif /* GUST_NET_INTERNAL_H */
