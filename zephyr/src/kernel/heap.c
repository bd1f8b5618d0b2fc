/* SPDX-License-Identifier: Apache-2.0 */

/* The memory of the native heap. */

#include <zephyr/sys/sys_heap.h>

#include "kernel.h"

static __noinit __aligned(8) uint8_t heap_memory[CONFIG_GUST_NATIVE_HEAP_SIZE * 1024];
static struct sys_heap heap;

struct sys_heap *gust_heap_reset(void)
{
	sys_heap_init(&heap, heap_memory, sizeof(heap_memory));
	return &heap;
}
