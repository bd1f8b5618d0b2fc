/* SPDX-License-Identifier: Apache-2.0 */

/* The last line of an upload, which may give its hash and a signature. */

#ifndef GUST_SEAL_H
#define GUST_SEAL_H

#include <stdbool.h>
#include <stdint.h>

#define GUST_DIGEST_SIZE    32
#define GUST_SIGNATURE_SIZE 64

struct gust_seal {
	/* What errors call the script. */
	char name[sizeof("upload-12345678.js")];
	/* SHA-256 of all that is before the seal. */
	uint8_t digest[GUST_DIGEST_SIZE];
	uint8_t signature[GUST_SIGNATURE_SIZE];
	bool is_signed;
};

/*
 * Reads a file and checks its hash, if it gives one. Fails with -EBADMSG if that is wrong,
 * -ENOTSUP for a seal of another version, or the file system's error.
 */
int gust_seal_read(const char *path, struct gust_seal *seal);

/* Whether the signature was made with the key of CONFIG_GUST_UPLOAD_KEY. */
bool gust_seal_is_trusted(const struct gust_seal *seal);

#endif /* GUST_SEAL_H */
