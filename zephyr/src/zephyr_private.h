/* SPDX-License-Identifier: Apache-2.0 */

/*
 * All that Gust takes from Zephyr's private structures, for want of a public interface. Each
 * function names the source that it depends on.
 */

#ifndef GUST_ZEPHYR_PRIVATE_H
#define GUST_ZEPHYR_PRIVATE_H

#include <zephyr/kernel.h>
#include <zephyr/version.h>

#if KERNEL_VERSION_MAJOR != 4 || KERNEL_VERSION_MINOR != 3
#error "Gust's sockets, shell and Bluetooth need Zephyr 4.3. For another, check each function of this file"
#endif

#ifdef CONFIG_GUST_SOCKETS

#include <zephyr/net/net_if.h>
#include <zephyr/net/net_pkt.h>
#include <zephyr/net/socket.h>
#include <zephyr/sys/fdtable.h>

/*
 * As zsock_accept(), which discards a connection whose peer has already closed, with all that it
 * sent. It tells by a mark on the last packet, so that mark is lifted for the call. The scheduler
 * is locked so that the stack cannot set it in between. See zsock_accept_ctx() in sockets_inet.c.
 */
static inline int gust_accept_even_if_ended(int listener, struct sockaddr *peer, socklen_t *length)
{
	k_sched_lock();
	struct net_context *parent = zvfs_get_fd_obj(listener, NULL, EBADF);
	struct net_context *next = parent == NULL ? NULL : k_fifo_peek_head(&parent->accept_q);
	struct net_pkt *last = next == NULL ? NULL : k_fifo_peek_tail(&next->recv_q);
	bool has_ended = last != NULL && net_pkt_eof(last);

	if (has_ended) {
		net_pkt_set_eof(net_pkt_ref(last), false);
	}
	int fd = zsock_accept(listener, peer, length);

	if (has_ended) {
		net_pkt_set_eof(last, true);
		net_pkt_unref(last);
	}
	k_sched_unlock();
	return fd;
}

/*
 * The two halves of zsock_poll(), for one socket. Before k_poll(), it adds the kernel objects to
 * wait for at `*next`, and gives -EALREADY if there is no need to wait. After it, it passes over
 * the same ones and fills in `revents`. See zvfs_poll_internal() in zvfs_poll.c.
 */
static inline int gust_poll_step(bool has_waited, struct zsock_pollfd *query,
				 struct k_poll_event **next, struct k_poll_event *end)
{
	const struct fd_op_vtable *vtable;
	struct k_mutex *lock;
	void *object = zvfs_get_fd_obj_and_vtable(query->fd, &vtable, &lock);

	k_mutex_lock(lock, K_FOREVER);
	int result = zvfs_fdtable_call_ioctl(
		vtable, object, has_waited ? ZFD_IOCTL_POLL_UPDATE : ZFD_IOCTL_POLL_PREPARE, query,
		next, end);

	k_mutex_unlock(lock);
	return result;
}

#ifdef CONFIG_NET_DHCPV4

/* This one does not include what it needs. */
#include <zephyr/net/dhcpv4.h>

/*
 * The address and mask that DHCP gave, if the lease still holds. The list of addresses cannot tell:
 * one that was static before it was leased stays marked so. See dhcpv4.c.
 */
static inline bool gust_dhcp_lease(struct net_if *iface, struct in_addr *address,
				   struct in_addr *mask)
{
	net_if_lock(iface);
	enum net_dhcpv4_state state = iface->config.dhcpv4.state;

	*address = iface->config.dhcpv4.requested_ip;
	*mask = iface->config.dhcpv4.netmask;
	net_if_unlock(iface);
	return state == NET_DHCPV4_BOUND || state == NET_DHCPV4_RENEWING ||
	       state == NET_DHCPV4_REBINDING;
}

#endif /* CONFIG_NET_DHCPV4 */

/* Only for the file that asks, since this header has macros with names such as `is` and `ACK`. */
#ifdef GUST_PRIVATE_TCP

#include <tcp_internal.h>

/* The functions of this part depend on tcp.c, and need the scheduler locked. */

/* The context of a plain TCP socket, or NULL for another kind. See sockets_inet.c. */
static inline struct net_context *gust_tcp_context(int fd)
{
	extern const struct socket_op_vtable sock_fd_op_vtable;
	struct net_context *context = zvfs_get_fd_obj(fd, (const void *)&sock_fd_op_vtable, EBADF);

	return context != NULL && context->tcp != NULL ? context : NULL;
}

/* Whether a context has a connection that has begun, and that the stack has yet to let go of. */
static inline bool gust_tcp_is_alive(const struct net_context *context)
{
	const struct tcp *connection = context->tcp;

	return (context->flags & NET_CONTEXT_IN_USE) && connection != NULL &&
	       connection->state >= TCP_SYN_SENT;
}

/* The next four are for a context that is alive. This is its random first sequence number. */
static inline uint32_t gust_tcp_identity(const struct net_context *context)
{
	return ((const struct tcp *)context->tcp)->isn;
}

static inline bool gust_tcp_is_shaking_hands(const struct net_context *context)
{
	return ((const struct tcp *)context->tcp)->state < TCP_ESTABLISHED;
}

/* Whether the peer has acknowledged all the data. */
static inline bool gust_tcp_is_delivered(const struct net_context *context)
{
	return ((const struct tcp *)context->tcp)->send_data_total == 0;
}

/* Whether the peer has no room, or has let a segment go unanswered. */
static inline bool gust_tcp_is_stalled(const struct net_context *context)
{
	const struct tcp *connection = context->tcp;

	return connection->send_win == 0 || connection->data_mode == TCP_DATA_MODE_RESEND;
}

/*
 * Drops the stack's own reference to a connection that is alive, which a close does not do while it
 * is being made. Nothing is sent; the peer's next segment is answered with a reset.
 */
static inline void gust_tcp_abort(struct net_context *context)
{
	(void)net_tcp_put(context, true);
}

struct gust_tcp_visit {
	const struct tcp *listener;
	void (*action)(struct net_context *);
};

static inline void gust_tcp_visit_child(struct tcp *connection, void *data)
{
	const struct gust_tcp_visit *visit = data;

	if (gust_tcp_is_alive(connection->context) &&
	    connection->accepted_conn == visit->listener) {
		visit->action(connection->context);
	}
}

/* Visits the live connections that a listener has not handed over, half-open ones included. */
static inline void gust_tcp_each_unaccepted(const struct net_context *listener,
					    void (*action)(struct net_context *))
{
	net_tcp_foreach(gust_tcp_visit_child, &(struct gust_tcp_visit){listener->tcp, action});
}

/* Has a listener's segments go to `first`, and gives where they went. See connection.c. */
static inline net_conn_cb_t gust_tcp_intercept(struct net_context *listener, net_conn_cb_t first)
{
	struct net_conn *handler = (struct net_conn *)listener->conn_handler;
	net_conn_cb_t previous = handler->cb;

	handler->cb = first;
	return previous;
}

/*
 * When an interface goes down, close_tcp_conn() leaves its listeners deaf, and marks their sockets
 * as failed for good. This undoes that, and says whether it did.
 */
static inline bool gust_tcp_listen_again(struct net_context *listener, int fd)
{
	struct tcp *connection = listener->tcp;
	atomic_val_t room = atomic_get(&connection->backlog);

	if (net_context_get_state(listener) != NET_CONTEXT_LISTENING ||
	    connection->accept_cb != NULL) {
		return false;
	}
	listener->socket_data = NULL;
	(void)zsock_fcntl(fd, ZVFS_F_SETFL, ZVFS_O_NONBLOCK);

	int result = zsock_listen(fd, 1);

	atomic_set(&connection->backlog, room);
	return result == 0;
}

#endif /* GUST_PRIVATE_TCP */
#endif /* CONFIG_GUST_SOCKETS */

#ifdef CONFIG_GUST_TLS

/*
 * credential_get() and its lock. The public tls_credential_get() copies, which for a bundle of
 * authorities would take as much memory again. See tls_credentials.c.
 */
#include <tls_credentials/tls_internal.h>

#endif /* CONFIG_GUST_TLS */

#ifdef CONFIG_GUST_SHELL

#include <zephyr/mgmt/mcumgr/transport/smp_shell.h>
#include <zephyr/shell/shell.h>

/* Makes a shell look for input, as its transport does. See transport_evt_handler() in shell.c. */
static inline void gust_shell_wake(const struct shell *sh)
{
	k_event_post(&sh->ctx->signal_event, SHELL_SIGNAL_RXRDY);
}

/*
 * Puts other functions between the serial shell and its port, before the shell starts. The shell's
 * own pointer to this transport is const. See shell_uart.c.
 */
static inline void gust_shell_set_serial_api(const struct shell_transport_api *api)
{
	extern struct shell_transport shell_transport_uart;

	shell_transport_uart.api = api;
}

/* The linker sends the calls of smp_shell_rx_bytes() in shell_uart.c to the first of these. */
__typeof__(smp_shell_rx_bytes) __wrap_smp_shell_rx_bytes, __real_smp_shell_rx_bytes;

#endif /* CONFIG_GUST_SHELL */

#ifdef CONFIG_GUST_BLE_RADIO

struct bt_conn;

/*
 * The Bluetooth host notes a lost link at once, on its driver's thread, but every public callback
 * for that waits for the receiving thread. So the linker sends the calls of bt_conn_set_state() to
 * the first of these. The state is a packed enum, and is only passed on. See conn.c.
 */
void __wrap_bt_conn_set_state(struct bt_conn *conn, uint8_t state);
void __real_bt_conn_set_state(struct bt_conn *conn, uint8_t state);

#endif /* CONFIG_GUST_BLE_RADIO */

#endif /* GUST_ZEPHYR_PRIVATE_H */
