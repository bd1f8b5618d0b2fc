/* SPDX-License-Identifier: Apache-2.0 */

/* Files of JerryScript that recurse as deeply as a script's data goes, without checking the stack.
 */

#if JERRY_STACK_LIMIT != 0
#include "glue.h"

#define IS_TOO_DEEP_IN(function) (IS_IN(function) && IS_STACK_SHORT_OF(0))

/* JSON.parse can only give up as if the text were wrong, so the error is put right afterwards. */
static bool has_parse_run_out;

#define GUARD_PARSE(call)                                                                          \
	({                                                                                         \
		if (IS_TOO_DEEP_IN(ecma_builtin_json_parse_value)) {                               \
			has_parse_run_out = true;                                                  \
			return ECMA_VALUE_EMPTY;                                                   \
		}                                                                                  \
		call;                                                                              \
	})
#define ecma_op_create_object_object_noarg() GUARD_PARSE(ecma_op_create_object_object_noarg())
#define ecma_op_new_array_object(length)     GUARD_PARSE(ecma_op_new_array_object(length))
#define ecma_raise_syntax_error(message)                                                           \
	(has_parse_run_out ? (has_parse_run_out = false, ecma_raise_maximum_callstack_error())     \
			   : ecma_raise_syntax_error(message))
#define ecma_op_object_get(object, key)                                                            \
	(IS_TOO_DEEP_IN(ecma_builtin_json_serialize_property)                                      \
		 ? ecma_raise_maximum_callstack_error()                                            \
		 : ecma_op_object_get(object, key))
#endif

/* It takes a minus sign with no digit after it for the start of a number. */
#define ecma_utf8_string_to_number(text, size, options)                                            \
	((text)[0] == LIT_CHAR_MINUS && !lit_char_is_decimal_digit((text)[1])                      \
		 ? token_p->type = TOKEN_INVALID                                                   \
		 : 0,                                                                              \
	 ecma_utf8_string_to_number(text, size, options))
#include "ecma-builtin-json.c"
#undef ecma_utf8_string_to_number

#if JERRY_STACK_LIMIT != 0
#undef ecma_op_create_object_object_noarg
#undef ecma_op_new_array_object
#undef ecma_raise_syntax_error
#undef ecma_op_object_get

/* A function bound hundreds of times over. There is no way to throw from there. */
#define ecma_get_object_type(object)                                                               \
	(IS_TOO_DEEP_IN(ecma_op_bound_function_get_argument_list)                                  \
		 ? jerry_port_fatal(GUST_JERRY_FATAL_STACK)                                        \
		 : (void)0,                                                                        \
	 ecma_get_object_type(object))
#endif

#include "ecma-function-object.c"

#undef ecma_get_object_type

/* The PC that compiled a script had the stack for functions nested to any depth. Loading one may
 * take a KiB of the reserve. */
#if JERRY_STACK_LIMIT != 0
#define jmem_heap_alloc_block(size)                                                                \
	(IS_IN(snapshot_load_compiled_code) &&                                                     \
			 ecma_get_current_stack_usage() > CONFIG_MEM_STACK_LIMIT + 1024            \
		 ? jerry_port_fatal(GUST_JERRY_FATAL_STACK)                                        \
		 : (void)0,                                                                        \
	 jmem_heap_alloc_block(size))
#endif

/* 0n is not among a snapshot's literals, and the search for it there would run off their end. */
#define ecma_is_value_bigint(value) (ecma_is_value_bigint(value) && (value) != ECMA_BIGINT_ZERO)
#include "jerry-snapshot.c"
#undef ecma_is_value_bigint

#undef jmem_heap_alloc_block
