/* SPDX-License-Identifier: Apache-2.0 */

/*
 * Zephyr gives Mbed TLS's heap no lock, yet the script, the thread that shakes hands and Bluetooth
 * all use it. So the linker sends their calls here.
 */

#include <string.h>
#include <zephyr/kernel.h>

#include "session.h"

static K_MUTEX_DEFINE(lock);

void *__real_mbedtls_calloc(size_t count, size_t size);
void __real_mbedtls_free(void *block);

void *__wrap_mbedtls_calloc(size_t count, size_t size)
{
	k_mutex_lock(&lock, K_FOREVER);
	void *block = __real_mbedtls_calloc(count, size);

	k_mutex_unlock(&lock);
	return block;
}

void __wrap_mbedtls_free(void *block)
{
	k_mutex_lock(&lock, K_FOREVER);
	__real_mbedtls_free(block);
	k_mutex_unlock(&lock);
}

bool gust_tls_copy(struct copy *copy, const uint8_t *bytes, size_t size)
{
	gust_tls_discard(copy);
	copy->bytes = mbedtls_calloc(1, size + 1);
	if (copy->bytes != NULL) {
		copy->size = size;
		memcpy(copy->bytes, bytes, size);
	}
	return copy->bytes != NULL;
}

void gust_tls_discard(struct copy *copy)
{
	mbedtls_platform_zeroize(copy->bytes, copy->size);
	mbedtls_free(copy->bytes);
	*copy = (struct copy){0};
}
