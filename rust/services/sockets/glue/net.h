/* SPDX-License-Identifier: Apache-2.0 */

/*
 * The network stack, for the port-zephyr crate; ../src/driver.rs says what each call does.
 * One that returns an int gives a negative errno on failure. Only the script thread calls these,
 * or whichever thread clears up after it. A TLS handshake also sends and receives on its own
 * thread.
 */

#ifndef GUST_NET_H
#define GUST_NET_H

#include <gust_net.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define GUST_NET_READ  1
#define GUST_NET_WRITE 2

struct gust_endpoint {
	/* In network order. IPv4 uses the first four. */
	uint8_t address[16];
	uint16_t port;
	bool is_v6;
};

/* These three are in the order of the hal's enums. */
enum gust_protocol { GUST_TCP, GUST_UDP };

enum gust_switch { GUST_REUSE_ADDRESS, GUST_NO_DELAY, GUST_KEEP_ALIVE, GUST_BROADCAST };

enum gust_link { GUST_LINK_UP, GUST_LINK_DOWN, GUST_LINK_SILENT };

/* Both give a socket's number. */
int gust_socket_open(uint8_t protocol, bool is_v6);
int gust_socket_accept(uint8_t socket, struct gust_endpoint *peer);

void gust_socket_close(uint8_t socket);
void gust_socket_watch(uint8_t socket, uint8_t readiness);
int gust_socket_set(uint8_t socket, uint8_t option, bool on);
int gust_socket_bind(uint8_t socket, const struct gust_endpoint *local);
int gust_socket_local(uint8_t socket, struct gust_endpoint *local);
int gust_socket_listen(uint8_t socket, uint16_t backlog);
int gust_socket_connect(uint8_t socket, const struct gust_endpoint *peer);
int gust_socket_finish_connect(uint8_t socket);
int gust_socket_set_membership(uint8_t socket, const struct gust_endpoint *group, bool joins);

/* `peer` is NULL for a stream. */
int gust_socket_send(uint8_t socket, const uint8_t *bytes, size_t size,
		     const struct gust_endpoint *peer);
/* Likewise. For a datagram this gives its whole length, and with `peeks` leaves it waiting. */
int gust_socket_receive(uint8_t socket, uint8_t *into, size_t size, struct gust_endpoint *peer,
			bool peeks);

/*
 * Waits for the watched sockets, for gust_wakeup or until gust_clock_now() reaches `deadline`, and
 * tells of each ready one with gust_rust_socket_ready(). Gives false at once if none is watched.
 */
bool gust_sockets_wait(uint64_t deadline);

/* The stack of a host build ends with its process. This gives it time to send what it has taken. */
void gust_sockets_linger(void);

bool gust_interface_is_up(void);
/* Fills in the address of the family that `address` has, if there is one. */
bool gust_interface_address(struct gust_endpoint *address);
int gust_interface_set_address(const struct gust_endpoint *address);
int gust_interface_start_dhcp(void);
/* The address, the subnet mask and the router. */
bool gust_interface_lease(uint8_t lease[3][4]);

/* Only on the emulated board. */
void gust_emulate_link(uint8_t state);

/* Gives the search's number. */
int gust_lookup_start(const char *name, size_t length, bool is_v6);
/* Gives -ENOENT if the name was not found. */
int gust_lookup_result(uint8_t search, struct gust_endpoint *found);
void gust_lookup_end(uint8_t search);

int gust_net_random(uint8_t *bytes, size_t size);

/* These are in Rust. Any thread may call them. */
void gust_rust_socket_ready(uint8_t socket, uint8_t readiness);
void gust_rust_interface_changed(void);
void gust_rust_lookup_ended(uint8_t search);

#endif /* GUST_NET_H */
