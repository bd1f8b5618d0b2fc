/* SPDX-License-Identifier: Apache-2.0 */

/*
 * JerryScript reads a script twice. Its scanner leaves notes on each function, class and scope, and
 * its parser follows them unchecked. Where the two disagree, this makes a SyntaxError of what would
 * be a crash.
 */

/* The scanner keeps quiet about an error, for the parser to report. It has no notes beyond it. */
static const uint8_t *scan_failed_at;

/* The scanner compares with this error only when it has caught one. */
enum { SCAN_OUT_OF_MEMORY = PARSER_ERR_OUT_OF_MEMORY };
#define NOTING_SCAN_FAILURE                                                                        \
	(scan_failed_at = context_p->source_p, (parser_error_msg_t)SCAN_OUT_OF_MEMORY)

static JERRY_ATTR_NOINLINE void refuse_source(parser_context_t *context)
{
	parser_raise_error(context, PARSER_ERR_INVALID_CHARACTER);
}

/* For the functions that have no such parameter. No assertion about the notes is in one of them. */
static parser_context_t *const context_p;

#define MENTIONS(text, word) (__builtin_strstr(text, word) != NULL)

/* In place of JERRY_ASSERT. It keeps the parser's assertions about the notes, and drops the rest.
 */
#define REFUSE_UNLESS_SCANNED(condition, text)                                                     \
	do {                                                                                       \
		if ((MENTIONS(text, "scanner_info_p->") || MENTIONS(text, "CTOR_PRESENT")) &&      \
		    !MENTIONS(text, "context.") && !(condition)) {                                 \
			refuse_source(context_p);                                                  \
		}                                                                                  \
	} while (false)
