/* SPDX-License-Identifier: Apache-2.0 */

/* Runs the script that the command line names, and exits with its status. */

#include "host.h"

#include <cmdline.h>
#include <gust.h>
#include <nsi_main.h>
#include <posix_native_task.h>
#include <stdlib.h>
#include <string.h>
#include <zephyr/kernel.h>

#include "faults.h"
#include "host_bottom.h"
#include "recovery/glue/recovery.h"
#include "sockets/glue/net.h"

#define EXIT_USAGE 2

struct gust_host_options gust_host_options;

static char *script;
static char *latest_wire;
static char *latest_fault;

static void usage_error(const char *message)
{
	gust_host_write(true, (const uint8_t *)message, strlen(message));
	nsi_exit(EXIT_USAGE);
}

static void add_wire(char *argument, int offset)
{
	if (gust_host_options.wire_count == GUST_HOST_MAX_WIRES) {
		usage_error("gust: more than " STRINGIFY(GUST_HOST_MAX_WIRES) " --wire options\n");
	}
	gust_host_options.wires[gust_host_options.wire_count++] = latest_wire;
}

static void add_fault(char *argument, int offset)
{
	const char *problem = gust_faults_add(latest_fault);

	if (problem != NULL) {
		usage_error(problem);
	}
}

#ifdef CONFIG_GUST_RECOVERY
static char *turn_limit;

static void set_turn_limit(char *argument, int offset)
{
	char *unit;
	unsigned long number = strtoul(turn_limit, &unit, 10);
	uint32_t scale = strcmp(unit, "ms") == 0 ? 1 : strcmp(unit, "s") == 0 ? MSEC_PER_SEC : 0;

	if (scale == 0 || number == 0 || number > INT32_MAX / scale) {
		usage_error(
			"gust: --turn-limit must be a time with its unit, such as 500ms or 2s\n");
	}
	gust_host_options.turn_limit = number * scale;
}
#endif

static void add_options(void)
{
	static struct args_struct_t options[] = {
		{
			.option = "script",
			.name = "file",
			.type = 's',
			.dest = &script,
			.descript =
				"The script to run. What follows -testargs is its process.argv.",
		},
		{
			.is_switch = true,
			.option = "trace",
			.type = 'b',
			.dest = &gust_host_options.trace,
			.descript = "Report pin activity on standard error.",
		},
		{
			.is_switch = true,
			.option = "pty",
			.type = 'b',
			.dest = &gust_host_options.pty,
			.descript = "Put tty0 on a pseudo-terminal, instead of standard input and "
				    "output.",
		},
		{
			.option = "wire",
			.name = "pin=pin",
			.type = 's',
			.dest = &latest_wire,
			.call_when_found = add_wire,
			.descript = "Join two pins with a wire. May be repeated.",
		},
		{
			.option = "fail-allocation",
			.name = "heap:n",
			.type = 's',
			.dest = &latest_fault,
			.call_when_found = add_fault,
			.descript = "First run the script with one allocation failing (script:500, "
				    "native:3). May be repeated.",
		},
#ifdef CONFIG_GUST_RECOVERY
		{
			.is_switch = true,
			.option = "supervise",
			.type = 'b',
			.dest = &gust_host_options.supervise,
			.descript = "Restart the script and store its endings, as a device does.",
		},
		{
			.is_switch = true,
			.option = "restart-on-failure",
			.type = 'b',
			.dest = &gust_host_options.restart_on_failure,
			.descript = "The same, as with CONFIG_GUST_RESTART_ON_FAILURE.",
		},
		{
			.option = "turn-limit",
			.name = "time",
			.type = 's',
			.dest = &turn_limit,
			.call_when_found = set_turn_limit,
			.descript = "End the script if one turn takes longer (500ms, 10s).",
		},
#endif
		ARG_TABLE_ENDMARKER,
	};

	native_add_command_line_opts(options);
}

NATIVE_TASK(add_options, PRE_BOOT_1, 10);

static void run_script(void *first, void *second, void *third)
{
	struct gust_result result;
	char **arguments;
	int count;

	gust_host_default_signals();
	native_get_cmd_line_args(&count, &arguments);
	gust_host_options.program = arguments[0];
	native_get_test_cmd_line_args(&gust_host_options.arg_count, &gust_host_options.args);

	if (script == NULL) {
		usage_error("gust: name a script with --script=FILE (see --help)\n");
	}
	if (gust_host_options.pty && !gust_host_open_pty()) {
		usage_error("gust: cannot open a pseudo-terminal\n");
	}
	gust_faults_run(script);
	gust_host_options.supervise |= gust_host_options.restart_on_failure;
	if (gust_start_host_file(script) != 0 || gust_wait(-1, &result) != 0) {
		usage_error("gust: the script's path must be UTF-8\n");
	}
#ifdef CONFIG_GUST_RECOVERY
	for (int32_t millis; (millis = gust_time_to_restart()) >= 0; gust_wait(-1, &result)) {
		k_msleep(millis + 1);
	}
	gust_rust_keep_record();
	if (result.outcome == GUST_WATCHDOG) {
		/* The board is about to be reset. */
		return;
	}
#endif
	if (IS_ENABLED(CONFIG_GUST_SOCKETS)) {
		gust_sockets_linger();
	}
	nsi_exit(result.status);
}

K_THREAD_DEFINE(gust_host, 1024, run_script, NULL, NULL, NULL, 0, 0, 0);
