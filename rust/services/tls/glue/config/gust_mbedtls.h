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

/*
 * They also use the small driver for P-256, which needs no heap. Mbed TLS would give PSA each curve
 * that TLS has, and then refuse to build because that driver lacks P-384. This leaves that step
 * out.
 */
#if defined(MBEDTLS_PSA_P256M_DRIVER_ENABLED) && defined(MBEDTLS_ECP_DP_SECP384R1_ENABLED)
#define MBEDTLS_CONFIG_ADJUST_PSA_SUPERSET_LEGACY_H
#endif
#endif

#undef MBEDTLS_SSL_OUT_CONTENT_LEN
#define MBEDTLS_SSL_OUT_CONTENT_LEN CONFIG_GUST_TLS_SEND_SIZE

#endif /* GUST_MBEDTLS_H */
