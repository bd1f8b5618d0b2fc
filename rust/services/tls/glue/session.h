/* SPDX-License-Identifier: Apache-2.0 */

/* What the files of this folder share. */

#ifndef GUST_TLS_SESSION_H
#define GUST_TLS_SESSION_H

#include <mbedtls/platform.h>
#include <mbedtls/ssl.h>

#include "tls.h"

/* As MAX_PROTOCOLS in ../src/driver.rs. */
#define MAX_PROTOCOLS 8

/* Bytes on Mbed TLS's heap, with a NUL after them. */
struct copy {
	uint8_t *bytes;
	size_t size;
};

/* Whose turn it is. While it is the worker's, other threads touch only `phase` and `is_closed`. */
enum phase { PHASE_WAITING, PHASE_WORKING, PHASE_STEPPED, PHASE_OPEN };

/* It is on Mbed TLS's heap, since a step of its handshake may outlast the script. */
struct session {
	/* For the worker's queue. */
	void *next;
	mbedtls_ssl_context ssl;
	mbedtls_ssl_config config;
	mbedtls_x509_crt authorities;
	mbedtls_x509_crt chain;
	mbedtls_pk_context key;
	struct gust_tls_settings settings;
	struct copy key_bytes;
	/* A client's is the host, and a server's is what its client asked for. */
	struct copy name;
	struct copy peer;
	const char *protocols[MAX_PROTOCOLS + 1];
	struct gust_tls_outcome outcome;
	/* Why the peer's chain is not trusted, if it is not. */
	struct gust_tls_outcome distrust;
	/* Bytes of the stream that are in a record, but that the script has not been told are sent.
	 */
	size_t uncounted;
	int socket_error;
	enum phase phase;
	uint8_t socket;
	/* How many more times this call may read the socket, so that no peer can make it endless.
	 */
	uint8_t reads_left;
	uint8_t deepest;
	bool has_own_authorities;
	bool is_prepared;
	bool has_unsent;
	bool is_closed;
};

#define READS_PER_CALL 64

bool gust_tls_copy(struct copy *copy, const uint8_t *bytes, size_t size);
void gust_tls_discard(struct copy *copy);

/* Adds what the script did not give from Zephyr's store, and reads the key. Gives Mbed TLS's error.
 */
int gust_tls_load_credentials(struct session *session);
/* Frees what only the handshake needs. */
void gust_tls_unload_credentials(struct session *session);
int gust_tls_random(void *unused, unsigned char *bytes, size_t size);

bool gust_tls_is_out_of_memory(int error);

/* Takes the handshake as far as it can go without waiting. This is the slow part. */
struct gust_tls_outcome gust_tls_step(struct session *session);

#endif /* GUST_TLS_SESSION_H */
