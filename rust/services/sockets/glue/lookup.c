/* SPDX-License-Identifier: Apache-2.0 */

/* Host names, through Zephyr's resolver, which answers on a thread of its own. */

#include <string.h>
#include <zephyr/net/dns_resolve.h>

#include "internal.h"

#ifdef CONFIG_DNS_RESOLVER

#define TIMEOUT_MS 5000

static struct search {
	/* The resolver reads this for as long as it searches. */
	char name[254];
	struct gust_endpoint found;
	int result;
	/* A place is free once neither the script nor the resolver has it. */
	bool is_wanted;
	bool is_running;
} searches[CONFIG_DNS_NUM_CONCUR_QUERIES];

static void answered(enum dns_resolve_status status, struct dns_addrinfo *info, void *context)
{
	struct search *search = context;

	if (status != DNS_EAI_INPROGRESS) {
		search->is_running = false;
		gust_rust_lookup_ended(search - searches);
	} else if (info != NULL && search->result != 0 &&
		   info->ai_family == (search->found.is_v6 ? AF_INET6 : AF_INET)) {
		gust_from_sockaddr(&info->ai_addr, &search->found);
		search->result = 0;
	}
}

int gust_lookup_start(const char *name, size_t length, bool is_v6)
{
	if (length >= sizeof(searches[0].name) || memchr(name, '\0', length) != NULL) {
		return -ENOENT;
	}
	ARRAY_FOR_EACH(searches, number) {
		struct search *search = &searches[number];

		if (search->is_wanted || search->is_running) {
			continue;
		}
		*search = (struct search){.found.is_v6 = is_v6,
					  .result = -ENOENT,
					  .is_wanted = true,
					  .is_running = true};
		memcpy(search->name, name, length);
		if (dns_get_addr_info(search->name, is_v6 ? DNS_QUERY_TYPE_AAAA : DNS_QUERY_TYPE_A,
				      NULL, answered, search, TIMEOUT_MS) != 0) {
			search->is_wanted = search->is_running = false;
			return -ENOENT;
		}
		return number;
	}
	return -EMFILE;
}

int gust_lookup_result(uint8_t search, struct gust_endpoint *found)
{
	if (search >= ARRAY_SIZE(searches) || searches[search].is_running) {
		return -EAGAIN;
	}
	*found = searches[search].found;
	return searches[search].result;
}

void gust_lookup_end(uint8_t search)
{
	if (search < ARRAY_SIZE(searches)) {
		searches[search].is_wanted = false;
	}
}

#else

int gust_lookup_start(const char *name, size_t length, bool is_v6)
{
	return -ENOENT;
}

int gust_lookup_result(uint8_t search, struct gust_endpoint *found)
{
	return -ENOENT;
}

void gust_lookup_end(uint8_t search)
{
}

#endif /* CONFIG_DNS_RESOLVER */
