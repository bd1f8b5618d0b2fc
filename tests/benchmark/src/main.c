/* SPDX-License-Identifier: Apache-2.0 */

/* Prints one line of JSON for each figure. docs/figures.md gives the method. */

#include <gust.h>
#include <zephyr/kernel.h>

#include "devices.h"
#include "plain_binding.h"
#include "stopwatch.h"

#define EVENTS       1000
#define IDLE_SECONDS 60

extern struct k_thread gust_thread;
static uint32_t wake_ups;

/* The script thread waits in one of these two, and the linker sends its calls through here. */
int __real_z_impl_k_sem_take(struct k_sem *semaphore, k_timeout_t timeout);
int __real_z_impl_k_poll(struct k_poll_event *events, int count, k_timeout_t timeout);

static int count_wake_up(int result, k_timeout_t timeout)
{
	wake_ups += !K_TIMEOUT_EQ(timeout, K_NO_WAIT) && k_current_get() == &gust_thread;
	return result;
}

int __wrap_z_impl_k_sem_take(struct k_sem *semaphore, k_timeout_t timeout)
{
	return count_wake_up(__real_z_impl_k_sem_take(semaphore, timeout), timeout);
}

int __wrap_z_impl_k_poll(struct k_poll_event *events, int count, k_timeout_t timeout)
{
	return count_wake_up(__real_z_impl_k_poll(events, count, timeout), timeout);
}

static void report(const char *figure, uint32_t value, const char *unit)
{
	printk("{\"figure\": \"%s\", \"value\": %u, \"unit\": \"%s\"}\n", figure, value, unit);
}

static void install_from_script(struct gust_call *call)
{
	plain_binding_install();
}

static void start_from_script(struct gust_call *call)
{
	stopwatch_start();
}

static void stop_from_script(struct gust_call *call)
{
	stopwatch_stop();
}

static void report_from_script(struct gust_call *call)
{
	char figure[80];
	int32_t rounds;

	if (gust_arg_string(call, 0, figure, sizeof(figure)) >= 0 &&
	    gust_arg_int(call, 1, &rounds) == 0) {
		gust_return_int(call, stopwatch_report(figure, rounds));
	}
}

/* The script thread has the higher priority, so this returns once the script is idle. */
static bool measure_start(void)
{
	stopwatch_start();
	gust_start("empty");
	stopwatch_stop();
	stopwatch_report("start to the first statement", 1);
	report("script heap before the first statement", gust_get_stats().script_heap_used,
	       "bytes");
	return gust_is_running() && gust_stop() == 0;
}

static bool measure_edges(void)
{
	gust_start("edge");
	for (int edge = 0; edge < EVENTS; edge++) {
		devices_toggle_button();
	}
	if (stopwatch_laps() != EVENTS) {
		return false;
	}
	stopwatch_report("GPIO interrupt to its handler", EVENTS);
	return gust_stop() == 0;
}

/* An edge afterwards shows that a wake-up would have been counted. */
static bool measure_idling(void)
{
	gust_start("idle");
	k_sleep(K_SECONDS(1));
	wake_ups = 0;
	k_sleep(K_SECONDS(IDLE_SECONDS));

	uint32_t while_idle = wake_ups;

	report("wake-ups in an idle minute", while_idle, "wake-ups");
	devices_toggle_button();
	return wake_ups > while_idle && gust_stop() == 0;
}

static bool run_to_end(const char *script)
{
	struct gust_result result;

	return gust_start(script) == 0 && gust_wait(-1, &result) == 0 &&
	       result.outcome == GUST_EXITED && result.status == 0;
}

static const char *subject;

static void subject_from_script(struct gust_call *call)
{
	gust_return_string(call, subject);
}

static bool measure_modules(void)
{
	static const char *const modules[] = {
		"events",      "gpio", "aio", "pwm",       "i2c", "spi",    "uart",
		"iot-sensors", "gfx",  "pme", "grove_lcd", "fs",  "system", "watchdog",
		"dgram",       "net",  "ws",  "netconfig", "ocf", "ble",    "bluetooth-peripheral",
	};

	ARRAY_FOR_EACH(modules, index) {
		subject = modules[index];
		if (!run_to_end("requiring")) {
			return false;
		}
	}
	return true;
}

int main(void)
{
	static const struct gust_function functions[] = {
		{"installPlainBinding", install_from_script},
		{"start", start_from_script},
		{"stop", stop_from_script},
		{"report", report_from_script},
		{"subject", subject_from_script},
	};
	static const struct gust_module module = {"stopwatch", functions, ARRAY_SIZE(functions)};

	gust_register_module(&module);
	devices_set_up();

	bool is_done = measure_start() && run_to_end("calls") && measure_edges() &&
		       run_to_end("timer") && measure_idling() && run_to_end("crowds") &&
		       run_to_end("collections") && measure_modules();

	printk("benchmark: %s\n", is_done ? "done" : "failed");
	return 0;
}
