/* SPDX-License-Identifier: Apache-2.0 */

/*
 * Makes the bytecode of Gust's own JavaScript small, before it becomes a static snapshot.
 *
 * Each string that such code uses takes its length and 8 bytes more of flash. The names of
 * variables and of private functions are more than half of those, and no script can see them.
 */

#ifndef GUST_STATIC_CODE_H
#define GUST_STATIC_CODE_H

#include "byte-code.h"
#include "ecma-function-object.h"
#include "ecma-helpers.h"

/* A function's literals: the variables outside its registers, its constants, its functions. */
struct literals {
	ecma_value_t *variables, *constants, *functions, *end;
};

#define LITERAL(header, index) ((ecma_value_t *)(header + 1) + header->index - header->register_end)
#define LITERALS_AFTER(header)                                                                     \
	((struct literals){LITERAL(header, register_end), LITERAL(header, ident_end),              \
			   LITERAL(header, const_literal_end), LITERAL(header, literal_end)})

static struct literals literals_of(ecma_compiled_code_t *code)
{
	cbc_uint16_arguments_t *wide = (cbc_uint16_arguments_t *)code;
	cbc_uint8_arguments_t *narrow = (cbc_uint8_arguments_t *)code;

	return code->status_flags & CBC_CODE_FLAGS_UINT16_ARGUMENTS ? LITERALS_AFTER(wide)
								    : LITERALS_AFTER(narrow);
}

static ecma_compiled_code_t *code_of(jerry_value_t function)
{
	ecma_extended_object_t *object =
		(ecma_extended_object_t *)ecma_get_object_from_value(function);

	return (ecma_compiled_code_t *)ecma_op_function_get_compiled_code(object);
}

/* NULL where the literal is a regular expression, or the function's reference to itself. */
static ecma_compiled_code_t *inner_function(ecma_compiled_code_t *code, ecma_value_t literal)
{
	ecma_compiled_code_t *inner =
		ECMA_GET_INTERNAL_VALUE_POINTER(ecma_compiled_code_t, literal);

	return inner != code && CBC_IS_FUNCTION(inner->status_flags) ? inner : NULL;
}

/* Visits the strings that the engine lacks: constants, and the names of constructors. */
static void visit_kept_strings(ecma_compiled_code_t *code, void (*visit)(ecma_string_t *))
{
	struct literals literals = literals_of(code);
	ecma_value_t name = *ecma_compiled_code_resolve_function_name(code);

	if (ecma_is_value_non_direct_string(name)) {
		ecma_char_t first =
			ecma_string_get_char_at_pos(ecma_get_string_from_value(name), 0);

		if (first >= 'A' && first <= 'Z') {
			visit(ecma_get_string_from_value(name));
		}
	}
	for (ecma_value_t *literal = literals.constants; literal < literals.end; literal++) {
		if (literal < literals.functions) {
			if (ecma_is_value_non_direct_string(*literal)) {
				visit(ecma_get_string_from_value(*literal));
			}
		} else if (inner_function(code, *literal) != NULL) {
			visit_kept_strings(inner_function(code, *literal), visit);
		}
	}
}

/* A function ends with its code, zeros up to a multiple of 8 bytes, its line table and its name. */
static void drop_line_table(ecma_compiled_code_t *code)
{
#if JERRY_LINE_INFO
	/* The code's own last byte may be a zero too. */
	static const uint8_t padding[sizeof(ecma_value_t) + 1];
	ecma_value_t *name = ecma_compiled_code_resolve_function_name(code);

	code->status_flags &= ~CBC_CODE_FLAGS_HAS_LINE_INFO;
	name[-1] = 0;
	if (!(code->status_flags & CBC_CODE_FLAGS_HAS_EXTENDED_INFO) &&
	    memcmp((uint8_t *)&name[-1] - sizeof(padding), padding, sizeof(padding)) == 0) {
		name[-2] = name[0];
		code->size--;
	}
#endif
}

/*
 * Replaces the strings that were not kept. It fails on a function whose parameters are also named
 * in `arguments`.
 *
 * A variable is given a number for its name, which takes no table. That is its string's place on
 * the heap, which is the same wherever it is used. No global is renamed: ESLint lets js/ use only
 * the engine's own, whose names are built in.
 */
static bool strip_for_flash(ecma_compiled_code_t *code)
{
	struct literals literals = literals_of(code);
	ecma_value_t *name = ecma_compiled_code_resolve_function_name(code);

	for (ecma_value_t *literal = literals.variables; literal < literals.constants; literal++) {
		if (ecma_is_value_non_direct_string(*literal)) {
			jmem_cpointer_t place;

			ECMA_SET_NON_NULL_POINTER(place, ecma_get_string_from_value(*literal));
			*literal = ecma_make_string_value(ecma_new_ecma_string_from_uint32(place));
		}
	}
	for (ecma_value_t *literal = literals.functions; literal < literals.end; literal++) {
		ecma_compiled_code_t *inner = inner_function(code, *literal);

		if (inner != NULL && !strip_for_flash(inner)) {
			return false;
		}
	}
	if (ecma_is_value_non_direct_string(*name)) {
		*name = ecma_make_magic_string_value(LIT_MAGIC_STRING__EMPTY);
	}
	drop_line_table(code);
	return !(code->status_flags & CBC_CODE_FLAGS_MAPPED_ARGUMENTS_NEEDED);
}

#endif /* GUST_STATIC_CODE_H */
