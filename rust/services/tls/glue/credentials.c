/* SPDX-License-Identifier: Apache-2.0 */

/* A session's authorities, chain and key: the script's, or else those of Zephyr's store. */

#include <zephyr/init.h>

#include "session.h"
#include "sockets/glue/net.h"
#include "zephyr_private.h"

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

int gust_tls_random(void *unused, unsigned char *bytes, size_t size)
{
	return gust_net_random(bytes, size);
}

bool gust_tls_has_credentials(int32_t tag)
{
	credentials_lock();
	bool has_any = credential_next_get(tag, NULL) != NULL;

	credentials_unlock();
	return has_any;
}

static int load_certificates(mbedtls_x509_crt *list, sec_tag_t tag, enum tls_credential_type type)
{
	const struct tls_credential *stored = credential_get(tag, type);

	/* A positive result counts those of a bundle that were passed over. */
	return stored == NULL ? 0 : mbedtls_x509_crt_parse(list, stored->buf, stored->len);
}

static int load_authorities(struct session *session, sec_tag_t tag)
{
	const enum tls_credential_type type = TLS_CREDENTIAL_CA_CERTIFICATE;

	if (session->has_own_authorities || !session->settings.verifies_peer) {
		return 0;
	}
	/* The authorities that vouch for servers are no guide to who may be a client. */
	if (!session->settings.is_server && credential_get(tag, type) == NULL) {
		tag = CONFIG_GUST_TLS_SEC_TAG;
	}
	int result = load_certificates(&session->authorities, tag, type);

	return MIN(result, 0);
}

static int load_identity(struct session *session, sec_tag_t tag)
{
	int result = 0;

	if (session->chain.version == 0) {
		result = load_certificates(&session->chain, tag, TLS_CREDENTIAL_PUBLIC_CERTIFICATE);
	}
	if (result != 0 || session->chain.version == 0) {
		return result;
	}
	if (session->key_bytes.bytes == NULL) {
		const struct tls_credential *key = credential_get(tag, TLS_CREDENTIAL_PRIVATE_KEY);

		if (key == NULL) {
			return MBEDTLS_ERR_SSL_PRIVATE_KEY_REQUIRED;
		} else if (!gust_tls_copy(&session->key_bytes, key->buf, key->len)) {
			return MBEDTLS_ERR_SSL_ALLOC_FAILED;
		}
	}
	return mbedtls_ssl_conf_own_cert(&session->config, &session->chain, &session->key);
}

static int load_shared_key(struct session *session, sec_tag_t tag)
{
#ifdef MBEDTLS_SSL_HANDSHAKE_WITH_PSK_ENABLED
	const struct tls_credential *key = credential_get(tag, TLS_CREDENTIAL_PSK);
	struct copy secret = {0};
	int result = 0;

	/* The store may have only one credential in memory at a time. */
	if (key != NULL && !gust_tls_copy(&secret, key->buf, key->len)) {
		return MBEDTLS_ERR_SSL_ALLOC_FAILED;
	}
	const struct tls_credential *identity = credential_get(tag, TLS_CREDENTIAL_PSK_ID);

	if (key != NULL && identity != NULL) {
		result = mbedtls_ssl_conf_psk(&session->config, secret.bytes, secret.size,
					      identity->buf, identity->len);
	}
	gust_tls_discard(&secret);
	return result;
#else
	return 0;
#endif
}

int gust_tls_load_credentials(struct session *session)
{
	sec_tag_t tag = session->settings.has_tag ? session->settings.tag : CONFIG_GUST_TLS_SEC_TAG;
	struct copy *key = &session->key_bytes;

	credentials_lock();
	int result = load_authorities(session, tag);

	result = result != 0 ? result : load_identity(session, tag);
	if (result == 0 && !session->settings.is_server) {
		result = load_shared_key(session, tag);
	}
	credentials_unlock();

	if (session->authorities.version != 0) {
		mbedtls_ssl_conf_ca_chain(&session->config, &session->authorities, NULL);
	}
	if (result == 0 && key->bytes != NULL) {
		result = mbedtls_pk_parse_key(&session->key, key->bytes, key->size, NULL, 0,
					      gust_tls_random, NULL);
	}
	gust_tls_discard(key);
	return result;
}

void gust_tls_unload_credentials(struct session *session)
{
	mbedtls_x509_crt_free(&session->authorities);
	mbedtls_x509_crt_free(&session->chain);
	mbedtls_pk_free(&session->key);
	gust_tls_discard(&session->key_bytes);
	mbedtls_x509_crt_init(&session->authorities);
	mbedtls_x509_crt_init(&session->chain);
	mbedtls_pk_init(&session->key);
}
