/* SPDX-License-Identifier: Apache-2.0 */

/* Runs mutual TLS with each kind of key, and prints what each end took of the heap and the stack.
 */

#include <gust.h>
#include <mbedtls/memory_buffer_alloc.h>
#include <psa/crypto.h>
#include <string.h>
#include <zephyr/kernel.h>
#include <zephyr/net/tls_credentials.h>

#include "tls/glue/session.h"

#define SERVER_TAG 1
#define CLIENT_TAG 2
/* Mbed TLS's allocator puts eight words before each block. */
#define HEADER     (8 * sizeof(size_t))

static const struct chain {
	const char *kind, *root, *server, *server_key, *client, *client_key;
} chains[] = {
#include "chains.h"
};

/* The client's, and the server's. */
static struct use {
	size_t now, most;
	uint64_t micros;
} ends[2];

static size_t idle_heap;

extern const k_tid_t gust_tls;

static size_t heap(void (*get)(size_t *bytes, size_t *blocks))
{
	size_t bytes, blocks;

	get(&bytes, &blocks);
	return bytes + blocks * HEADER - idle_heap;
}

struct gust_tls_outcome __real_gust_tls_step(struct session *session);

struct gust_tls_outcome __wrap_gust_tls_step(struct session *session)
{
	struct use *own = &ends[session->settings.is_server];
	size_t others = ends[!session->settings.is_server].now;
	int64_t start = k_uptime_ticks();

	mbedtls_memory_buffer_alloc_max_reset();
	struct gust_tls_outcome outcome = __real_gust_tls_step(session);
	size_t bytes, blocks;

	own->micros += k_ticks_to_us_near64(k_uptime_ticks() - start);
	own->now = heap(mbedtls_memory_buffer_alloc_cur_get) - others;
	/* There is no maximum if the step allocated nothing. */
	mbedtls_memory_buffer_alloc_max_get(&bytes, &blocks);
	if (bytes > 0) {
		own->most = MAX(own->most, heap(mbedtls_memory_buffer_alloc_max_get) - others);
	}
	return outcome;
}

static void store(sec_tag_t tag, enum tls_credential_type type, const char *text)
{
	(void)tls_credential_delete(tag, type);
	(void)tls_credential_add(tag, type, text, strlen(text) + 1);
}

static void install(const struct chain *chain)
{
	store(SERVER_TAG, TLS_CREDENTIAL_CA_CERTIFICATE, chain->root);
	store(SERVER_TAG, TLS_CREDENTIAL_PUBLIC_CERTIFICATE, chain->server);
	store(SERVER_TAG, TLS_CREDENTIAL_PRIVATE_KEY, chain->server_key);
	store(CLIENT_TAG, TLS_CREDENTIAL_CA_CERTIFICATE, chain->root);
	store(CLIENT_TAG, TLS_CREDENTIAL_PUBLIC_CERTIFICATE, chain->client);
	store(CLIENT_TAG, TLS_CREDENTIAL_PRIVATE_KEY, chain->client_key);
}

static void report(const char *kind)
{
	size_t unused = 0;

	(void)k_thread_stack_space_get(gust_tls, &unused);
	ARRAY_FOR_EACH(ends, i) {
		printk("{\"figure\":\"TLS %s with %s\",\"peakHeap\":%zu,\"openHeap\":%zu,"
		       "\"millionInstructions\":%u,\"stackSoFar\":%zu}\n",
		       i == 0 ? "client" : "server", kind, ends[i].most, ends[i].now,
		       (unsigned int)(ends[i].micros / 1000), CONFIG_GUST_TLS_STACK_SIZE - unused);
	}
}

/* A step that was under way has its session until it ends. */
static bool is_heap_back(void)
{
	k_sleep(K_SECONDS(1));
	return heap(mbedtls_memory_buffer_alloc_cur_get) == 0;
}

/* What Bluetooth does to pair, since Gust's configuration of Mbed TLS touches that too. */
static bool can_agree_on_a_key(void)
{
	psa_key_attributes_t attributes = PSA_KEY_ATTRIBUTES_INIT;
	uint8_t point[65], secret[32];
	psa_key_id_t key;
	size_t size;

	psa_set_key_type(&attributes, PSA_KEY_TYPE_ECC_KEY_PAIR(PSA_ECC_FAMILY_SECP_R1));
	psa_set_key_bits(&attributes, 256);
	psa_set_key_usage_flags(&attributes, PSA_KEY_USAGE_DERIVE);
	psa_set_key_algorithm(&attributes, PSA_ALG_ECDH);
	return psa_generate_key(&attributes, &key) == PSA_SUCCESS &&
	       psa_export_public_key(key, point, sizeof(point), &size) == PSA_SUCCESS &&
	       psa_raw_key_agreement(PSA_ALG_ECDH, key, point, size, secret, sizeof(secret),
				     &size) == PSA_SUCCESS &&
	       psa_destroy_key(key) == PSA_SUCCESS;
}

int main(void)
{
	bool has_passed = can_agree_on_a_key();

	printk("PSA: %s\n", has_passed ? "passed" : "FAILED");
	idle_heap = heap(mbedtls_memory_buffer_alloc_cur_get);
	ARRAY_FOR_EACH_PTR(chains, chain)
	{
		struct gust_result result = {0};

		memset(ends, 0, sizeof(ends));
		install(chain);
		has_passed = gust_start("echo") == 0 && gust_wait(60000, &result) == 0 &&
			     result.outcome == GUST_EXITED && result.status == 0 && is_heap_back();
		report(chain->kind);
		printk("%s: %s\n", chain->kind, has_passed ? "passed" : "FAILED");
	}

	install(&chains[0]);
	has_passed = true;
	for (int delay = 1; delay < 200; delay *= 2) {
		has_passed &= gust_start("unfinished") == 0;
		k_msleep(delay);
		has_passed &= gust_stop() == 0 && is_heap_back();
	}
	printk("stopped handshakes: %s\n", has_passed ? "passed" : "FAILED");
	return 0;
}
