/* SPDX-License-Identifier: Apache-2.0 */

/*
 * TLS over a script's connected socket, for the port-zephyr crate; ../src/driver.rs says what each
 * call does. Only the script thread calls these, or whichever thread clears up after it.
 */

#ifndef GUST_TLS_H
#define GUST_TLS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum gust_tls_part {
	GUST_TLS_AUTHORITY,
	GUST_TLS_CHAIN,
	GUST_TLS_KEY,
	GUST_TLS_OFFER,
	GUST_TLS_HOST
};

enum gust_tls_detail {
	GUST_TLS_PROTOCOL,
	GUST_TLS_SERVER_NAME,
	GUST_TLS_CIPHER,
	GUST_TLS_VERSION,
	GUST_TLS_PEER,
};

enum gust_tls_status {
	GUST_TLS_DONE,
	GUST_TLS_BUSY,
	GUST_TLS_WANTS_READ,
	GUST_TLS_WANTS_WRITE,
	/* With a negative errno. */
	GUST_TLS_SOCKET_FAILED,
	/* With the alert's number. */
	GUST_TLS_ALERTED,
	/* With the depth of the last certificate of the chain. */
	GUST_TLS_UNKNOWN_ISSUER,
	GUST_TLS_SELF_SIGNED,
	GUST_TLS_FORGED,
	GUST_TLS_EXPIRED,
	GUST_TLS_NOT_YET_VALID,
	GUST_TLS_WRONG_PURPOSE,
	GUST_TLS_WRONG_NAME,
	GUST_TLS_UNUSABLE_CERTIFICATE,
	GUST_TLS_NO_CERTIFICATE,
	GUST_TLS_UNUSABLE_CREDENTIALS,
	GUST_TLS_NOT_TLS,
	GUST_TLS_NO_SHARED_VERSION,
	GUST_TLS_NO_SHARED_CIPHER,
	GUST_TLS_NO_SHARED_PROTOCOL,
	GUST_TLS_HUNG_UP,
	GUST_TLS_TOO_LONG,
	GUST_TLS_NO_MEMORY,
	GUST_TLS_BROKEN,
};

struct gust_tls_outcome {
	enum gust_tls_status status;
	int number;
};

struct gust_tls_settings {
	/* Seconds since 1970, if `has_date`. */
	int64_t now;
	int32_t tag;
	bool has_date;
	bool has_tag;
	bool is_server;
	bool verifies_peer;
	bool host_is_address;
};

/* Gives false if the clock has not been set. */
bool gust_tls_now(int64_t *seconds);
bool gust_tls_has_credentials(int32_t tag);

enum gust_tls_status gust_tls_open(uint8_t socket, const struct gust_tls_settings *settings);
enum gust_tls_status gust_tls_add(uint8_t socket, enum gust_tls_part part, const uint8_t *bytes,
				  size_t size);
void gust_tls_shake_hands(uint8_t socket, struct gust_tls_outcome *outcome);
void gust_tls_close(uint8_t socket);

/* These two give a negative errno on failure. */
int gust_tls_send(uint8_t socket, const uint8_t *bytes, size_t size);
int gust_tls_receive(uint8_t socket, uint8_t *into, size_t size);
bool gust_tls_has_input(uint8_t socket);

/* Copies as much as there is room for, and gives the whole length. */
size_t gust_tls_describe(uint8_t socket, enum gust_tls_detail detail, uint8_t *into, size_t size);

/* In Rust. The thread that shakes hands calls it when a step is over. */
void gust_rust_tls_stepped(uint8_t socket);

#endif /* GUST_TLS_H */
