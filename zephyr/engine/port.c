/* SPDX-License-Identifier: Apache-2.0 */

/* JerryScript's porting layer. */

#include <jerryscript-port.h>
#include <stdlib.h>
#include <time.h>
#include <zephyr/drivers/entropy.h>
#include <zephyr/kernel.h>
#include <zephyr/sys/clock.h>

#include "faults.h"
#include "glue.h"
#include "kernel.h"

#ifdef CONFIG_ARCH_POSIX
#include "host_bottom.h"
#endif

/* Not cleared at boot, so that even a board with no entropy source differs after a reset. */
static __noinit uint64_t random_state;

/* The engine's rand(): Knuth's MMIX generator, of which only the top bits are good. */
int gust_jerry_random(void)
{
	random_state = random_state * 6364136223846793005ULL + 1442695040888963407ULL;
	return (int)(random_state >> 33) & RAND_MAX;
}

void jerry_port_init(void)
{
	uint64_t seed = k_cycle_get_32();

#if defined(CONFIG_ARCH_POSIX)
	/* Its entropy driver gives the same bytes on every run. */
	seed = gust_host_seed();
#elif defined(CONFIG_ENTROPY_HAS_DRIVER) && DT_HAS_CHOSEN(zephyr_entropy)
	const struct device *entropy = DEVICE_DT_GET(DT_CHOSEN(zephyr_entropy));

	if (device_is_ready(entropy)) {
		(void)entropy_get_entropy(entropy, (uint8_t *)&seed, sizeof(seed));
	}
#endif
	random_state += seed;
	gust_jerry_random();
	if (IS_ENABLED(CONFIG_GUST_HOST)) {
		gust_faults_begin();
	}
}

void jerry_port_fatal(jerry_fatal_code_t code)
{
	if (code == GUST_JERRY_FATAL_STACK) {
		jerry_port_log("gust: out of stack; raise CONFIG_GUST_STACK_SIZE\n");
	}
	gust_engine_failed(code == JERRY_FATAL_OUT_OF_MEMORY, code);
}

void jerry_port_log(const char *message)
{
	gust_console_write(true, (const uint8_t *)message, strlen(message));
}

double jerry_port_current_time(void)
{
#ifdef CONFIG_ARCH_POSIX
	/* A script that waits for a date must see time pass. */
	k_busy_wait(1);
#endif
	struct timespec now = {0};

	(void)sys_clock_gettime(SYS_CLOCK_REALTIME, &now);
	return (double)now.tv_sec * MSEC_PER_SEC + now.tv_nsec / NSEC_PER_MSEC;
}

/* With CONFIG_GUST_TIME, replaced/zones.h is asked instead. */
int32_t jerry_port_local_tza(double unix_ms)
{
	return 0;
}
