/* SPDX-License-Identifier: Apache-2.0 */

#include "faults.h"

#include <gust.h>
#include <stdlib.h>
#include <string.h>
#include <zephyr/kernel.h>

#include "host.h"
#include "host_bottom.h"
#include "sockets/glue/net.h"

#define MAX_FAULTS  256
/* A script that has met a fault may wait for something that will never come. */
#define PATIENCE_MS (600 * MSEC_PER_SEC)

/* For each heap, a count of allocations or the number of one, from 1. */
struct allocations {
	unsigned long script, native;
};

static struct allocations faults[MAX_FAULTS], coming, failing, made;
static size_t fault_count;

static bool read_number(const char *text, const char *prefix, unsigned long *number)
{
	if (strncmp(text, prefix, strlen(prefix)) != 0) {
		return false;
	}
	text += strlen(prefix);
	if (*text == '\0' || text[strspn(text, "0123456789")] != '\0') {
		return false;
	}
	*number = strtoul(text, NULL, 10);
	return true;
}

const char *gust_faults_add(const char *text)
{
	if (fault_count == MAX_FAULTS) {
		return "gust: more than " STRINGIFY(MAX_FAULTS) " --fail-allocation options\n";
	}

	struct allocations *fault = &faults[fault_count++];

	return read_number(text, "script:", &fault->script) ||
			       read_number(text, "native:", &fault->native)
		       ? NULL
		       : "gust: --fail-allocation must be script:N or native:N\n";
}

static void report(enum gust_outcome outcome)
{
	static const char *const endings[] = {
		[GUST_FINISHED] = "finished",
		[GUST_STOPPED] = "was stopped",
		[GUST_EXITED] = "exited",
		[GUST_FAILED] = "failed",
		[GUST_OUT_OF_MEMORY] = "ran out of memory",
		[GUST_CRASHED] = "crashed",
		[GUST_HUNG] = "hung",
		[GUST_WATCHDOG] = "did not feed the watchdog",
	};
	char line[128];
	int length = snprintk(line, sizeof(line),
			      "gust: the run %s, after %lu script and %lu native allocations\n",
			      endings[outcome], made.script, made.native);

	gust_host_write(true, (const uint8_t *)line, length);
}

void gust_faults_run(const char *script)
{
	struct gust_result result;

	for (size_t i = 0; i < fault_count; i++) {
		coming = faults[i];
		if (gust_start_host_file(script) != 0) {
			return;
		}
		if (gust_wait(PATIENCE_MS, &result) != 0) {
			gust_stop();
			gust_wait(-1, &result);
		}
		failing = (struct allocations){0};
		report(result.outcome);
		if (IS_ENABLED(CONFIG_GUST_SOCKETS)) {
			gust_sockets_linger();
		}
	}
}

void gust_faults_begin(void)
{
	failing = coming;
	coming = made = (struct allocations){0};
}

bool gust_script_allocation_fails(void)
{
	return ++made.script == failing.script;
}

bool gust_native_allocation_fails(void)
{
	return ++made.native == failing.native;
}
