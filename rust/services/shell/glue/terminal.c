/* SPDX-License-Identifier: Apache-2.0 */

#include "terminal.h"

#include <gust.h>
#include <zephyr/drivers/uart.h>
#include <zephyr/init.h>
#include <zephyr/mgmt/mcumgr/transport/serial.h>
#include <zephyr/mgmt/mcumgr/transport/smp_shell.h>
#include <zephyr/shell/shell_uart.h>
#include <zephyr/sys/ring_buffer.h>

#include "shell.h"
#include "repl.h"
#include "zephyr_private.h"

/* Ctrl-C at the shell's prompt ends a script that has been busy for this many milliseconds. */
#define STUCK_TIME 250

/* The longest pause between two lines of one SMP request, in milliseconds. */
#define LINE_GAP 300

#ifdef CONFIG_SHELL_BACKEND_SERIAL

/* The shell has no hook for Ctrl-C, so its reads from the serial port go through here. */
static struct shell_transport_api watched_api;

RING_BUF_DECLARE(typed_ahead, CONFIG_GUST_SHELL_INPUT_SIZE);

static int read_watched(const struct shell_transport *transport, void *data, size_t length,
			size_t *count)
{
	/* One at a time, so that none is lost to a mode that ends halfway through. */
	length = MIN(length, 1);
	*count = ring_buf_get(&typed_ahead, data, length);

	int result = *count > 0 ? 0 : shell_uart_transport_api.read(transport, data, length, count);

	if (*count > 0 && *(uint8_t *)data == GUST_CTRL('C') &&
	    gust_rust_busy_time() > STUCK_TIME) {
		gust_request_stop();
	}
	return result;
}

static int watch_port(void)
{
	watched_api = shell_uart_transport_api;
	watched_api.read = read_watched;
	gust_shell_set_serial_api(&watched_api);
	return 0;
}

SYS_INIT(watch_port, PRE_KERNEL_2, 0);

static void send(const char *text, size_t length)
{
	for (size_t i = 0; i < length; i++) {
		uart_poll_out(DEVICE_DT_GET(DT_CHOSEN(zephyr_shell_uart)), text[i]);
	}
	/* Or a script that does nothing but print would all but stop native_sim's clock. */
	if (IS_ENABLED(CONFIG_ARCH_POSIX)) {
		k_busy_wait(10 * length);
	}
}

/* Lines come in pieces, and the shell would draw its prompt over each, so this goes round it. */
static void write_serial(const struct shell *sh, const uint8_t *text, size_t length)
{
	static const char erase_line[] = "\r\x1b[K";
	static bool is_mid_line;
	bool has_prompt = IS_ENABLED(CONFIG_SHELL_VT100_COMMANDS) && !gust_repl_is_plain(sh);

	for (size_t i = 0; i < length; i++) {
		if (!is_mid_line && has_prompt) {
			send(erase_line, strlen(erase_line));
		}
		is_mid_line = text[i] != '\n';
		if (!is_mid_line) {
			send("\r\n", 2);
		} else if (text[i] != GUST_REPL_MARK || !gust_repl_is_plain(sh)) {
			send((const char *)&text[i], 1);
		}
	}
	if (length > 0 && !is_mid_line && has_prompt && shell_ready(sh)) {
		/* The shell draws its prompt again after any text, even none. */
		shell_fprintf_normal(sh, "%s", "");
		gust_repl_draw_prompt(sh);
	}
}

#endif /* CONFIG_SHELL_BACKEND_SERIAL */

static const struct shell *serial_shell(void)
{
	return COND_CODE_1(CONFIG_SHELL_BACKEND_SERIAL, (shell_backend_uart_get_ptr()), (NULL));
}

bool gust_terminal_uses(const struct device *port)
{
	return COND_CODE_1(CONFIG_SHELL_BACKEND_SERIAL,
			   (port == DEVICE_DT_GET(DT_CHOSEN(zephyr_shell_uart))), (false));
}

bool gust_terminal_write(const uint8_t *text, size_t length)
{
	const struct shell *asker = gust_repl_shell();

	if (asker != NULL && asker != serial_shell()) {
		shell_fprintf_normal(asker, "%.*s", (int)length, text);
	}
#ifdef CONFIG_SHELL_BACKEND_SERIAL
	write_serial(serial_shell(), text, length);
#endif
	return serial_shell() != NULL;
}

void gust_terminal_end_bypass(const struct shell *sh)
{
	shell_set_bypass(sh, NULL);
	/* Or what has been typed already would wait for a further key. */
	gust_shell_wake(sh);
}

bool gust_terminal_is_interrupted(const struct shell *sh)
{
	const struct shell_transport_api *api = sh->iface->api;
	size_t lost = 0;
	size_t count;
	uint8_t byte;

#ifdef CONFIG_SHELL_BACKEND_SERIAL
	if (sh == serial_shell()) {
		api = &shell_uart_transport_api;
	}
#endif
	if (api->update != NULL) {
		api->update(sh->iface);
	}
	while (api->read(sh->iface, &byte, 1, &count) == 0 && count > 0) {
		if (byte == GUST_CTRL('C')) {
			IF_ENABLED(CONFIG_SHELL_BACKEND_SERIAL, (ring_buf_reset(&typed_ahead);))
			return true;
		}
#ifdef CONFIG_SHELL_BACKEND_SERIAL
		if (sh == serial_shell() && ring_buf_put(&typed_ahead, &byte, 1) == 1) {
			continue;
		}
#endif
		lost++;
	}
	if (lost > 0) {
		shell_warn(sh, "js: %zu bytes of input were dropped while the script was busy",
			   lost);
	}
	return false;
}

#ifdef CONFIG_MCUMGR_TRANSPORT_SHELL

/*
 * The later lines of an SMP request start with the byte that Ctrl-D sends. Zephyr takes that key
 * for one, and then waits for the rest, deaf to any new request. So it is given the byte only
 * while a request is arriving. The linker sends the shell's calls here.
 */
size_t __wrap_smp_shell_rx_bytes(struct smp_shell_data *data, const uint8_t *bytes, size_t size)
{
	static int64_t request_lapses;

	if (size > 0 && bytes[0] == MCUMGR_SERIAL_HDR_FRAG_1 && k_uptime_get() >= request_lapses) {
		return 0;
	}

	size_t taken = __real_smp_shell_rx_bytes(data, bytes, size);

	if (taken > 0) {
		request_lapses = k_uptime_get() + LINE_GAP;
	}
	return taken;
}

#endif /* CONFIG_MCUMGR_TRANSPORT_SHELL */
