/* SPDX-License-Identifier: Apache-2.0 */

/*
 * Gets the contexts of TCP sockets back. Zephyr keeps a closed one for as long as its peer likes,
 * so each is listed here with a deadline, and gives way sooner if a new socket needs its place.
 *
 * The list and the stack's connections are looked at only with the scheduler locked.
 */

#include "internal.h"
#include "zephyr_private.h"

/* With all its data acknowledged, a connection waits only for its peer to close too. */
#define FAREWELL_SECONDS MIN(5, CONFIG_GUST_NET_LINGER)

/* A context keeps the first place that it gets, so there is always one. */
static struct closing {
	struct net_context *context;
	/* Tells the connection from later ones in the same context. */
	uint32_t identity;
	k_timepoint_t deadline;
} closings[CONFIG_NET_MAX_CONTEXTS];

static bool is_present(const struct closing *closing)
{
	return closing->context != NULL && gust_tcp_is_alive(closing->context) &&
	       gust_tcp_identity(closing->context) == closing->identity;
}

/* Of those present that `is_eligible`, the one whose time runs out first. */
static struct closing *earliest(bool (*is_eligible)(const struct net_context *))
{
	struct closing *first = NULL;

	ARRAY_FOR_EACH_PTR(closings, one)
	{
		if (is_present(one) && is_eligible(one->context) &&
		    (first == NULL || sys_timepoint_cmp(one->deadline, first->deadline) < 0)) {
			first = one;
		}
	}
	return first;
}

static void enforce_deadlines(struct k_work *work)
{
	struct closing *next;

	k_sched_lock();
	while ((next = earliest(gust_tcp_is_alive)) != NULL &&
	       sys_timepoint_expired(next->deadline)) {
		gust_tcp_abort(next->context);
	}
	if (next != NULL) {
		(void)k_work_reschedule(k_work_delayable_from_work(work),
					sys_timepoint_timeout(next->deadline));
	}
	k_sched_unlock();
}

static K_WORK_DELAYABLE_DEFINE(enforcer, enforce_deadlines);

/* For a context that is about to lose its owner. */
static void see_off(struct net_context *context)
{
	if (gust_tcp_is_shaking_hands(context)) {
		gust_tcp_abort(context);
		return;
	}
	struct closing *place = closings;
	int seconds = gust_tcp_is_delivered(context) ? FAREWELL_SECONDS : CONFIG_GUST_NET_LINGER;

	while (place->context != NULL && place->context != context) {
		place++;
	}
	*place = (struct closing){.context = context,
				  .identity = gust_tcp_identity(context),
				  .deadline = sys_timepoint_calc(K_SECONDS(seconds))};
}

void gust_close_stream(int fd)
{
	k_sched_lock();
	struct net_context *context = gust_tcp_context(fd);

	if (context != NULL && net_context_get_state(context) == NET_CONTEXT_LISTENING) {
		gust_tcp_each_unaccepted(context, see_off);
	} else if (context != NULL && gust_tcp_is_alive(context)) {
		see_off(context);
	}
	(void)zsock_close(fd);
	if (context != NULL) {
		(void)k_work_reschedule(&enforcer, K_NO_WAIT);
	}
	k_sched_unlock();
}

static bool evict(bool (*is_eligible)(const struct net_context *))
{
	k_sched_lock();
	struct closing *chosen = earliest(is_eligible);

	if (chosen != NULL) {
		gust_tcp_abort(chosen->context);
	}
	k_sched_unlock();
	/* The stack frees a context on a thread of its own. */
	k_yield();
	return chosen != NULL;
}

bool gust_make_room(void)
{
	return evict(gust_tcp_is_delivered) || evict(gust_tcp_is_stalled);
}

/* Counting would wait for the lock of each context, which a blocking connect() holds. */
static bool has_room(sa_family_t family)
{
	struct net_context *spare;

	return net_context_get(family, SOCK_DGRAM, IPPROTO_UDP, &spare) == 0 &&
	       net_context_put(spare) == 0;
}

static net_conn_cb_t to_stack;

/* Sees each segment for a listener before the stack does, on the stack's thread. */
static enum net_verdict screen(struct net_conn *listener, struct net_pkt *packet,
			       union net_ip_header *ip, union net_proto_header *header, void *data)
{
	uint8_t flags = header->tcp->flags & (FIN | SYN | RST | PSH | ACK | URG);

	if ((flags & (SYN | ACK)) == SYN) {
		/* For any other flag Zephyr would take a context, and forget it for good. */
		if (flags != SYN) {
			return NET_DROP;
		}
		/* With no place even then, the peer asks again. Zephyr would refuse it. */
		if (!has_room(net_pkt_family(packet)) &&
		    !(gust_make_room() && has_room(net_pkt_family(packet)))) {
			return NET_DROP;
		}
	}
	return to_stack(listener, packet, ip, header, data);
}

int gust_listen(int fd, int backlog)
{
	k_sched_lock();
	int result = zsock_listen(fd, backlog);

	if (result == 0) {
		to_stack = gust_tcp_intercept(gust_tcp_context(fd), screen);
	}
	k_sched_unlock();
	return result;
}

void gust_keep_listening(int fd)
{
	k_sched_lock();
	struct net_context *context = gust_tcp_context(fd);

	if (context != NULL && gust_tcp_listen_again(context, fd)) {
		to_stack = gust_tcp_intercept(context, screen);
	}
	k_sched_unlock();
}
