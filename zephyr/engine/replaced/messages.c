/* SPDX-License-Identifier: Apache-2.0 */

/*
 * The engine's error messages, end to end, with two bytes each to say where they start. Its own
 * tables take eight for each, which is 2 KiB more.
 */

#define ECMA_ERROR_DEF   MESSAGE
#define PARSER_ERROR_DEF MESSAGE

struct messages {
	char ECMA_ERR_EMPTY[1];
#define MESSAGE(id, text) char id[sizeof(text)];
#include "ecma-error-messages.inc.h"
	char PARSER_ERR_EMPTY[1];
#include "parser-error-messages.inc.h"
#undef MESSAGE
};

static const struct messages message_texts = {
#define MESSAGE(id, text) .id = text,
#include "ecma-error-messages.inc.h"
#include "parser-error-messages.inc.h"
#undef MESSAGE
};

/* The parser's are numbered from here. */
#define PARSER_MESSAGES ECMA_IS_VALID_CONSTRUCTOR

#define MESSAGE(id, text) offsetof(struct messages, id),
/* clang-format off */
static const uint16_t message_starts[] = {
	MESSAGE(ECMA_ERR_EMPTY, "")
#include "ecma-error-messages.inc.h"
	MESSAGE(PARSER_ERR_EMPTY, "")
#include "parser-error-messages.inc.h"
	sizeof(struct messages),
};
/* clang-format on */
#undef MESSAGE

#undef ECMA_ERROR_DEF
#undef PARSER_ERROR_DEF

_Static_assert(sizeof(struct messages) <= UINT16_MAX, "the messages have outgrown their table");
_Static_assert(sizeof(message_starts) / sizeof(uint16_t) ==
		       PARSER_MESSAGES + PARSER_ERR_OUT_OF_MEMORY + 1,
	       "the engine numbers its messages differently");

const char *ecma_get_error_msg(ecma_error_msg_t id)
{
	return (const char *)&message_texts + message_starts[id];
}

lit_utf8_size_t ecma_get_error_size(ecma_error_msg_t id)
{
	return message_starts[id + 1] - message_starts[id] - 1;
}

const lit_utf8_byte_t *parser_get_error_utf8(uint32_t id)
{
	return (const lit_utf8_byte_t *)&message_texts + message_starts[PARSER_MESSAGES + id];
}

lit_utf8_size_t parser_get_error_size(uint32_t id)
{
	return message_starts[PARSER_MESSAGES + id + 1] - message_starts[PARSER_MESSAGES + id] - 1;
}
