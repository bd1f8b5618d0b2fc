/* SPDX-License-Identifier: Apache-2.0 */

/* The hash and the signature of an upload, on Mbed TLS, whose types depend on its configuration. */

#include <mbedtls/sha256.h>
#include <string.h>
#include <zephyr/drivers/hwinfo.h>
#include <zephyr/sys/base64.h>

#ifdef CONFIG_GUST_UPLOAD_SIGNED
#include <psa/crypto.h>
#endif

#include "upload.h"

void gust_sha256(size_t (*fill)(void *context, uint8_t *block, size_t size), void *context,
		 uint8_t digest[GUST_DIGEST_SIZE])
{
	mbedtls_sha256_context state;
	uint8_t block[128] = {0};
	size_t count;

	mbedtls_sha256_init(&state);
	mbedtls_sha256_starts(&state, false);
	while ((count = fill(context, block, sizeof(block))) > 0) {
		mbedtls_sha256_update(&state, block, count);
	}
	mbedtls_sha256_finish(&state, digest);
	mbedtls_sha256_free(&state);
}

size_t gust_upload_device_id(uint8_t id[GUST_LONGEST_ID])
{
	ssize_t length = IS_ENABLED(CONFIG_HWINFO) ? hwinfo_get_device_id(id, GUST_LONGEST_ID) : 0;

	return CLAMP(length, 0, GUST_LONGEST_ID);
}

#ifdef CONFIG_GUST_UPLOAD_SIGNED
/* The two coordinates, in base64. The build generates it. */
extern const char gust_upload_key[];

bool gust_verify(const uint8_t *message, size_t size, const uint8_t signature[GUST_SIGNATURE_SIZE])
{
	const psa_algorithm_t algorithm = PSA_ALG_ECDSA(PSA_ALG_SHA_256);
	psa_key_attributes_t attributes = PSA_KEY_ATTRIBUTES_INIT;
	/* The first byte says that the point is not compressed. */
	uint8_t point[1 + 64] = {4};
	size_t length;
	psa_key_id_t key;

	psa_set_key_type(&attributes, PSA_KEY_TYPE_ECC_PUBLIC_KEY(PSA_ECC_FAMILY_SECP_R1));
	psa_set_key_usage_flags(&attributes, PSA_KEY_USAGE_VERIFY_MESSAGE);
	psa_set_key_algorithm(&attributes, algorithm);

	if (psa_crypto_init() != PSA_SUCCESS ||
	    base64_decode(&point[1], sizeof(point) - 1, &length, (const uint8_t *)gust_upload_key,
			  strlen(gust_upload_key)) != 0 ||
	    psa_import_key(&attributes, point, sizeof(point), &key) != PSA_SUCCESS) {
		return false;
	}

	psa_status_t verdict =
		psa_verify_message(key, algorithm, message, size, signature, GUST_SIGNATURE_SIZE);

	psa_destroy_key(key);
	return verdict == PSA_SUCCESS;
}
#endif
