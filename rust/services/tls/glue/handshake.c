/* SPDX-License-Identifier: Apache-2.0 */

/* The steps of a handshake, the checks of the peer's chain, and the reason for a failure. */

#include <mbedtls/asn1.h>
#include <mbedtls/bignum.h>
#include <mbedtls/cipher.h>
#include <mbedtls/md.h>
#include <mbedtls/pem.h>
#include <string.h>
#include <zephyr/sys/clock.h>
#include <zephyr/sys/timeutil.h>
#include <zephyr/sys/util.h>

#include "kernel.h"
#include "session.h"

/* An error of Mbed TLS is the sum of two, from a high-level module and from a low-level one. */
#define HIGH_PART(error) (-(-(error) & 0x7f80))
#define LOW_PART(error)  (-(-(error) & 0x007f))

bool gust_tls_now(int64_t *seconds)
{
	struct timespec now = {0};

	(void)sys_clock_gettime(SYS_CLOCK_REALTIME, &now);
	*seconds = now.tv_sec;
	return gust_calendar_is_set();
}

static int64_t seconds(const mbedtls_x509_time *time)
{
	return timeutil_timegm64(&(struct tm){.tm_year = time->year - 1900,
					      .tm_mon = time->mon - 1,
					      .tm_mday = time->day,
					      .tm_hour = time->hour,
					      .tm_min = time->min,
					      .tm_sec = time->sec});
}

static bool names_as_issuer(const mbedtls_x509_crt *child, const mbedtls_x509_crt *parent)
{
	return child->issuer_raw.len == parent->subject_raw.len &&
	       memcmp(child->issuer_raw.p, parent->subject_raw.p, child->issuer_raw.len) == 0;
}

static enum gust_tls_status why_untrusted(const struct session *session,
					  const mbedtls_x509_crt *certificate, int depth)
{
	if (names_as_issuer(certificate, certificate)) {
		return GUST_TLS_SELF_SIGNED;
	}
	for (const mbedtls_x509_crt *it = &session->authorities; it != NULL; it = it->next) {
		if (names_as_issuer(certificate, it)) {
			return GUST_TLS_FORGED;
		}
	}
	return depth < session->deepest ? GUST_TLS_FORGED : GUST_TLS_UNKNOWN_ISSUER;
}

/* Mbed TLS calls this for each certificate, from the root down. It only ever adds faults. */
static int check(void *context, mbedtls_x509_crt *certificate, int depth, uint32_t *faults)
{
	struct session *session = context;
	const struct gust_tls_settings *settings = &session->settings;

	session->deepest = MAX(session->deepest, depth);
	if (settings->has_date && settings->now > seconds(&certificate->valid_to)) {
		*faults |= MBEDTLS_X509_BADCERT_EXPIRED;
	}
	if (settings->has_date && settings->now < seconds(&certificate->valid_from)) {
		*faults |= MBEDTLS_X509_BADCERT_FUTURE;
	}
	if (*faults & MBEDTLS_X509_BADCERT_NOT_TRUSTED) {
		session->distrust.status = why_untrusted(session, certificate, depth);
		session->distrust.number = depth;
	}
	if (depth == 0 &&
	    !gust_tls_copy(&session->peer, certificate->raw.p, certificate->raw.len)) {
		return MBEDTLS_ERR_SSL_ALLOC_FAILED;
	}
	return 0;
}

__maybe_unused static int note_name(void *context, mbedtls_ssl_context *ssl,
				    const unsigned char *name, size_t length)
{
	struct session *session = context;

	return length > MBEDTLS_SSL_MAX_HOST_NAME_LEN ||
	       !gust_tls_copy(&session->name, name, length);
}

bool gust_tls_is_out_of_memory(int error)
{
	int high = HIGH_PART(error), low = LOW_PART(error);

	return high == MBEDTLS_ERR_SSL_ALLOC_FAILED || high == MBEDTLS_ERR_X509_ALLOC_FAILED ||
	       high == MBEDTLS_ERR_PK_ALLOC_FAILED || high == MBEDTLS_ERR_ECP_ALLOC_FAILED ||
	       high == MBEDTLS_ERR_MD_ALLOC_FAILED || high == MBEDTLS_ERR_CIPHER_ALLOC_FAILED ||
	       high == MBEDTLS_ERR_PEM_ALLOC_FAILED || low == MBEDTLS_ERR_MPI_ALLOC_FAILED ||
	       low == MBEDTLS_ERR_ASN1_ALLOC_FAILED;
}

static enum gust_tls_status failed_check(uint32_t faults)
{
	const uint32_t purposes =
		MBEDTLS_X509_BADCERT_KEY_USAGE | MBEDTLS_X509_BADCERT_EXT_KEY_USAGE;

	return faults & MBEDTLS_X509_BADCERT_EXPIRED       ? GUST_TLS_EXPIRED
	       : faults & MBEDTLS_X509_BADCERT_FUTURE      ? GUST_TLS_NOT_YET_VALID
	       : faults & purposes                         ? GUST_TLS_WRONG_PURPOSE
	       : faults & MBEDTLS_X509_BADCERT_CN_MISMATCH ? GUST_TLS_WRONG_NAME
							   : GUST_TLS_UNUSABLE_CERTIFICATE;
}

static enum gust_tls_status status_of(const struct session *session, int result)
{
	switch (result) {
	case 0:
		return GUST_TLS_DONE;
	case MBEDTLS_ERR_SSL_WANT_READ:
		return GUST_TLS_WANTS_READ;
	case MBEDTLS_ERR_SSL_WANT_WRITE:
		return GUST_TLS_WANTS_WRITE;
	case MBEDTLS_ERR_X509_CERT_VERIFY_FAILED:
	case MBEDTLS_ERR_SSL_BAD_CERTIFICATE:
		return failed_check(mbedtls_ssl_get_verify_result(&session->ssl));
	case MBEDTLS_ERR_SSL_NO_CLIENT_CERTIFICATE:
		return GUST_TLS_NO_CERTIFICATE;
	case MBEDTLS_ERR_SSL_INVALID_RECORD:
		return GUST_TLS_NOT_TLS;
	case MBEDTLS_ERR_SSL_UNEXPECTED_MESSAGE:
		/* A server reads its first record by other code, which has no error for this. */
		return session->ssl.MBEDTLS_PRIVATE(state) == MBEDTLS_SSL_CLIENT_HELLO
			       ? GUST_TLS_NOT_TLS
			       : GUST_TLS_BROKEN;
	case MBEDTLS_ERR_SSL_BAD_PROTOCOL_VERSION:
		return GUST_TLS_NO_SHARED_VERSION;
	case MBEDTLS_ERR_SSL_HANDSHAKE_FAILURE:
		return GUST_TLS_NO_SHARED_CIPHER;
	case MBEDTLS_ERR_SSL_NO_APPLICATION_PROTOCOL:
		return GUST_TLS_NO_SHARED_PROTOCOL;
	case MBEDTLS_ERR_SSL_CONN_EOF:
	case MBEDTLS_ERR_SSL_PEER_CLOSE_NOTIFY:
		return GUST_TLS_HUNG_UP;
	case MBEDTLS_ERR_SSL_BAD_INPUT_DATA:
	case MBEDTLS_ERR_SSL_BUFFER_TOO_SMALL:
	case MBEDTLS_ERR_SSL_FEATURE_UNAVAILABLE:
		return GUST_TLS_TOO_LONG;
	default:
		if (gust_tls_is_out_of_memory(result)) {
			return GUST_TLS_NO_MEMORY;
		}
		/* The errors of the PK and X.509 modules lie between these. */
		return -result >= 0x2000 && -result < 0x4000 ? GUST_TLS_UNUSABLE_CERTIFICATE
							     : GUST_TLS_BROKEN;
	}
}

static struct gust_tls_outcome outcome_of(const struct session *session, int result)
{
	if (result == MBEDTLS_ERR_SSL_FATAL_ALERT_MESSAGE) {
		return (struct gust_tls_outcome){GUST_TLS_ALERTED,
						 session->ssl.MBEDTLS_PRIVATE(in_msg)[1]};
	} else if (result != 0 && session->distrust.status != GUST_TLS_DONE) {
		return session->distrust;
	}
	enum gust_tls_status status = status_of(session, result);

	if (status == GUST_TLS_BROKEN && session->socket_error != 0) {
		return (struct gust_tls_outcome){GUST_TLS_SOCKET_FAILED, session->socket_error};
	}
	return (struct gust_tls_outcome){status, 0};
}

static int configure(struct session *session)
{
	mbedtls_ssl_config *config = &session->config;
	bool is_server = session->settings.is_server;
	int result = mbedtls_ssl_config_defaults(
		config, is_server ? MBEDTLS_SSL_IS_SERVER : MBEDTLS_SSL_IS_CLIENT,
		MBEDTLS_SSL_TRANSPORT_STREAM, MBEDTLS_SSL_PRESET_DEFAULT);

	mbedtls_ssl_conf_rng(config, gust_tls_random, NULL);
	mbedtls_ssl_conf_verify(config, check, session);
	mbedtls_ssl_conf_authmode(config, is_server && !session->settings.verifies_peer
						  ? MBEDTLS_SSL_VERIFY_NONE
						  : MBEDTLS_SSL_VERIFY_REQUIRED);
#ifdef MBEDTLS_SSL_SERVER_NAME_INDICATION
	mbedtls_ssl_conf_sni(config, note_name, session);
#endif
#if defined(MBEDTLS_SSL_MAX_FRAGMENT_LENGTH) && MBEDTLS_SSL_IN_CONTENT_LEN < 16384
	/* The codes from 1 to 4 ask for 512 to 4,096 bytes. A server need not agree. */
	if (!is_server) {
		(void)mbedtls_ssl_conf_max_frag_len(
			config,
			MIN(LOG2(MBEDTLS_SSL_IN_CONTENT_LEN) - 8, MBEDTLS_SSL_MAX_FRAG_LEN_4096));
	}
#endif
#ifdef MBEDTLS_SSL_ALPN
	if (result == 0 && session->protocols[0] != NULL) {
		result = mbedtls_ssl_conf_alpn_protocols(config, session->protocols);
	}
#endif
	return result != 0 ? result : gust_tls_load_credentials(session);
}

/* Says hello, and sets the name that the server's certificate must have. */
static int greet(struct session *session)
{
	const char *host = (const char *)session->name.bytes;
	int result = 0;

	if (host == NULL) {
		return MBEDTLS_ERR_SSL_BAD_CONFIG;
	}
	/*
	 * Mbed TLS sends the name that it checks, but RFC 6066 forbids an address there. So that is
	 * set once the hello is written. Nothing can be read until then.
	 */
	if (session->settings.host_is_address) {
		session->reads_left = 0;
		result = mbedtls_ssl_handshake(&session->ssl);
	}
	if (result == 0 || result == MBEDTLS_ERR_SSL_WANT_READ ||
	    result == MBEDTLS_ERR_SSL_WANT_WRITE) {
		result = mbedtls_ssl_set_hostname(&session->ssl, host);
	}
	return result;
}

struct gust_tls_outcome gust_tls_step(struct session *session)
{
	int result = 0;

	if (!session->is_prepared) {
		result = configure(session);
		if (result != 0 && !gust_tls_is_out_of_memory(result)) {
			return (struct gust_tls_outcome){GUST_TLS_UNUSABLE_CREDENTIALS, 0};
		}
		result = result != 0 ? result : mbedtls_ssl_setup(&session->ssl, &session->config);
		if (result == 0 && !session->settings.is_server) {
			result = greet(session);
		}
		session->is_prepared = result == 0;
	}
	session->reads_left = READS_PER_CALL;
	result = result != 0 ? result : mbedtls_ssl_handshake(&session->ssl);
	if (result == 0) {
		gust_tls_unload_credentials(session);
	}
	return outcome_of(session, result);
}
