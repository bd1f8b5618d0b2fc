/* SPDX-License-Identifier: Apache-2.0 */

/* The js command, and those of its subcommands that need no volume. */

#include <gust.h>
#include <gust_net.h>
#include <gust_stored.h>
#include <zephyr/shell/shell.h>

#include "shell.h"
#include "repl.h"
#include "upload/glue/upload.h"

/* In milliseconds. gust status has the same. */
#define SUSPECT_BUSY_TIME 1000

static int stop(const struct shell *sh, size_t argc, char **argv)
{
	return gust_stop();
}

static int restart(const struct shell *sh, size_t argc, char **argv)
{
	gust_stop();

	int result = IS_ENABLED(CONFIG_GUST_STORED_START) ? gust_start_stored()
							  : gust_start_supervised(NULL);

	if (result < 0) {
		shell_error(sh, "js: there is no script to start");
	}
	return result;
}

static int stats(const struct shell *sh, size_t argc, char **argv)
{
	struct gust_stats now = gust_get_stats();

	shell_print(sh, "script heap: %zu of %d bytes, peak %zu", now.script_heap_used,
		    CONFIG_GUST_HEAP_SIZE * 1024, now.script_heap_peak);
	shell_print(sh, "native heap: %zu of %d bytes", now.native_heap_used,
		    CONFIG_GUST_NATIVE_HEAP_SIZE * 1024);
	shell_print(sh, "handles: %zu of %d", now.handles, CONFIG_GUST_MAX_HANDLES);
	shell_print(sh, "dropped events: %u", now.dropped_events);
#ifdef CONFIG_GUST_SOCKETS
	shell_print(sh, "sockets: %zu of %d", gust_net_sockets_in_use(), CONFIG_NET_MAX_CONTEXTS);
#endif
	return 0;
}

static void show_exit(const struct shell *sh, const char *heading, const struct gust_exit *ending)
{
	shell_fprintf_normal(sh, "%s exit: %s: %s", heading, ending->script, ending->reason);
	if (ending->result.outcome == GUST_EXITED) {
		shell_fprintf_normal(sh, " with status %d", ending->result.status);
	}
	shell_fprintf_normal(sh, " after %u.%u s", (unsigned int)(ending->uptime_ms / MSEC_PER_SEC),
			     (unsigned int)(ending->uptime_ms % MSEC_PER_SEC / 100));
	if (ending->count > 1) {
		shell_fprintf_normal(sh, ", %u times in a row", ending->count);
	}
	shell_fprintf_normal(sh, "\n");
	if (ending->message[0] != '\0') {
		shell_print(sh, "  %s", ending->message);
	}
	shell_fprintf_normal(sh, "%s", ending->stack);
}

/* Not inlined, so that an ending is not on the stack while a trial is judged. */
static __noinline void show_exits(const struct shell *sh)
{
	struct gust_exit ending;
	int result;

	for (size_t age = 0; (result = gust_last_exit(age, &ending)) == 0; age++) {
		show_exit(sh, age == 0 ? "last" : "earlier", &ending);
	}
	if (result == -EINVAL) {
		shell_print(sh, "the record of endings was damaged; some may be lost");
	}
}

static int status(const struct shell *sh, size_t argc, char **argv)
{
	struct gust_status now = {.is_running = gust_is_running()};

	if (IS_ENABLED(CONFIG_GUST_UPLOAD)) {
		gust_rust_get_status(&now);
	} else {
		now.script_length = gust_rust_script_name(now.script, sizeof(now.script));
	}

	uint32_t busy_time = now.is_running ? gust_rust_busy_time() : 0;
	int32_t restart = IS_ENABLED(CONFIG_GUST_RECOVERY) ? gust_time_to_restart() : -1;

	if (now.is_on_trial) {
		shell_print(sh, "%.*s is on trial for another %u ms", (int)now.script_length,
			    now.script, now.time_left);
	} else if (busy_time > SUSPECT_BUSY_TIME) {
		shell_print(sh, "%.*s may have hung: it has been busy for %u s",
			    (int)now.script_length, now.script, busy_time / MSEC_PER_SEC);
	} else if (now.is_running) {
		shell_print(sh, "%.*s is running", (int)now.script_length, now.script);
	} else {
		shell_print(sh, "no script is running");
	}
	if (restart >= 0) {
		shell_print(sh, "restart in %d s", DIV_ROUND_UP(restart, MSEC_PER_SEC));
	}
	if (now.reason_length > 0) {
		shell_print(sh, "last rollback: %.*s", (int)now.reason_length, now.reason);
	}
	if (IS_ENABLED(CONFIG_GUST_RECOVERY)) {
		show_exits(sh);
	}
	return 0;
}

SHELL_SUBCMD_SET_CREATE(js_commands, (js));
SHELL_CMD_REGISTER(js, &js_commands, "Run and inspect scripts", NULL);

SHELL_SUBCMD_ADD((js), eval, NULL, "[CODE]: evaluate in the running script, or open a REPL",
		 gust_repl_command, 1, SHELL_OPT_ARG_RAW);
SHELL_SUBCMD_ADD((js), restart, NULL, "Start the script that a boot would", restart, 1, 0);
SHELL_SUBCMD_ADD((js), stats, NULL, "Show the heaps, handles, events and sockets", stats, 1, 0);
SHELL_SUBCMD_ADD((js), status, NULL, "Show what runs, and how scripts have ended", status, 1, 0);
SHELL_SUBCMD_ADD((js), stop, NULL, "Stop the script, even in an endless loop", stop, 1, 0);

#ifdef CONFIG_GUST_UPLOAD
static int confirm(const struct shell *sh, size_t argc, char **argv)
{
	if (!gust_rust_is_on_trial()) {
		shell_error(sh, "js: no upload is on trial");
		return -ENOENT;
	}
	gust_rust_confirm();
	return 0;
}

static int rollback(const struct shell *sh, size_t argc, char **argv)
{
	int result = gust_rust_roll_back();

	if (result < 0) {
		shell_error(sh, "js: there is no upload");
	}
	return result;
}

SHELL_SUBCMD_ADD((js), confirm, NULL, "Keep the upload that is on trial", confirm, 1, 0);
SHELL_SUBCMD_ADD((js), rollback, NULL, "Remove the latest upload", rollback, 1, 0);
#endif
