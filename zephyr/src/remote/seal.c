/* SPDX-License-Identifier: Apache-2.0 */

#include "seal.h"

#include <mbedtls/sha256.h>
#include <zephyr/kernel.h>
#include <zephyr/sys/base64.h>
#include <zephyr/sys/byteorder.h>

#ifdef CONFIG_GUST_UPLOAD_SIGNED
#include <psa/crypto.h>
#endif

#include "volume.h"

#define LENGTH(literal) (sizeof(literal) - 1)

#define MARK    "//# gustUpload="
#define VERSION "1,"
/* Signed along with the digest, so that a signature made for anything else is no use here. */
#define PURPOSE "gust-upload-1"

#define LONGEST_SEAL (LENGTH(MARK VERSION ",\n") + 2 * (GUST_DIGEST_SIZE + GUST_SIGNATURE_SIZE))

static int read_at(struct fs_file_t *file, size_t offset, void *bytes, size_t count)
{
	ssize_t result = fs_seek(file, offset, FS_SEEK_SET);

	if (result == 0) {
		result = fs_read(file, bytes, count);
	}
	return result == count ? 0 : MIN(result, -1);
}

/* Takes `prefix` off the start of `*text`, if it is there. */
static bool take(const char **text, const char *prefix)
{
	bool is_there = strncmp(*text, prefix, strlen(prefix)) == 0;

	*text += is_there ? strlen(prefix) : 0;
	return is_there;
}

static bool take_hex(const char **text, uint8_t *bytes, size_t count)
{
	bool is_there = strlen(*text) >= 2 * count && hex2bin(*text, 2 * count, bytes, count) > 0;

	*text += is_there ? 2 * count : 0;
	return is_there;
}

/* Fills in what the seal claims, and gives its length, which is 0 if there is none. */
static int parse(struct fs_file_t *file, size_t size, struct gust_seal *seal)
{
	/* With the end of the line before it. */
	char tail[1 + LONGEST_SEAL + 1];
	size_t count = MIN(size, sizeof(tail) - 1);
	int result = read_at(file, size - count, tail, count);

	if (result < 0 || count == 0) {
		return result;
	}
	tail[count] = '\0';

	size_t start = count - 1;

	while (start > 0 && tail[start - 1] != '\n') {
		start--;
	}

	const char *text = &tail[start];

	if (start == 0 || !take(&text, MARK)) {
		return 0;
	}
	if (!take(&text, VERSION)) {
		return -ENOTSUP;
	}
	if (!take_hex(&text, seal->digest, sizeof(seal->digest))) {
		return -EBADMSG;
	}
	seal->is_signed = take(&text, ",");
	if (seal->is_signed && !take_hex(&text, seal->signature, sizeof(seal->signature))) {
		return -EBADMSG;
	}
	return take(&text, "\n") ? count - start : -EBADMSG;
}

static int hash(struct fs_file_t *file, size_t size, uint8_t digest[GUST_DIGEST_SIZE])
{
	mbedtls_sha256_context state;
	uint8_t block[128];
	int result = 0;

	mbedtls_sha256_init(&state);
	mbedtls_sha256_starts(&state, false);
	for (size_t offset = 0; offset < size && result == 0; offset += sizeof(block)) {
		size_t count = MIN(sizeof(block), size - offset);

		result = read_at(file, offset, block, count);
		mbedtls_sha256_update(&state, block, count);
	}
	mbedtls_sha256_finish(&state, digest);
	mbedtls_sha256_free(&state);
	return result;
}

static int check(struct fs_file_t *file, size_t size, struct gust_seal *seal)
{
	uint8_t digest[GUST_DIGEST_SIZE];
	int seal_length = parse(file, size, seal);
	int result = seal_length < 0 ? seal_length : hash(file, size - seal_length, digest);

	if (result < 0) {
		return result;
	}
	if (seal_length == 0) {
		memcpy(seal->digest, digest, sizeof(digest));
	}
	return memcmp(seal->digest, digest, sizeof(digest)) == 0 ? 0 : -EBADMSG;
}

int gust_seal_read(const char *path, struct gust_seal *seal)
{
	struct fs_file_t file;
	int size = gust_volume_file_size(path);

	*seal = (struct gust_seal){0};
	fs_file_t_init(&file);

	int result = size < 0 ? size : fs_open(&file, path, FS_O_READ);

	if (result == 0) {
		result = check(&file, size, seal);
		fs_close(&file);
	}
	snprintk(seal->name, sizeof(seal->name), "upload-%08x.js", sys_get_be32(seal->digest));
	return result;
}

#ifdef CONFIG_GUST_UPLOAD_SIGNED
/* The two coordinates, in base64. The build generates it. */
extern const char gust_upload_key[];

bool gust_seal_is_trusted(const struct gust_seal *seal)
{
	const psa_algorithm_t algorithm = PSA_ALG_ECDSA(PSA_ALG_SHA_256);
	psa_key_attributes_t attributes = PSA_KEY_ATTRIBUTES_INIT;
	uint8_t message[LENGTH(PURPOSE) + GUST_DIGEST_SIZE];
	/* The first byte says that the point is not compressed. */
	uint8_t point[1 + 64] = {4};
	size_t length;
	psa_key_id_t key;

	memcpy(message, PURPOSE, LENGTH(PURPOSE));
	memcpy(&message[LENGTH(PURPOSE)], seal->digest, GUST_DIGEST_SIZE);
	psa_set_key_type(&attributes, PSA_KEY_TYPE_ECC_PUBLIC_KEY(PSA_ECC_FAMILY_SECP_R1));
	psa_set_key_usage_flags(&attributes, PSA_KEY_USAGE_VERIFY_MESSAGE);
	psa_set_key_algorithm(&attributes, algorithm);

	if (!seal->is_signed || psa_crypto_init() != PSA_SUCCESS ||
	    base64_decode(&point[1], sizeof(point) - 1, &length, (const uint8_t *)gust_upload_key,
			  strlen(gust_upload_key)) != 0 ||
	    psa_import_key(&attributes, point, sizeof(point), &key) != PSA_SUCCESS) {
		return false;
	}

	psa_status_t verdict = psa_verify_message(key, algorithm, message, sizeof(message),
						  seal->signature, sizeof(seal->signature));

	psa_destroy_key(key);
	return verdict == PSA_SUCCESS;
}
#endif
