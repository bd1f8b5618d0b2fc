/* SPDX-License-Identifier: Apache-2.0 */

/*
 * The table of a function's lines. Where two statements start at one instruction, because the first
 * has no code, the engine keeps the first. So each entry here can be taken back.
 */

#if JERRY_LINE_INFO
/* It follows the table's first page. */
struct undo {
	/* Its page is NULL while the table has one entry. */
	parser_line_info_data_t table;
	uint8_t page_fill;
};

#define WITH_UNDO(size)                                                                            \
	((size) == PARSER_LINE_INFO_FIRST_PAGE_SIZE ? (size) + sizeof(struct undo) : (size))
#define parser_malloc(context, size) parser_malloc(context, WITH_UNDO(size))
#define parser_free(block, size)     parser_free(block, WITH_UNDO(size))
#define parser_line_info_append      engine_parser_line_info_append
#include "js-parser-line-info-create.c"
#undef parser_line_info_append
#undef parser_free
#undef parser_malloc

REPLACES(parser_line_info_append);

static struct undo *undo_of(parser_line_info_data_t *table)
{
	return (struct undo *)((uint8_t *)table + PARSER_LINE_INFO_FIRST_PAGE_SIZE);
}

static void take_back(parser_context_t *context)
{
	parser_line_info_data_t *table = context->line_info_p;
	const struct undo *undo = undo_of(table);
	parser_mem_page_t *page = undo->table.last_page_p;

	if (page == NULL) {
		parser_line_info_free(table);
		context->line_info_p = NULL;
		return;
	}
	if (page->next_p != NULL) {
		parser_free(page->next_p, PARSER_LINE_INFO_PAGE_SIZE);
		page->next_p = NULL;
	}
	page->bytes[0] = undo->page_fill;
	*table = undo->table;
}

void parser_line_info_append(parser_context_t *context, parser_line_counter_t line,
			     parser_line_counter_t column)
{
	struct undo undo = {0};

	/*
	 * The last instruction waits to be merged with the next, and belongs to the entry before. A
	 * literal that waits is the start of this statement, which looked like a directive.
	 */
	if (context->last_cbc_opcode != CBC_PUSH_LITERAL) {
		parser_flush_cbc(context);
	}
	if (context->line_info_p != NULL &&
	    context->line_info_p->byte_code_position == context->byte_code_size) {
		take_back(context);
	}
	if (context->line_info_p != NULL) {
		undo.table = *context->line_info_p;
		undo.page_fill = undo.table.last_page_p->bytes[0];
	}
	engine_parser_line_info_append(context, line, column);
	if (context->line_info_p->byte_code_position == context->byte_code_size) {
		*undo_of(context->line_info_p) = undo;
	}
}
#endif
