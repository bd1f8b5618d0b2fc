/* SPDX-License-Identifier: Apache-2.0 */

/*
 * The wait of the event loop, while sockets are part of it.
 *
 * zsock_poll() can be woken only through a descriptor, which an interrupt cannot write to. So this
 * does what it does: each socket says which kernel objects to wait for, and k_poll() waits for
 * those and for gust_wakeup.
 */

#include <zephyr/net/net_context.h>

#include "kernel.h"
#include "internal.h"
#include "zephyr_private.h"

#define LINGER_STEP_MS 20
#define LINGER_STEPS   100

static struct k_poll_event events[1 + 2 * ARRAY_SIZE(gust_sockets)];

/* Makes one of the two calls of a poll, and gives what the socket is ready for. */
static uint8_t ask(const struct gust_socket *socket, bool has_waited, struct k_poll_event **next)
{
	struct zsock_pollfd query = {
		.fd = socket->fd,
		.events = (socket->wanted & GUST_NET_READ ? ZSOCK_POLLIN : 0) |
			  (socket->wanted & GUST_NET_WRITE ? ZSOCK_POLLOUT : 0),
	};
	int result = gust_poll_step(has_waited, &query, next, events + ARRAY_SIZE(events));

	if (result == -EALREADY || (query.revents & (ZSOCK_POLLERR | ZSOCK_POLLHUP))) {
		return socket->wanted;
	}
	return (query.revents & ZSOCK_POLLIN ? GUST_NET_READ : 0) |
	       (query.revents & ZSOCK_POLLOUT ? GUST_NET_WRITE : 0);
}

static k_timeout_t timeout_at(uint64_t deadline)
{
	if (deadline == UINT64_MAX) {
		return K_FOREVER;
	}

	/* Reading the clock is not free, and a busy script comes here in each round. */
	uint64_t now = deadline == 0 ? 0 : gust_clock_now();

	return deadline <= now ? K_NO_WAIT : gust_timeout_after(now, deadline - now);
}

bool gust_sockets_wait(uint64_t deadline)
{
	/* Each socket has its turn at going first, since the event queue may not take them all. */
	static uint8_t first;
	k_timeout_t timeout = timeout_at(deadline);
	uint8_t polled[ARRAY_SIZE(gust_sockets)];
	struct k_poll_event *next = events;
	size_t count = 0;

	k_poll_event_init(next++, K_POLL_TYPE_SEM_AVAILABLE, K_POLL_MODE_NOTIFY_ONLY, &gust_wakeup);
	first = (first + 1) % ARRAY_SIZE(gust_sockets);
	ARRAY_FOR_EACH(gust_sockets, i) {
		uint8_t number = (first + i) % ARRAY_SIZE(gust_sockets);
		const struct gust_socket *socket = &gust_sockets[number];

		if (socket->wanted != 0) {
			polled[count++] = number;
			if (ask(socket, false, &next) != 0) {
				timeout = K_NO_WAIT;
			}
		}
	}
	if (count == 0) {
		return false;
	}

	(void)k_poll(events, next - events, timeout);
	(void)k_sem_take(&gust_wakeup, K_NO_WAIT);

	next = events + 1;
	for (size_t i = 0; i < count; i++) {
		uint8_t readiness = ask(&gust_sockets[polled[i]], true, &next);

		if (readiness != 0) {
			gust_rust_socket_ready(polled[i], readiness);
		}
	}
	/* The clock of native_sim must move, or a script that is always busy would starve the
	 * stack. */
	gust_account_for_work();
	return true;
}

static void note_connection(struct net_context *context, void *has_connection)
{
	*(bool *)has_connection |= net_context_get_proto(context) == IPPROTO_TCP;
}

void gust_sockets_linger(void)
{
	/* The first step is for datagrams that wait for their peer's link address. */
	bool has_connection = true;

	for (int step = 0; has_connection && step < LINGER_STEPS; step++) {
		k_msleep(LINGER_STEP_MS);
		has_connection = false;
		net_context_foreach(note_connection, &has_connection);
	}
}
