/* SPDX-License-Identifier: Apache-2.0 */

/*
 * Walks the functions of a JerryScript 3.0 snapshot, for the compiler and the loader alike.
 *
 * The engine drops line information when it saves a snapshot, but keeps each function's slot for
 * it. So the compiler appends one line table per function, in the order of this walk, and the
 * loader fills the slots again.
 */

#ifndef GUST_SNAPSHOT_LAYOUT_H
#define GUST_SNAPSHOT_LAYOUT_H

#include "byte-code.h"
#include "ecma-helpers.h"
#include "ecma-line-info.h"
#include "jerry-snapshot.h"

/* The function after `previous`, or the first if that is NULL. Returns NULL after the last. */
static inline ecma_compiled_code_t *next_function(uint32_t *snapshot,
						  ecma_compiled_code_t *previous)
{
	const jerry_snapshot_header_t *header = (const jerry_snapshot_header_t *)snapshot;
	uint8_t *start = (uint8_t *)snapshot;
	ecma_compiled_code_t *code = previous;

	if (code == NULL) {
		return (ecma_compiled_code_t *)(start + header->func_offsets[0]);
	}
	/* Regular expressions lie between the functions. */
	do {
		uint8_t *next = (uint8_t *)code + ((size_t)code->size << JMEM_ALIGNMENT_LOG);

		if (next >= start + header->lit_table_offset) {
			return NULL;
		}
		code = (ecma_compiled_code_t *)next;
	} while (!CBC_IS_FUNCTION(code->status_flags));
	return code;
}

#if JERRY_LINE_INFO
static inline size_t line_table_size(const uint8_t *table)
{
	uint8_t *body = (uint8_t *)table;
	uint32_t body_size = ecma_line_info_decode_vlq(&body);

	return (size_t)(body - table) + body_size;
}
#endif

#endif /* GUST_SNAPSHOT_LAYOUT_H */
