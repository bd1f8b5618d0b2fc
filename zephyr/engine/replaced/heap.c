/* SPDX-License-Identifier: Apache-2.0 */

/* JerryScript's allocator, compiled unchanged, with its hooks for Valgrind put to other uses. */

#include "jcontext.h"
#include "jmem.h"

#define JMEM_ALLOCATOR_INTERNAL
#include "jmem-allocator-internal.h"

/* What the replacements know of the heap. It is cleared with the heap, for each run. */
static struct {
	/* The engine's own statistics would cost flash, and time in every allocation. */
	size_t heap_peak;
	uint16_t weak_collections;
	uint16_t spills;
} this_run;

static void note_heap_peak(void)
{
	this_run.heap_peak = JERRY_MAX(this_run.heap_peak, JERRY_CONTEXT(jmem_heap_allocated_size));
}

#ifdef CONFIG_ASAN
/* The heap is one array, so the sanitizer has to be told what in it is free. */
#include <sanitizer/asan_interface.h>

#undef JMEM_VALGRIND_NOACCESS_SPACE
#undef JMEM_VALGRIND_UNDEFINED_SPACE
#undef JMEM_VALGRIND_DEFINED_SPACE
#undef JMEM_VALGRIND_RESIZE_SPACE
#define JMEM_VALGRIND_NOACCESS_SPACE                      ASAN_POISON_MEMORY_REGION
#define JMEM_VALGRIND_UNDEFINED_SPACE                     ASAN_UNPOISON_MEMORY_REGION
#define JMEM_VALGRIND_DEFINED_SPACE                       ASAN_UNPOISON_MEMORY_REGION
#define JMEM_VALGRIND_RESIZE_SPACE(block, old_size, size) ASAN_UNPOISON_MEMORY_REGION(block, size)
#endif

#undef JMEM_VALGRIND_MALLOCLIKE_SPACE
#define JMEM_VALGRIND_MALLOCLIKE_SPACE(block, size)                                                \
	if ((block) != NULL) {                                                                     \
		note_heap_peak();                                                                  \
		JMEM_VALGRIND_UNDEFINED_SPACE(block, size);                                        \
	}

#undef JMEM_HEAP_STAT_INIT
#define JMEM_HEAP_STAT_INIT() memset(&this_run, 0, sizeof(this_run))

/* A block that grows in place passes only this hook. */
#undef JMEM_HEAP_STAT_ALLOC
#define JMEM_HEAP_STAT_ALLOC(size) (IS_IN(jmem_heap_realloc_block) ? note_heap_peak() : (void)0)

/* For --fail-allocation. */
#ifdef CONFIG_GUST_HOST
#include "faults.h"

#define jmem_heap_init                      real_heap_init
#define jmem_heap_alloc_block               real_alloc_block
#define jmem_heap_alloc_block_internal      real_alloc_block_internal
#define jmem_heap_alloc_block_null_on_error real_alloc_block_null_on_error
#endif

#include "jmem-heap.c"

#ifdef CONFIG_GUST_HOST
#undef jmem_heap_init
#undef jmem_heap_alloc_block
#undef jmem_heap_alloc_block_internal
#undef jmem_heap_alloc_block_null_on_error

/* The last run's marks are still there. */
void jmem_heap_init(void)
{
	JMEM_VALGRIND_UNDEFINED_SPACE(&jerry_global_heap, sizeof(jerry_global_heap));
	real_heap_init();
}

static size_t unless_failing(size_t size)
{
	if (gust_script_allocation_fails()) {
		jerry_fatal(JERRY_FATAL_OUT_OF_MEMORY);
	}
	return size;
}

void *jmem_heap_alloc_block(size_t size)
{
	return real_alloc_block(unless_failing(size));
}

void *jmem_heap_alloc_block_internal(size_t size)
{
	return real_alloc_block_internal(unless_failing(size));
}

void *jmem_heap_alloc_block_null_on_error(size_t size)
{
	return gust_script_allocation_fails() ? NULL : real_alloc_block_null_on_error(size);
}
#endif
