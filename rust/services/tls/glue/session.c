/* SPDX-License-Identifier: Apache-2.0 */

/*
 * Mbed TLS on sockets that never block. The steps of a handshake take long, so a worker thread does
 * those, and it too never waits for a peer. A socket can be closed at any time: a step that is
 * under way then finds that it has none, and frees its session.
 */

#include <errno.h>
#include <string.h>
#include <zephyr/kernel.h>

#include "session.h"
#include "sockets/glue/net.h"

/* What waits for the socket stays on the script heap as well, so records are kept short. */
#define LONGEST_SEND 4096

static struct session *sessions[CONFIG_NET_MAX_CONTEXTS];
static K_QUEUE_DEFINE(gust_tls_steps);
/* For each session's `phase` and `is_closed`, and so for the worker's use of its socket. */
static K_MUTEX_DEFINE(lock);

static struct session *find(uint8_t socket)
{
	return socket < ARRAY_SIZE(sessions) ? sessions[socket] : NULL;
}

static struct session *find_open(uint8_t socket)
{
	struct session *session = find(socket);

	return session != NULL && session->phase == PHASE_OPEN ? session : NULL;
}

static int transferred(struct session *session, int result, int if_blocked)
{
	if (result >= 0 || result == -EAGAIN) {
		return result >= 0 ? result : if_blocked;
	}
	session->socket_error = result;
	return MBEDTLS_ERR_SSL_INTERNAL_ERROR;
}

static int send_bytes(void *context, const unsigned char *bytes, size_t size)
{
	struct session *session = context;

	k_mutex_lock(&lock, K_FOREVER);
	int result =
		session->is_closed ? -EPIPE : gust_socket_send(session->socket, bytes, size, NULL);

	k_mutex_unlock(&lock);
	/* A peer that hangs up on a handshake may have said why, so that goes on to its next read.
	 */
	if (result < 0 && result != -EAGAIN && session->phase != PHASE_OPEN) {
		session->socket_error = result;
		result = size;
	}
	session->has_unsent = result != (int)size;
	return transferred(session, result == 0 ? -EAGAIN : result, MBEDTLS_ERR_SSL_WANT_WRITE);
}

static int receive_bytes(void *context, unsigned char *into, size_t size)
{
	struct session *session = context;

	if (session->reads_left == 0) {
		return MBEDTLS_ERR_SSL_WANT_READ;
	}
	session->reads_left--;
	k_mutex_lock(&lock, K_FOREVER);
	int result = session->is_closed
			     ? -EPIPE
			     : gust_socket_receive(session->socket, into, size, NULL, false);

	k_mutex_unlock(&lock);
	if (result == -EAGAIN && session->phase != PHASE_OPEN && session->socket_error != 0) {
		result = session->socket_error;
	}
	return transferred(session, result, MBEDTLS_ERR_SSL_WANT_READ);
}

enum gust_tls_status gust_tls_open(uint8_t socket, const struct gust_tls_settings *settings)
{
	if (socket >= ARRAY_SIZE(sessions) || sessions[socket] != NULL) {
		return GUST_TLS_BROKEN;
	}
	struct session *session = mbedtls_calloc(1, sizeof(*session));

	if (session == NULL) {
		return GUST_TLS_NO_MEMORY;
	}
	mbedtls_ssl_init(&session->ssl);
	mbedtls_ssl_config_init(&session->config);
	mbedtls_x509_crt_init(&session->authorities);
	mbedtls_x509_crt_init(&session->chain);
	mbedtls_pk_init(&session->key);
	mbedtls_ssl_set_bio(&session->ssl, session, send_bytes, receive_bytes, NULL);
	session->settings = *settings;
	session->socket = socket;
	sessions[socket] = session;
	return GUST_TLS_DONE;
}

static void destroy(struct session *session)
{
	mbedtls_ssl_free(&session->ssl);
	mbedtls_ssl_config_free(&session->config);
	gust_tls_unload_credentials(session);
	gust_tls_discard(&session->name);
	gust_tls_discard(&session->peer);
	ARRAY_FOR_EACH(session->protocols, i) {
		mbedtls_free((void *)session->protocols[i]);
	}
	mbedtls_free(session);
}

static enum gust_tls_status add_certificate(mbedtls_x509_crt *list, const uint8_t *bytes,
					    size_t size)
{
	int result = mbedtls_x509_crt_parse_der(list, bytes, size);

	return result == 0                         ? GUST_TLS_DONE
	       : gust_tls_is_out_of_memory(result) ? GUST_TLS_NO_MEMORY
						   : GUST_TLS_UNUSABLE_CREDENTIALS;
}

static enum gust_tls_status add_protocol(struct session *session, const uint8_t *bytes, size_t size)
{
	for (size_t i = 0; IS_ENABLED(CONFIG_MBEDTLS_SSL_ALPN) && i < MAX_PROTOCOLS; i++) {
		struct copy name = {0};

		if (session->protocols[i] == NULL) {
			bool is_copied = gust_tls_copy(&name, bytes, size);

			session->protocols[i] = (const char *)name.bytes;
			return is_copied ? GUST_TLS_DONE : GUST_TLS_NO_MEMORY;
		}
	}
	return GUST_TLS_NO_SHARED_PROTOCOL;
}

enum gust_tls_status gust_tls_add(uint8_t socket, enum gust_tls_part part, const uint8_t *bytes,
				  size_t size)
{
	struct session *session = find(socket);
	enum gust_tls_status status;

	if (session == NULL || session->phase != PHASE_WAITING || session->is_prepared) {
		return GUST_TLS_BROKEN;
	}
	switch (part) {
	case GUST_TLS_AUTHORITY:
		/* One that this build cannot read vouches for nobody, and the rest still count. */
		session->has_own_authorities = true;
		status = add_certificate(&session->authorities, bytes, size);
		return status == GUST_TLS_NO_MEMORY ? status : GUST_TLS_DONE;
	case GUST_TLS_CHAIN:
		return add_certificate(&session->chain, bytes, size);
	case GUST_TLS_OFFER:
		return add_protocol(session, bytes, size);
	default:
		return gust_tls_copy(part == GUST_TLS_KEY ? &session->key_bytes : &session->name,
				     bytes, size)
			       ? GUST_TLS_DONE
			       : GUST_TLS_NO_MEMORY;
	}
}

void gust_tls_shake_hands(uint8_t socket, struct gust_tls_outcome *outcome)
{
	struct session *session = find(socket);

	*outcome = (struct gust_tls_outcome){session == NULL ? GUST_TLS_BROKEN : GUST_TLS_BUSY, 0};
	if (session == NULL) {
		return;
	}
	k_mutex_lock(&lock, K_FOREVER);
	if (session->phase == PHASE_WAITING) {
		session->phase = PHASE_WORKING;
		k_queue_append(&gust_tls_steps, session);
	} else if (session->phase != PHASE_WORKING) {
		*outcome = session->outcome;
		if (outcome->status == GUST_TLS_DONE) {
			session->phase = PHASE_OPEN;
		} else if (outcome->status == GUST_TLS_WANTS_READ ||
			   outcome->status == GUST_TLS_WANTS_WRITE) {
			session->phase = PHASE_WAITING;
		}
	}
	k_mutex_unlock(&lock);
}

void gust_tls_close(uint8_t socket)
{
	struct session *session = find(socket);

	if (session == NULL) {
		return;
	}
	sessions[socket] = NULL;
	k_mutex_lock(&lock, K_FOREVER);
	if (session->phase == PHASE_WORKING && !k_queue_remove(&gust_tls_steps, session)) {
		session->is_closed = true;
	} else {
		if (session->phase == PHASE_OPEN) {
			(void)mbedtls_ssl_close_notify(&session->ssl);
		}
		destroy(session);
	}
	k_mutex_unlock(&lock);
}

static int to_errno(const struct session *session, int error)
{
	if (error == MBEDTLS_ERR_SSL_WANT_READ || error == MBEDTLS_ERR_SSL_WANT_WRITE) {
		return -EAGAIN;
	} else if (error == MBEDTLS_ERR_SSL_BAD_INPUT_DATA) {
		/* The record is longer than CONFIG_MBEDTLS_SSL_MAX_CONTENT_LEN. */
		return -EMSGSIZE;
	}
	return error == MBEDTLS_ERR_SSL_INTERNAL_ERROR && session->socket_error != 0
		       ? session->socket_error
		       : -EPROTO;
}

int gust_tls_send(uint8_t socket, const uint8_t *bytes, size_t size)
{
	struct session *session = find_open(socket);

	if (session == NULL) {
		return -ENOTCONN;
	}
	/* While part of a record is unsent, a write only sends that. */
	int result = session->has_unsent ? mbedtls_ssl_write(&session->ssl, bytes, 0) : 0;

	if (result == 0 && session->uncounted == 0) {
		int room = mbedtls_ssl_get_max_out_record_payload(&session->ssl);

		session->uncounted = MIN(size, (size_t)CLAMP(room, 0, LONGEST_SEND));
		result = mbedtls_ssl_write(&session->ssl, bytes, session->uncounted);
	}
	if (result < 0) {
		return to_errno(session, result);
	}
	size = MIN(size, session->uncounted);
	session->uncounted -= size;
	return size;
}

int gust_tls_receive(uint8_t socket, uint8_t *into, size_t size)
{
	struct session *session = find_open(socket);

	if (session == NULL) {
		return -ENOTCONN;
	}
	session->reads_left = READS_PER_CALL;
	int result = mbedtls_ssl_read(&session->ssl, into, size);

	return result >= 0                                   ? result
	       : result == MBEDTLS_ERR_SSL_PEER_CLOSE_NOTIFY ? 0
							     : to_errno(session, result);
}

bool gust_tls_has_input(uint8_t socket)
{
	struct session *session = find_open(socket);

	return session != NULL && mbedtls_ssl_get_bytes_avail(&session->ssl) > 0;
}

size_t gust_tls_describe(uint8_t socket, enum gust_tls_detail detail, uint8_t *into, size_t size)
{
	struct session *session = find_open(socket);
	const char *text = NULL;

	if (session == NULL) {
		return 0;
	} else if (detail == GUST_TLS_CIPHER) {
		text = mbedtls_ssl_get_ciphersuite(&session->ssl);
	} else if (detail == GUST_TLS_VERSION) {
		text = mbedtls_ssl_get_version(&session->ssl);
	} else if (detail == GUST_TLS_SERVER_NAME && !session->settings.host_is_address) {
		text = (const char *)session->name.bytes;
#ifdef MBEDTLS_SSL_ALPN
	} else if (detail == GUST_TLS_PROTOCOL) {
		text = mbedtls_ssl_get_alpn_protocol(&session->ssl);
#endif
	}
	const void *bytes = detail == GUST_TLS_PEER ? (const void *)session->peer.bytes : text;

	if (bytes == NULL) {
		return 0;
	}
	size_t length = text != NULL ? strlen(text) : session->peer.size;

	memcpy(into, bytes, MIN(size, length));
	return length;
}

static void work(void *first, void *second, void *third)
{
	while (true) {
		struct session *session = k_queue_get(&gust_tls_steps, K_FOREVER);

		session->outcome = gust_tls_step(session);
		k_mutex_lock(&lock, K_FOREVER);
		if (session->is_closed) {
			destroy(session);
		} else {
			session->phase = PHASE_STEPPED;
			gust_rust_tls_stepped(session->socket);
		}
		k_mutex_unlock(&lock);
	}
}

/* The key exchange takes long, so the script must be able to take turns with it. */
K_THREAD_DEFINE(gust_tls, CONFIG_GUST_TLS_STACK_SIZE, work, NULL, NULL, NULL,
		K_LOWEST_APPLICATION_THREAD_PRIO, 0, 0);
