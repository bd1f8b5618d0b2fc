/* SPDX-License-Identifier: Apache-2.0 */

/*
 * TLS clients. Zephyr's TLS sockets always block in connect(), so a thread does that for the
 * script, one socket at a time. Once connected, they are used like any other.
 */

#include <string.h>
#include <zephyr/init.h>
#include <zephyr/net/tls_credentials.h>

#include "internal.h"

static struct attempt {
	struct gust_endpoint peer;
	int outcome;
	bool is_abandoned;
} attempts[ARRAY_SIZE(gust_sockets)];

K_MSGQ_DEFINE(gust_tls_waiting, sizeof(uint8_t), ARRAY_SIZE(gust_sockets), 1);
static K_MUTEX_DEFINE(lock);

#ifdef GUST_HAS_CA_FILE
/* Mbed TLS wants PEM to end in a NUL, and DER to be exactly as long as it says. */
static const uint8_t authorities[] = {
#include "gust_ca.inc"
	0};

static int add_authorities(void)
{
	bool is_der = authorities[0] == 0x30 && authorities[1] >= 0x80;

	return tls_credential_add(CONFIG_GUST_TLS_SEC_TAG, TLS_CREDENTIAL_CA_CERTIFICATE,
				  authorities, sizeof(authorities) - is_der);
}

SYS_INIT(add_authorities, APPLICATION, 90);
#endif

int gust_tls_open(int family)
{
	return zsock_socket(family, SOCK_STREAM, IPPROTO_TLS_1_2);
}

int gust_socket_expect_host(uint8_t socket, const char *name, size_t length)
{
	const sec_tag_t tag = CONFIG_GUST_TLS_SEC_TAG;
	const int verify = TLS_PEER_VERIFY_REQUIRED;
	int fd = gust_socket_at(socket)->fd;
	char host[254] = {0};

	if (length >= sizeof(host)) {
		return -EINVAL;
	}
	memcpy(host, name, length);
	/* The first fails if there is no certificate to trust. */
	if (zsock_setsockopt(fd, SOL_TLS, TLS_SEC_TAG_LIST, &tag, sizeof(tag)) != 0 ||
	    zsock_setsockopt(fd, SOL_TLS, TLS_PEER_VERIFY, &verify, sizeof(verify)) != 0 ||
	    zsock_setsockopt(fd, SOL_TLS, TLS_HOSTNAME, host, length + 1) != 0) {
		return -EPROTO;
	}
	return 0;
}

int gust_tls_connect(struct gust_socket *socket, const struct gust_endpoint *peer)
{
	uint8_t number = socket - gust_sockets;

	attempts[number] = (struct attempt){.peer = *peer};
	socket->is_shaking_hands = true;
	return k_msgq_put(&gust_tls_waiting, &number, K_NO_WAIT);
}

int gust_tls_outcome(const struct gust_socket *socket)
{
	return socket->is_shaking_hands ? -EAGAIN : attempts[socket - gust_sockets].outcome;
}

bool gust_tls_abandon(struct gust_socket *socket)
{
	k_mutex_lock(&lock, K_FOREVER);
	bool is_busy = socket->is_shaking_hands;

	attempts[socket - gust_sockets].is_abandoned = is_busy;
	k_mutex_unlock(&lock);
	return is_busy;
}

static int shake_hands(int fd, const struct gust_endpoint *peer)
{
	struct sockaddr_storage address;
	socklen_t length = gust_to_sockaddr(peer, &address);

	if (zsock_connect(fd, (void *)&address, length) == 0) {
		return 0;
	}
	return errno == ECONNABORTED ? -EPROTO : errno == EAGAIN ? -ETIMEDOUT : -errno;
}

static void serve(void *first, void *second, void *third)
{
	uint8_t number;

	while (k_msgq_get(&gust_tls_waiting, &number, K_FOREVER) == 0) {
		struct gust_socket *socket = &gust_sockets[number];
		struct attempt *attempt = &attempts[number];

		if (!attempt->is_abandoned) {
			attempt->outcome = shake_hands(socket->fd, &attempt->peer);
		}
		k_mutex_lock(&lock, K_FOREVER);
		socket->is_shaking_hands = false;
		if (attempt->is_abandoned) {
			(void)zsock_close(socket->fd);
			socket->is_used = false;
		} else {
			gust_rust_handshake_ended(number);
		}
		k_mutex_unlock(&lock);
	}
}

/* The key exchange takes long, so the script must be able to take turns with it. */
K_THREAD_DEFINE(gust_tls, CONFIG_GUST_TLS_STACK_SIZE, serve, NULL, NULL, NULL,
		K_LOWEST_APPLICATION_THREAD_PRIO, 0, 0);
