/* SPDX-License-Identifier: Apache-2.0 */

/* The static definitions that recovery needs. */

#include "recovery.h"

#include <zephyr/kernel.h>

/* Otherwise the application may mean to mount the volume itself, so the record is read later. */
#define READS_AT_BOOT (IS_ENABLED(CONFIG_GUST_STORED_START) && IS_ENABLED(CONFIG_GUST_AUTOSTART))

__noinit uint8_t gust_record[GUST_RECORD_SIZE];

static K_SEM_DEFINE(news, READS_AT_BOOT, 1);

void gust_recovery_notify(void)
{
	k_sem_give(&news);
}

void gust_recovery_wait(int32_t millis)
{
	k_sem_take(&news, millis < 0 ? K_FOREVER : K_MSEC(millis));
}

static void supervise(void *first, void *second, void *third)
{
	gust_rust_supervise();
}

K_THREAD_DEFINE(gust_recovery, CONFIG_GUST_RECOVERY_STACK_SIZE, supervise, NULL, NULL, NULL,
		MIN(CONFIG_GUST_RECOVERY_THREAD_PRIORITY, K_LOWEST_APPLICATION_THREAD_PRIO), 0, 0);

#if CONFIG_GUST_TURN_LIMIT > 0 || defined(CONFIG_GUST_HOST)
static void check_turn(struct k_timer *timer)
{
	gust_rust_check_turn();
}

static K_TIMER_DEFINE(turn_timer, check_turn, NULL);

void gust_turn_timer_set(uint32_t millis)
{
	if (millis == 0) {
		k_timer_stop(&turn_timer);
	} else {
		k_timer_start(&turn_timer, K_MSEC(millis), K_NO_WAIT);
	}
}
#endif
