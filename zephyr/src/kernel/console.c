/* SPDX-License-Identifier: Apache-2.0 */

/* Where the text of scripts goes. */

#include "kernel.h"
#include "upload/glue/upload.h"

#ifdef CONFIG_ARCH_POSIX
#include "host_bottom.h"
#endif
#ifdef CONFIG_GUST_SHELL
#include "shell/glue/terminal.h"
#endif

void gust_console_write(bool is_error, const uint8_t *text, size_t length)
{
	if (IS_ENABLED(CONFIG_GUST_UPLOAD)) {
		gust_rust_note_output(is_error, text, length);
	}
#ifdef CONFIG_GUST_SHELL
	/* A pseudo-terminal is not where someone who has just started zephyr.exe is looking. */
	bool is_on_pty = IS_ENABLED(CONFIG_UART_NATIVE_PTY) &&
			 !IS_ENABLED(CONFIG_UART_NATIVE_PTY_0_ON_STDINOUT);

	if (gust_terminal_write(text, length) && !is_on_pty) {
		return;
	}
#endif
#if defined(CONFIG_ARCH_POSIX)
	gust_host_write(is_error, text, length);
#elif defined(CONFIG_PRINTK)
	k_str_out((char *)text, length);
#endif
}
