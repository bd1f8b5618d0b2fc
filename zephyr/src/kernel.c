/* SPDX-License-Identifier: Apache-2.0 */

#include "kernel.h"

#include <gust.h>
#include <gust_stored.h>
#include <zephyr/init.h>
#include <zephyr/sys/sys_heap.h>
#include <zephyr/version.h>

#include "upload/glue/upload.h"

#ifdef CONFIG_ARCH_POSIX
#include "host_bottom.h"
#endif
#ifdef CONFIG_GUST_SHELL
#include "shell/glue/terminal.h"
#endif

/* A longer wait is made in parts, which keeps the conversion to ticks from overflowing. */
#define LONGEST_WAIT_US (24ULL * 3600 * USEC_PER_SEC)

#define HAL_ERRNO_UNSUPPORTED 134

static K_THREAD_STACK_DEFINE(stack, CONFIG_GUST_STACK_SIZE * 1024);
static __noinit __aligned(8) uint8_t heap_memory[CONFIG_GUST_NATIVE_HEAP_SIZE * 1024];
static struct sys_heap heap;

struct k_thread gust_thread;
K_SEM_DEFINE(gust_wakeup, 0, 1);
K_MUTEX_DEFINE(gust_control);

const char gust_os_name[] = "Zephyr-" KERNEL_VERSION_STRING;

static void thread_entry(void *first, void *second, void *third)
{
	gust_thread_main();
}

void gust_thread_create(void)
{
	k_thread_create(&gust_thread, stack, K_THREAD_STACK_SIZEOF(stack), thread_entry, NULL, NULL,
			NULL, MIN(CONFIG_GUST_THREAD_PRIORITY, K_LOWEST_APPLICATION_THREAD_PRIO),
			IS_ENABLED(CONFIG_FPU_SHARING) ? K_FP_REGS : 0, K_NO_WAIT);
	k_thread_name_set(&gust_thread, "gust");
}

int gust_thread_join(int32_t millis)
{
	return k_thread_join(&gust_thread, millis < 0 ? K_FOREVER : K_MSEC(millis));
}

struct sys_heap *gust_heap_reset(void)
{
	sys_heap_init(&heap, heap_memory, sizeof(heap_memory));
	return &heap;
}

uint64_t gust_clock_now(void)
{
	/* The clock of native_sim stands still while code runs, unless something spends time. */
	if (IS_ENABLED(CONFIG_ARCH_POSIX)) {
		k_busy_wait(1);
	}
	if (IS_ENABLED(CONFIG_TIMER_HAS_64BIT_CYCLE_COUNTER)) {
		return k_cyc_to_us_floor64(k_cycle_get_64());
	}
	return k_ticks_to_us_floor64(k_uptime_ticks());
}

void gust_account_for_work(void)
{
	if (IS_ENABLED(CONFIG_ARCH_POSIX)) {
		k_busy_wait(20);
	}
}

k_timeout_t gust_timeout_after(uint64_t now, uint64_t micros)
{
	micros = MIN(micros, LONGEST_WAIT_US);

	/* A relative time-out would add a tick, for the part of this one that has gone. */
	uint64_t earliest = k_uptime_ticks() + k_us_to_ticks_ceil64(micros);

	/* A fine clock tells whether that is needed, if it started with the ticks. */
	if (IS_ENABLED(CONFIG_TIMER_HAS_64BIT_CYCLE_COUNTER)) {
		uint64_t exact = k_us_to_ticks_ceil64(now + micros);

		return K_TIMEOUT_ABS_TICKS(CLAMP(exact, earliest - 1, earliest + 1));
	}
	/* Where a tick is long, it is better to wake early now and then, and wait again. */
	return K_TIMEOUT_ABS_TICKS(earliest + (CONFIG_SYS_CLOCK_TICKS_PER_SEC >= 1000));
}

void gust_wait_for(uint64_t now, uint64_t micros)
{
	k_sem_take(&gust_wakeup, gust_timeout_after(now, micros));
}

uint8_t gust_portable_errno(int result)
{
	/* The other numbers that Gust looks at are the same everywhere. */
	return result == -ENOTSUP || result == -ENOSYS ? HAL_ERRNO_UNSUPPORTED : -result;
}

const struct gust_errors gust_errors = {
	.busy = -EBUSY,
	.deadlock = -EDEADLK,
	.exists = -EEXIST,
	.invalid = -EINVAL,
	.no_buffers = -ENOBUFS,
	.no_entry = -ENOENT,
	.no_space = -ENOSPC,
	.not_connected = -ENOTCONN,
	.try_again = -EAGAIN,
};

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

void gust_return_number_at(struct gust_call *call, const double *value);

void gust_return_number(struct gust_call *call, double value)
{
	gust_return_number_at(call, &value);
}

/* The zephyr crate calls this after printing a panic. On the script thread it ends only the run. */
FUNC_NORETURN void rust_panic_wrap(void)
{
	gust_rust_panicked();
	k_panic();
	CODE_UNREACHABLE;
}

#ifdef CONFIG_GUST_AUTOSTART
static int autostart(void)
{
	return IS_ENABLED(CONFIG_GUST_STORED_START) ? gust_start_stored() : gust_start(NULL);
}

SYS_INIT(autostart, APPLICATION, 99);
#endif
