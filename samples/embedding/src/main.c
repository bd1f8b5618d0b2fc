/* SPDX-License-Identifier: Apache-2.0 */

/*
 * A C application that leaves one decision to a script. Its own thread models a boiler and reports
 * the temperature as an event, and the script calls back to switch the heater.
 */

#include <gust.h>
#include <zephyr/kernel.h>

enum { EVENT_TEMPERATURE };

static atomic_t is_heating;

static void set_heater(struct gust_call *call)
{
	bool is_on;

	if (gust_arg_bool(call, 0, &is_on) == 0) {
		atomic_set(&is_heating, is_on);
		printk("C: heater %s\n", is_on ? "on" : "off");
	}
}

/* However the script ends, even by running out of memory, the heater must not stay on. */
static void release(void)
{
	atomic_clear(&is_heating);
	printk("C: heater released\n");
}

static const struct gust_function functions[] = {{"setHeater", set_heater}};
static const char *const events[] = {[EVENT_TEMPERATURE] = "temperature"};

static const struct gust_module boiler = {
	.name = "boiler",
	.functions = functions,
	.function_count = ARRAY_SIZE(functions),
	.events = events,
	.event_count = ARRAY_SIZE(events),
	.release = release,
};

static void model_boiler(void *first, void *second, void *third)
{
	for (int32_t celsius = 56;; celsius += atomic_get(&is_heating) ? 2 : -1) {
		/* This fails harmlessly while no script is listening. */
		(void)gust_post(&boiler, EVENT_TEMPERATURE, celsius);
		k_msleep(100);
	}
}

K_THREAD_DEFINE(boiler_thread, 1024, model_boiler, NULL, NULL, NULL, 5, 0, 0);

int main(void)
{
	struct gust_result result;

	if (gust_register_module(&boiler) != 0 || gust_start(NULL) != 0) {
		printk("C: cannot start the script\n");
		return 1;
	}
	if (gust_wait(1200, &result) == -EAGAIN) {
		printk("C: stopping the script\n");
		gust_stop();
	}
	printk("C: done\n");
	return 0;
}
