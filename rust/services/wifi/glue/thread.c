/* SPDX-License-Identifier: Apache-2.0 */

/* The thread that keeps the link, whether or not a script runs. */

#include <zephyr/init.h>
#include <zephyr/kernel.h>
#include <zephyr/random/random.h>

#include "wifi.h"

/* Just above the script's, so that a busy script cannot keep the device off the network. */
#define PRIORITY (CLAMP(CONFIG_GUST_THREAD_PRIORITY, 1, K_LOWEST_APPLICATION_THREAD_PRIO) - 1)

static K_THREAD_STACK_DEFINE(stack, CONFIG_GUST_WIFI_STACK_SIZE);
static struct k_thread thread;
static K_SEM_DEFINE(wakeup, 0, 1);
static K_SEM_DEFINE(started, 0, 1);

void gust_wifi_started(void)
{
	k_sem_give(&started);
}

void gust_wifi_sleep(int32_t millis)
{
	(void)k_sem_take(&wakeup, millis < 0 ? K_FOREVER : K_MSEC(millis));
}

void gust_wifi_wake(void)
{
	k_sem_give(&wakeup);
}

static void run(void *first, void *second, void *third)
{
	gust_rust_wifi_main(sys_rand32_get());
}

/* The first script must find the saved network known, and this stack is too small to read it. */
static int start(void)
{
	k_thread_create(&thread, stack, K_THREAD_STACK_SIZEOF(stack), run, NULL, NULL, NULL,
			PRIORITY, 0, K_NO_WAIT);
	(void)k_thread_name_set(&thread, "gust_wifi");
	return k_sem_take(&started, K_FOREVER);
}

SYS_INIT(start, APPLICATION, 95);
