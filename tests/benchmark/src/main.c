/* SPDX-License-Identifier: Apache-2.0 */

/* Prints one line of JSON for each figure. docs/figures.md gives the method. */

#include <cmsis_core.h>
#include <gust.h>
#include <zephyr/drivers/gpio/gpio_emul.h>
#include <zephyr/kernel.h>

#define EDGES     1000
/* No driver in this image uses it. */
#define SPARE_IRQ 15

static const struct gpio_dt_spec button = GPIO_DT_SPEC_GET(DT_ALIAS(sw0), gpios);

/* The interrupt, and the script's two calls. */
static uint32_t marks[3];
static size_t mark_count;

static void take_mark(void)
{
	marks[mark_count++ % ARRAY_SIZE(marks)] = k_cycle_get_32();
}

static void mark_from_script(struct gust_call *call)
{
	take_mark();
}

static void mark_from_interrupt(const struct device *port, struct gpio_callback *callback,
				gpio_port_pins_t pins)
{
	take_mark();
}

static void toggle_button(const void *unused)
{
	gpio_emul_input_set(button.port, button.pin, !gpio_pin_get_raw(button.port, button.pin));
}

static void report(const char *figure, uint32_t value, const char *unit)
{
	printk("{\"figure\": \"%s\", \"value\": %u, \"unit\": \"%s\"}\n", figure, value, unit);
}

static void measure_start(void)
{
	gust_start("empty");
	report("script heap before the first statement", gust_get_stats().script_heap_used,
	       "bytes");
	gust_stop();
}

static void measure_edges(void)
{
	static struct gpio_callback callback;
	uint32_t total = 0;
	uint32_t worst = 0;

	IRQ_CONNECT(SPARE_IRQ, 1, toggle_button, NULL, 0);
	irq_enable(SPARE_IRQ);
	gust_start("edge");
	/* The latest callback to be added is the first to be called. */
	gpio_init_callback(&callback, mark_from_interrupt, BIT(button.pin));
	gpio_add_callback_dt(&button, &callback);
	for (int edge = 0; edge < EDGES; edge++) {
		NVIC_SetPendingIRQ(SPARE_IRQ);
		__ISB();

		uint32_t cycles =
			(marks[1] - marks[0]) - MIN(marks[2] - marks[1], marks[1] - marks[0]);

		total += cycles;
		worst = MAX(worst, cycles);
	}
	gust_stop();
	if (mark_count == EDGES * ARRAY_SIZE(marks)) {
		report("edge to handler, mean", k_cyc_to_ns_near32(total) / EDGES, "instructions");
		report("edge to handler, worst", k_cyc_to_ns_near32(worst), "instructions");
	}
}

int main(void)
{
	static const struct gust_function functions[] = {{"mark", mark_from_script}};
	static const struct gust_module stopwatch = {"stopwatch", functions, ARRAY_SIZE(functions)};

	gust_register_module(&stopwatch);
	measure_start();
	measure_edges();
	return 0;
}
