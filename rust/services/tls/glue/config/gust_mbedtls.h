/* SPDX-License-Identifier: Apache-2.0 */

/*
 * What Gust changes in Zephyr's configuration of Mbed TLS. An application that has a
 * CONFIG_MBEDTLS_USER_CONFIG_FILE of its own includes this in it.
 */

#ifndef GUST_MBEDTLS_H
#define GUST_MBEDTLS_H

/*
 * Bluetooth and signed uploads turn PSA on, and Zephyr then sends TLS through it. That lacks the
 * algorithms of TLS, and its store of keys has no lock against Bluetooth's threads. So TLS keeps to
 * Mbed TLS's own code, unless the application has set PSA up for it.
 */
#ifndef CONFIG_PSA_WANT_ALG_TLS12_PRF
#undef MBEDTLS_USE_PSA_CRYPTO
#endif

#undef MBEDTLS_SSL_OUT_CONTENT_LEN
#define MBEDTLS_SSL_OUT_CONTENT_LEN CONFIG_GUST_TLS_SEND_SIZE

#endif /* GUST_MBEDTLS_H */
