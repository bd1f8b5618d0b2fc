/* SPDX-License-Identifier: Apache-2.0 */

/* JerryScript's parser, with macros around the calls at which it would fault or misread a script.
 */

#include "scanning.h"

/* It checks the stack for only some of what can nest. Every level reads a token. */
static JERRY_ATTR_NOINLINE void next_token_if_safe(parser_context_t *context)
{
#if JERRY_STACK_LIMIT != 0
	if (IS_STACK_SHORT_OF(0)) {
		parser_raise_error(context, PARSER_ERR_STACK_OVERFLOW);
	}
#endif
	lexer_next_token(context);
	if (scan_failed_at != NULL && context->source_p > scan_failed_at) {
		refuse_source(context);
	}
}

/* The statement's keyword, for the expression that follows at once. */
static uint8_t previous_token;

/* To eval(), a statement such as `if` is worth undefined, and not what came before it. */
static void reset_completion_value(parser_context_t *context)
{
#if defined(CONFIG_GUST_EVAL) || !defined(__ZEPHYR__)
	uint8_t keyword = context->token.type;

	if ((context->global_status_flags & ECMA_PARSE_EVAL) &&
	    !(context->status_flags & PARSER_IS_FUNCTION) &&
	    (keyword == LEXER_KEYW_IF || keyword == LEXER_KEYW_DO || keyword == LEXER_KEYW_WHILE ||
	     keyword == LEXER_KEYW_FOR || keyword == LEXER_KEYW_SWITCH ||
	     keyword == LEXER_KEYW_TRY || keyword == LEXER_KEYW_WITH)) {
		parser_emit_cbc(context, CBC_PUSH_UNDEFINED);
		parser_emit_cbc(context, CBC_POP_BLOCK);
		parser_flush_cbc(context);
	}
#endif
}

/* In an async generator, `yield` and `return` await their operands. */
static void await_if_async_generator(parser_context_t *context)
{
	const uint32_t both = PARSER_IS_ASYNC_FUNCTION | PARSER_IS_GENERATOR_FUNCTION;

	if ((context->status_flags & both) == both) {
		parser_emit_cbc_ext(context, CBC_EXT_GENERATOR_AWAIT);
	}
}

/* An anonymous class gets its name before its static fields are set. The engine gave it none. */
#define RUN_STATIC_FIELDS PARSER_TO_EXT_OPCODE(CBC_EXT_RUN_STATIC_FIELD_INIT)

static void run_static_fields(parser_context_t *context)
{
	uint16_t kind = parser_check_anonymous_function_declaration(context);

	parser_emit_cbc(context, RUN_STATIC_FIELDS);
	context->last_cbc.value = kind;
}

static uint16_t kind_of_last_function(parser_context_t *context)
{
	return context->last_cbc_opcode == RUN_STATIC_FIELDS &&
			       context->last_cbc.value == PARSER_ANONYMOUS_CLASS
		       ? PARSER_ANONYMOUS_CLASS
		       : parser_check_anonymous_function_declaration(context);
}

static void name_class(parser_context_t *context, uint16_t name)
{
	bool has_static_fields = context->last_cbc_opcode == RUN_STATIC_FIELDS;

	if (has_static_fields) {
		context->last_cbc_opcode = PARSER_CBC_UNAVAILABLE;
	}
	parser_emit_cbc_ext_literal(context, CBC_EXT_SET_CLASS_NAME, name);
	if (has_static_fields) {
		run_static_fields(context);
	}
}

static void name_member_class(parser_context_t *context, uint16_t name)
{
	if (context->last_cbc_opcode == RUN_STATIC_FIELDS &&
	    context->last_cbc.value == PARSER_ANONYMOUS_CLASS) {
		name_class(context, scanner_save_literal(context, name));
	}
}

/* A `#` before `get`, `set` or `async` makes it the member's name, as does a line break after
 * `async`. */
static void expect_member_name(parser_context_t *context, uint32_t options)
{
	if (options & LEXER_OBJ_IDENT_CLASS_PRIVATE) {
		options |= LEXER_OBJ_IDENT_ONLY_IDENTIFIERS;
	}
	lexer_expect_object_literal_id(context, options);
	if (context->token.type == LEXER_KEYW_ASYNC && (context->token.flags & LEXER_WAS_NEWLINE)) {
		context->token.type = LEXER_LITERAL;
		lexer_construct_literal_object(context, &context->token.lit_location,
					       LEXER_STRING_LITERAL);
	}
}

static void parser_emit_unary_lvalue_opcode(parser_context_t *context, cbc_opcode_t opcode);

/*
 * `delete a?.b` must delete before the chain's short cut joins, and that gives undefined. So this
 * compiles it as !(a == null ? undefined : !delete a.b).
 */
static void end_optional_chain(parser_context_t *context, parser_branch_t *short_cut)
{
	if (context->stack_top_uint8 == LEXER_KEYW_DELETE) {
		parser_emit_unary_lvalue_opcode(context, CBC_DELETE_PUSH_RESULT);
		parser_emit_cbc(context, CBC_LOGICAL_NOT);
		parser_stack_change_last_uint8(context, LEXER_LOGICAL_NOT);
	}
	parser_set_branch_to_current_position(context, short_cut);
}

/* At a closing parenthesis. It may look ahead only if the next token will be read from here. */
static bool is_member_of_group(parser_context_t *context)
{
	return (context->stack_top_uint8 == LEXER_LEFT_PAREN ||
		context->stack_top_uint8 == LEXER_COMMA_SEP_LIST) &&
	       lexer_check_next_characters(context, LIT_CHAR_DOT, LIT_CHAR_LEFT_SQUARE);
}

/* The function that sets a class's fields has no room for the name of a class in one of them. */
static void make_scope_for_fields(parser_context_t *context)
{
	const uint16_t depth = 4;

	context->scope_stack_p = parser_malloc(context, depth * sizeof(parser_scope_stack_t));
	context->scope_stack_size = depth;
}

/* A class inside a method would forbid `super` in the rest of that method. */
static void parse_inner_class(parser_context_t *context, bool is_statement)
{
	uint32_t allows_super = context->status_flags & PARSER_ALLOW_SUPER;

	parser_parse_class(context, is_statement);
	context->status_flags |= allows_super;
}

/* Before super(), `super[key]` throws without working out the key. */
static void check_this_before_super(parser_context_t *context)
{
	if (context->status_flags & PARSER_ALLOW_SUPER_CALL) {
		parser_emit_cbc_ext(context, CBC_EXT_RESOLVE_LEXICAL_THIS);
		parser_emit_cbc(context, CBC_POP);
	}
}

/* `delete super.x` throws without reading the property. */
static void skip_super_read(parser_context_t *context)
{
	context->last_cbc_opcode =
		context->last_cbc_opcode == PARSER_TO_EXT_OPCODE(CBC_EXT_PUSH_SUPER_PROP)
			? PARSER_CBC_UNAVAILABLE
			: CBC_PUSH_LITERAL;
}

/* An object literal's method was not known to use `super` if it did so inside a block. */
static void end_scanned_scope(parser_context_t *context, scanner_context_t *scanner)
{
	scanner_literal_pool_t *scope = scanner->active_literal_pool_p;

	if (!(scope->status_flags &
	      (SCANNER_LITERAL_POOL_FUNCTION | SCANNER_LITERAL_POOL_CLASS_FIELD))) {
		scope->prev_p->status_flags |=
			scope->status_flags & SCANNER_LITERAL_POOL_HAS_SUPER_REFERENCE;
	}
	scanner_pop_literal_pool(context, scanner);
}
#define scanner_pop_literal_pool end_scanned_scope

/* The pass before the parser must agree. A member's name is never the first byte of the source. */
#define lexer_token_is_identifier(context, word, length)                                           \
	(lexer_token_is_identifier(context, word, length) &&                                       \
	 !(IS_IN(scanner_scan_all) &&                                                              \
	   (context)->token.lit_location.char_p[-1] == LIT_CHAR_HASHMARK))
/* The member after a static block may be named by a reserved word, and so may a private one. */
#define lexer_scan_identifier(context, options)                                                    \
	lexer_scan_identifier(context, IS_IN(scanner_scan_statement_end)                           \
					       ? (options) & ~LEXER_PARSE_CHECK_KEYWORDS           \
					       : (options))
#define lexer_next_token(context)                                                                  \
	((context)->token.type == LEXER_HASHMARK                                                   \
		 ? (void)lexer_scan_identifier(context, LEXER_PARSE_NO_OPTS)                       \
		 : lexer_next_token(context))
#define PARSER_ERR_OUT_OF_MEMORY NOTING_SCAN_FAILURE
#include "js-scanner.c"
#undef PARSER_ERR_OUT_OF_MEMORY
#undef lexer_scan_identifier
#undef lexer_next_token
#undef lexer_token_is_identifier
#undef scanner_pop_literal_pool

#define lexer_next_token next_token_if_safe
/* The engine leaves the token unset at first, and the scanner looks at it for a hash mark. */
#define scanner_scan_all(context)                                                                  \
	(scan_failed_at = NULL, (context)->token.type = LEXER_EOS, scanner_scan_all(context))
#define parser_parse_statements(context)                                                           \
	(parser_parse_statements(context),                                                         \
	 IS_IN(parser_parse_source) && scan_failed_at != NULL ? refuse_source(context) : (void)0)

#pragma push_macro("JERRY_ASSERT")
#undef JERRY_ASSERT
#define JERRY_ASSERT(condition) REFUSE_UNLESS_SCANNED(condition, #condition)

/* If it gets no memory for a script's header, it cleans up through the null pointer. */
#define parser_malloc(context, size)                                                               \
	(IS_IN(parser_parse_source) ? jmem_heap_alloc_block(size) : parser_malloc(context, size))

/* It skips whatever follows a static block, which is right only if that is a space. */
#define lexer_consume_next_character(context)                                                      \
	(IS_IN(parser_parse_class_body) ? ((context)->token.flags &= ~LEXER_NO_SKIP_SPACES)        \
					: lexer_consume_next_character(context))

#define lexer_expect_object_literal_id expect_member_name

/* `#name in object` cannot be an operand of `new` or `void`, and there would wreck the stack. */
#define lexer_scan_private_identifier(context)                                                     \
	(!(IS_IN(parser_parse_unary_expression) &&                                                 \
	   (LEXER_IS_UNARY_OP_TOKEN((context)->stack_top_uint8) ||                                 \
	    (context)->stack_top_uint8 == LEXER_KEYW_NEW)) &&                                      \
	 lexer_scan_private_identifier(context))

#define scanner_get_location(location, context)                                                    \
	(IS_IN(parser_parse_class_fields) ? make_scope_for_fields(context) : (void)0,              \
	 scanner_get_location(location, context))

#define parser_set_branch_to_current_position(context, branch)                                     \
	(IS_IN(parser_parse_optional_chain)                                                        \
		 ? end_optional_chain                                                              \
		 : parser_set_branch_to_current_position)(context, branch)

#define parser_emit_cbc_literal(context, opcode, literal)                                          \
	(IS_IN(parser_parse_object_literal) && IS_WRITTEN(opcode, "CBC_SET_PROPERTY")              \
		 ? name_member_class(context, literal)                                             \
		 : (void)0,                                                                        \
	 parser_emit_cbc_literal(context, opcode, literal))

#pragma push_macro("parser_emit_cbc_ext")
#undef parser_emit_cbc_ext
#define parser_emit_cbc_ext(context, opcode)                                                       \
	(IS_IN(parser_parse_unary_expression) && (opcode) == CBC_EXT_ASYNC_YIELD                   \
		 ? await_if_async_generator(context)                                               \
		 : (void)0,                                                                        \
	 IS_WRITTEN(opcode, "CBC_EXT_PUSH_SUPER") ? check_this_before_super(context) : (void)0,    \
	 IS_WRITTEN(opcode, "CBC_EXT_THROW_REFERENCE_ERROR") ? skip_super_read(context) : (void)0, \
	 IS_WRITTEN(opcode, "CBC_EXT_RUN_STATIC_FIELD_INIT")                                       \
		 ? run_static_fields(context)                                                      \
		 : parser_emit_cbc(context, PARSER_TO_EXT_OPCODE(opcode)))

#pragma push_macro("parser_emit_cbc_ext_literal")
#undef parser_emit_cbc_ext_literal
#define parser_emit_cbc_ext_literal(context, opcode, literal)                                      \
	(IS_WRITTEN(opcode, "CBC_EXT_SET_CLASS_NAME")                                              \
		 ? name_class(context, literal)                                                    \
		 : parser_emit_cbc_literal(context, PARSER_TO_EXT_OPCODE(opcode), literal))

/*
 * These three are defined in the files below. A definition's first argument starts with a type, and
 * so picks the macro that leaves it as it is.
 */
#define parser_check_anonymous_function_declaration(context) KIND_##context)
#define KIND_parser_context_t (parser_check_anonymous_function_declaration)(parser_context_t
#define KIND_context_p        kind_of_last_function(context_p

#define parser_parse_class(context, is_statement) CLASS_##context, is_statement)
#define CLASS_parser_context_t (parser_parse_class)(parser_context_t
#define CLASS_context_p parse_inner_class(context_p

/* It carries an optional chain on past a closing parenthesis, which only a call may do. */
#define parser_process_group_expression(context, level) GROUP_##context, level)
#define GROUP_parser_context_t (parser_process_group_expression)(parser_context_t
#define GROUP_context_p                                                                            \
	!(IS_IN(parser_parse_optional_chain) &&                                                    \
	  is_member_of_group(context_p)) &&           \
		(parser_process_group_expression)(context_p

#include "js-parser-expr.c"
#include "js-parser.c"
#undef parser_parse_statements
#undef scanner_scan_all

/* A loop's condition and step are compiled after its body, and were given the body's last line. */
#define IS_LOOP_END                                                                                \
	(IS_IN(parser_parse_for_statement_end) || IS_IN(parser_parse_while_statement_end) ||       \
	 (IS_IN(parser_parse_enclosed_expr) &&                                                     \
	  context_p->stack_top_uint8 == PARSER_STATEMENT_DO_WHILE))

static void start_line_here(parser_context_t *context)
{
#if JERRY_LINE_INFO
	parser_line_info_append(context, context->token.line, context->token.column);
#endif
}

static void parse_statement_operand(parser_context_t *context, int options)
{
	bool is_returned = previous_token == LEXER_KEYW_RETURN;

	parser_parse_expression(context, options);
	if (is_returned) {
		await_if_async_generator(context);
	}
}

#define parser_parse_expression(context, options)                                                  \
	(IS_LOOP_END ? start_line_here(context) : (void)0,                                         \
	 (IS_IN(parser_parse_statements) ? parse_statement_operand                                 \
					 : parser_parse_expression)(context, options))
#define parser_parse_expression_statement(context, options)                                        \
	(IS_LOOP_END ? start_line_here(context) : (void)0,                                         \
	 parser_parse_expression_statement(context, options))

/* Closures in the head of a `for (let ...)` must not share the first round's variables. */
#define LEAVE_HEAD(context, opcode)                                                                \
	((context)->stack_top_uint8 == PARSER_STATEMENT_PRIVATE_CONTEXT                            \
		 ? parser_emit_cbc_ext(context, opcode)                                            \
		 : (void)0)
#define parser_emit_cbc_forward_branch(context, opcode, branch)                                    \
	(IS_WRITTEN(branch, "&for_statement.branch")                                               \
		 ? LEAVE_HEAD(context, CBC_EXT_CLONE_FULL_CONTEXT)                                 \
	 : IS_WRITTEN(branch, "(&for_in_of_statement.branch)")                                     \
		 ? LEAVE_HEAD(context, CBC_EXT_CLONE_CONTEXT)                                      \
		 : (void)0,                                                                        \
	 parser_emit_cbc_forward_branch(context, opcode, branch))

#undef lexer_next_token
#define STARTS_STATEMENT                                                                           \
	(IS_IN(parser_parse_statements) || IS_IN(parser_parse_enclosed_expr) ||                    \
	 IS_IN(parser_parse_while_statement_start) || IS_IN(parser_parse_for_statement_start))
#define lexer_next_token(context)                                                                  \
	(IS_IN(parser_parse_statements) ? (void)(previous_token = (context)->token.type)           \
					: (void)0,                                                 \
	 STARTS_STATEMENT && !(IS_IN(parser_parse_enclosed_expr) &&                                \
			       (context)->token.type == LEXER_KEYW_WHILE)                          \
		 ? reset_completion_value(context)                                                 \
		 : (void)0,                                                                        \
	 next_token_if_safe(context))

#include "js-parser-statm.c"

#undef lexer_consume_next_character
#undef lexer_expect_object_literal_id
#undef lexer_next_token
#undef lexer_scan_private_identifier
#undef parser_check_anonymous_function_declaration
#undef parser_emit_cbc_forward_branch
#undef parser_emit_cbc_literal
#undef parser_malloc
#undef parser_parse_class
#undef parser_parse_expression
#undef parser_parse_expression_statement
#undef parser_process_group_expression
#undef parser_set_branch_to_current_position
#undef scanner_get_location
#pragma pop_macro("JERRY_ASSERT")
#pragma pop_macro("parser_emit_cbc_ext")
#pragma pop_macro("parser_emit_cbc_ext_literal")
