/* SPDX-License-Identifier: Apache-2.0 */

/* The static definitions that a trial needs. Its logic is in rust/upload. */

#include <zephyr/init.h>
#include <zephyr/kernel.h>

#include "upload.h"

static void keep_watch(void *first, void *second, void *third)
{
	gust_rust_watch_trials();
}

K_THREAD_DEFINE(gust_trial, CONFIG_GUST_UPLOAD_STACK_SIZE, keep_watch, NULL, NULL, NULL,
		CONFIG_GUST_UPLOAD_THREAD_PRIORITY, 0, 0);

/* Just before the first script starts. */
SYS_INIT(gust_rust_recover, APPLICATION, 98);
