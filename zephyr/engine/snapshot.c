/* SPDX-License-Identifier: Apache-2.0 */

#include "ecma-function-object.h"
#include "glue.h"
#include "jerryscript-port.h"
#include "snapshot_layout.h"
#include "vm.h"

static void *copy_to_heap(const void *source, size_t size)
{
	void *copy = jerry_heap_alloc(size);

	if (copy == NULL) {
		jerry_port_fatal(JERRY_FATAL_OUT_OF_MEMORY);
	}
	return memcpy(copy, source, size);
}

/* Gives each function a line table on the heap, which the engine frees with the function. */
static void restore_lines(uint32_t *snapshot, const uint8_t *table)
{
#if JERRY_LINE_INFO
	for (ecma_compiled_code_t *code = NULL; (code = next_function(snapshot, code)) != NULL;) {
		ecma_value_t *slot = ecma_compiled_code_resolve_function_name(code) - 1;
		size_t size = line_table_size(table);
		uint8_t *copy = copy_to_heap(table, size);

		ECMA_SET_INTERNAL_VALUE_POINTER(*slot, copy);
		code->status_flags |= CBC_CODE_FLAGS_HAS_LINE_INFO;
		table += size;
	}
#endif
}

jerry_value_t gust_jerry_load_snapshot(const uint32_t *compiled, jerry_value_t name, bool is_module)
{
	const jerry_exec_snapshot_option_values_t values = {.source_name = name};
	const uint32_t options = JERRY_SNAPSHOT_EXEC_COPY_DATA |
				 JERRY_SNAPSHOT_EXEC_HAS_SOURCE_NAME |
				 JERRY_SNAPSHOT_EXEC_LOAD_AS_FUNCTION;
	uint32_t size = compiled[0];
	/* The engine writes to a snapshot while loading it, so it cannot be given the one in flash.
	 */
	uint32_t *snapshot = copy_to_heap(&compiled[1], size);

	restore_lines(snapshot, (const uint8_t *)&compiled[1] + size);

	/* Even a script is only loaded here, so that the copy is gone before its first statement.
	 */
	jerry_value_t function = jerry_exec_snapshot(snapshot, size, 0, options, &values);

	jerry_heap_free(snapshot, size);
	if (is_module || jerry_value_is_exception(function)) {
		return function;
	}

	ecma_extended_object_t *object =
		(ecma_extended_object_t *)ecma_get_object_from_value(function);
	ecma_value_t result = vm_run_global(ecma_op_function_get_compiled_code(object), NULL);

	if (ECMA_IS_VALUE_ERROR(result)) {
		result = ecma_create_exception_from_context();
	}
	jerry_value_free(function);
	return result;
}
