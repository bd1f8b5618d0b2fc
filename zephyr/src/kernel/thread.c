/* SPDX-License-Identifier: Apache-2.0 */

/* The thread that scripts run on. */

#include "kernel.h"

static K_THREAD_STACK_DEFINE(stack, CONFIG_GUST_STACK_SIZE * 1024);

struct k_thread gust_thread;
K_SEM_DEFINE(gust_wakeup, 0, 1);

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

/* The zephyr crate calls this after printing a panic. On the script thread it ends only the run. */
FUNC_NORETURN void rust_panic_wrap(void)
{
	gust_rust_panicked();
	k_panic();
	CODE_UNREACHABLE;
}
