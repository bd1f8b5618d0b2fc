/* SPDX-License-Identifier: Apache-2.0 */

/* Lets main.js see how much of its thread's stack has stayed unused. */

#include <gust.h>
#include <zephyr/kernel.h>

/* What CONFIG_INIT_STACKS fills a stack with. */
#define PAINT 0xaa

/* Gives the bytes that nothing has touched since the last call. */
static void take_spare(struct gust_call *call)
{
	volatile uint8_t *end = (uint8_t *)k_current_get()->stack_info.start;
	size_t spare = 0;
	uint8_t *in_use;

	k_thread_stack_space_get(k_current_get(), &spare);
	__asm__ volatile("mov %0, sp" : "=r"(in_use));
	while (end < in_use) {
		*end++ = PAINT;
	}
	gust_return_int(call, spare);
}

static void has_network(struct gust_call *call)
{
	gust_return_int(call, IS_ENABLED(CONFIG_GUST_SOCKETS));
}

/* What Kconfig promises to the application's own functions. */
static void use_one_kibibyte(struct gust_call *call)
{
	volatile uint8_t room[1024];

	room[0] = 0;
	gust_return_int(call, room[0]);
}

int main(void)
{
	static const struct gust_function functions[] = {
		{"takeSpare", take_spare},
		{"hasNetwork", has_network},
		{"useOneKibibyte", use_one_kibibyte},
	};
	static const struct gust_module module = {"stack", functions, ARRAY_SIZE(functions)};
	struct gust_result result;

	gust_register_module(&module);

	bool is_enough = gust_start(NULL) == 0 && gust_wait(-1, &result) == 0 &&
			 result.outcome == GUST_EXITED && result.status == 0;

	printk("stack: %s\n", is_enough ? "enough" : "failed");
	return 0;
}
