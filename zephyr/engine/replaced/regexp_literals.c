/* SPDX-License-Identifier: Apache-2.0 */

/* JerryScript's lexer, with a reader of regular expressions that knows all their flags. */

#define lexer_construct_regexp_object engine_lexer_construct_regexp_object
#include "js-lexer.c"
#undef lexer_construct_regexp_object

REPLACES(lexer_construct_regexp_object);

/* Moves past the closing slash. */
static void regexp_skip_body(parser_context_t *context)
{
	bool is_in_set = false, is_escaped = false;

	for (;;) {
		const uint8_t *next = context->source_p++;

		if (next >= context->source_end_p || *next == '\n' || *next == '\r' ||
		    (*next == LEXER_NEWLINE_LS_PS_BYTE_1 && LEXER_NEWLINE_LS_PS_BYTE_23(next))) {
			context->source_p = next;
			parser_raise_error(context, PARSER_ERR_UNTERMINATED_REGEXP);
		}
		context->column += !IS_UTF8_INTERMEDIATE_OCTET(*next);
		if (is_escaped || *next == '\\') {
			is_escaped = !is_escaped;
		} else if (*next == '[' || *next == ']') {
			is_in_set = *next == '[';
		} else if (*next == '/' && !is_in_set) {
			return;
		}
	}
}

/* The current token is the `/` or `/=` with which the literal begins. */
void lexer_construct_regexp_object(parser_context_t *context, bool only_skip)
{
	const uint8_t *body = context->source_p - (context->token.type == LEXER_ASSIGN_DIVIDE);

	regexp_skip_body(context);

	const uint8_t *letters = context->source_p;
	size_t size = letters - 1 - body;

	while (context->source_p < context->source_end_p && *context->source_p >= 'a' &&
	       *context->source_p <= 'z') {
		context->source_p++;
		context->column++;
	}

	unsigned int flags = regexp_read_flags(letters, context->source_p - letters);

	if ((flags & REGEXP_BAD_FLAGS) ||
	    (context->source_p < context->source_end_p &&
	     lexer_parse_identifier(context, LEXER_PARSE_CHECK_PART_AND_RETURN))) {
		parser_raise_error(context, PARSER_ERR_UNKNOWN_REGEXP_FLAG);
	}
	if (size > PARSER_MAXIMUM_STRING_LENGTH) {
		parser_raise_error(context, PARSER_ERR_REGEXP_TOO_LONG);
	}
	if (only_skip) {
		return;
	}
	if (context->literal_count >= PARSER_MAXIMUM_NUMBER_OF_LITERALS) {
		parser_raise_error(context, PARSER_ERR_LITERAL_LIMIT_REACHED);
	}

	/* The entry comes first, and as unused, so that neither failure leaves anything behind. */
	lexer_literal_t *literal = parser_list_append(context, &context->literal_pool);

	*literal = (lexer_literal_t){.type = LEXER_UNUSED_LITERAL};

	ecma_string_t *source = ecma_new_ecma_string_from_utf8_converted_to_cesu8(body, size);
	re_compiled_code_t *code = re_compile_bytecode(source, flags);

	ecma_deref_ecma_string(source);
	if (code == NULL) {
		parser_raise_error(context, PARSER_ERR_INVALID_REGEXP);
	}
	literal->u.bytecode_p = &code->header;
	literal->type = context->token.lit_location.type = LEXER_REGEXP_LITERAL;
	context->token.type = LEXER_LITERAL;
	context->lit_object.index = context->literal_count++;
	context->lit_object.literal_p = literal;
}
