/* SPDX-License-Identifier: Apache-2.0 */

/* Resetting the board, and knowing afterwards why that happened. */

#include <zephyr/init.h>
#include <zephyr/kernel.h>
#include <zephyr/sys/reboot.h>

#include "system.h"

#ifdef CONFIG_BOARD_NATIVE_SIM
#include <nsi_host_trampolines.h>
#include <stdlib.h>

/* A reset of native_sim is a new process, which keeps only the environment. */
#define NOTE "GUST_RESET_CAUSE"

void gust_system_expect_reset(uint32_t cause)
{
	char text[sizeof("4294967295")];

	snprintk(text, sizeof(text), "%u", cause);
	nsi_host_setenv(NOTE, text, true);
}

static uint32_t noted_cause(void)
{
	const char *text = nsi_host_getenv(NOTE);

	return text == NULL ? 0 : strtoul(text, NULL, 10);
}
#else
#define NOTE_MARK 0x52657374

static __noinit volatile struct {
	uint32_t cause;
	uint32_t check;
} note;

void gust_system_expect_reset(uint32_t cause)
{
	note.cause = cause;
	note.check = cause ^ NOTE_MARK;
}

static uint32_t noted_cause(void)
{
	return note.check == (note.cause ^ NOTE_MARK) ? note.cause : 0;
}
#endif

static uint32_t last_cause;

static int read_cause(void)
{
	uint32_t flags;

	last_cause = noted_cause();
	gust_system_expect_reset(0);
	/* Some parts have a flag for each cause but the power's coming on. */
	if (last_cause == 0 && hwinfo_get_reset_cause(&flags) == 0) {
		last_cause = flags != 0 ? flags : RESET_POR;
	}
	/* On many, the flags of one reset are otherwise added to those of the next. */
	(void)hwinfo_clear_reset_cause();
	return 0;
}

/* Before the first script starts. */
SYS_INIT(read_cause, APPLICATION, 97);

uint32_t gust_system_reset_cause(void)
{
	return last_cause;
}

int gust_system_device_id(uint8_t *into, size_t size)
{
	return hwinfo_get_device_id(into, size);
}

void gust_system_reset(uint32_t cause)
{
	gust_system_expect_reset(cause);
	sys_reboot(SYS_REBOOT_COLD);
}
