/* SPDX-License-Identifier: Apache-2.0 */

/* Joins the compiler and the matcher of rust/regexp to the engine's heap, strings and tables. */

#include "ecma-exceptions.h"
#include "ecma-regexp-object.h"
#include "jcontext.h"
#include "lit-char-helpers.h"
#include "rust/regexp.h"

/*
 * The flags are in a header that functions have too. The engine's bit for `s` is that for a tagged
 * template, which no snapshot can hold, so `s` has another here.
 */
enum {
	REGEXP_INDICES = 1 << 0,
	REGEXP_GLOBAL = RE_FLAG_GLOBAL,
	REGEXP_IGNORE_CASE = RE_FLAG_IGNORE_CASE,
	REGEXP_MULTILINE = RE_FLAG_MULTILINE,
	REGEXP_STICKY = RE_FLAG_STICKY,
	REGEXP_UNICODE = RE_FLAG_UNICODE,
	REGEXP_DOT_ALL = 1 << 9,
	REGEXP_UNICODE_SETS = 1 << 10,
	REGEXP_PAIRS = REGEXP_UNICODE | REGEXP_UNICODE_SETS,
};

/* In the order of `flags`. */
#define REGEXP_FLAG_COUNT 8
static const char regexp_flag_letters[] = "dgimsuvy";
static const uint16_t regexp_flag_bits[REGEXP_FLAG_COUNT] = {
	REGEXP_INDICES, REGEXP_GLOBAL,  REGEXP_IGNORE_CASE,  REGEXP_MULTILINE,
	REGEXP_DOT_ALL, REGEXP_UNICODE, REGEXP_UNICODE_SETS, REGEXP_STICKY,
};

/* Is among the flags that were read if one was unknown, repeated, or both `u` and `v`. */
#define REGEXP_BAD_FLAGS (1 << 15)

static unsigned int regexp_read_flags(const uint8_t *letters, size_t count)
{
	unsigned int flags = 0;

	while (count-- > 0) {
		unsigned int flag = REGEXP_BAD_FLAGS;

		for (size_t i = 0; i < REGEXP_FLAG_COUNT; i++) {
			if (letters[count] == regexp_flag_letters[i]) {
				flag = regexp_flag_bits[i];
			}
		}
		flags |= flags & flag ? REGEXP_BAD_FLAGS : flag;
	}
	return (flags & REGEXP_PAIRS) == REGEXP_PAIRS ? flags | REGEXP_BAD_FLAGS : flags;
}

static uint32_t regexp_upper(uint32_t c)
{
	uint32_t upper = lit_char_to_upper_case(c, NULL);

	return upper == LIT_MULTIPLE_CU ? c : upper;
}

static uint32_t regexp_lower(uint32_t c)
{
	uint32_t lower = lit_char_to_lower_case(c, NULL);

	return lower == LIT_MULTIPLE_CU ? c : lower;
}

struct regexp_block {
	uint8_t chunk[GUST_REGEXP_CHUNK];
	void *below;
};

static void *regexp_keep(void *below, const uint8_t *chunk)
{
	struct regexp_block *block = jmem_heap_alloc_block_null_on_error(sizeof(*block));

	if (block != NULL) {
		memcpy(block->chunk, chunk, sizeof(block->chunk));
		block->below = below;
	}
	return block;
}

static void *regexp_give_back(void *top, uint8_t *chunk)
{
	struct regexp_block *block = top;
	void *below = block->below;

	memcpy(chunk, block->chunk, sizeof(block->chunk));
	jmem_heap_free_block(block, sizeof(*block));
	return below;
}

/* Gust's handler has no result: it ends a run by not returning. */
static void regexp_poll(void)
{
#if JERRY_VM_HALT
	if (JERRY_CONTEXT(vm_exec_stop_cb) != NULL) {
		JERRY_CONTEXT(vm_exec_stop_cb)(JERRY_CONTEXT(vm_exec_stop_user_p));
	}
#endif
}

static const struct GustRegexpEngine regexp_engine = {
	.upper = regexp_upper,
	.lower = regexp_lower,
	.is_id_start = lit_code_point_is_identifier_start,
	.is_id_continue = lit_code_point_is_identifier_part,
	.keep = regexp_keep,
	.give_back = regexp_give_back,
	.poll = regexp_poll,
};

/* A string's CESU-8, for as long as the string lives. One that is stored as a number has none. */
struct regexp_text {
	const uint8_t *bytes;
	lit_utf8_size_t size;
	lit_utf8_size_t length;
	uint8_t digits[ECMA_MAX_CHARS_IN_STRINGIFIED_UINT32];
};

static __attribute__((noinline)) void regexp_read_text(struct regexp_text *text,
						       ecma_value_t string)
{
	uint8_t flags = ECMA_STRING_FLAG_IS_ASCII;

	text->bytes = ecma_string_get_chars(ecma_get_string_from_value(string), &text->size,
					    &text->length, text->digits, &flags);
}

static __attribute__((noinline)) ecma_value_t regexp_string(const void *bytes, size_t size)
{
	return ecma_make_string_value(ecma_new_ecma_string_from_utf8(bytes, size));
}

static __attribute__((noinline)) ecma_value_t regexp_name(const char *name)
{
	return regexp_string(name, strlen(name));
}

static ecma_value_t regexp_raise_out_of_memory(void)
{
	return ecma_raise_standard_error_with_format(
		JERRY_ERROR_RANGE, "Regular expression needs more heap: see CONFIG_GUST_HEAP_SIZE");
}

/*
 * Returns NULL after raising an error. The words follow the engine's own header, in which
 * non_captures_count is the number of slots.
 */
static re_compiled_code_t *regexp_compile(ecma_value_t source, unsigned int flags, bool must_fit)
{
	ecma_string_t *string = ecma_get_string_from_value(source);
	re_compiled_code_t **cached =
		&JERRY_CONTEXT(re_cache)[(ecma_string_hash(string) + flags % 7) % RE_CACHE_SIZE];
	re_compiled_code_t *code = *cached;

	if (code != NULL && code->header.status_flags == flags &&
	    ecma_compare_ecma_strings(ecma_get_string_from_value(code->source), string)) {
		ecma_bytecode_ref(&code->header);
		return code;
	}

	struct regexp_text text;

	regexp_read_text(&text, source);

	const struct GustRegexpPattern pattern = {
		.text = text.bytes,
		.size = text.size,
		.ignore_case = flags & REGEXP_IGNORE_CASE,
		.multiline = flags & REGEXP_MULTILINE,
		.dot_all = flags & REGEXP_DOT_ALL,
		.unicode = flags & REGEXP_UNICODE,
		.unicode_sets = flags & REGEXP_UNICODE_SETS,
	};
	struct GustRegexpCompiled compiled;
	size_t size = JERRY_MIN(text.size, 256) * sizeof(uint32_t) + 64;

	for (;; size += size / 2) {
		size = JERRY_ALIGNUP(size, JMEM_ALIGNMENT);
		code = must_fit ? jmem_heap_alloc_block(size)
				: jmem_heap_alloc_block_null_on_error(size);
		if (code == NULL) {
			regexp_raise_out_of_memory();
			return NULL;
		}
		compiled = gust_regexp_compile(&regexp_engine, &pattern, (uint32_t *)(code + 1),
					       (size - sizeof(*code)) / sizeof(uint32_t));
		if (compiled.words != 0) {
			break;
		}
		jmem_heap_free_block(code, size);
		if (compiled.error != NULL) {
			ecma_value_t reason = regexp_name(compiled.error);
			/* The message must not be what fills the heap. */
			ecma_value_t excerpt =
				text.size <= 80 ? ecma_copy_value(source) : regexp_name("...");

			ecma_raise_standard_error_with_format(JERRY_ERROR_SYNTAX,
							      "Invalid regular expression: /%/: %",
							      excerpt, reason);
			ecma_free_value(excerpt);
			ecma_free_value(reason);
			return NULL;
		}
	}

	size_t used =
		JERRY_ALIGNUP(sizeof(*code) + compiled.words * sizeof(uint32_t), JMEM_ALIGNMENT);

	code = jmem_heap_realloc_block(code, size, used);
	code->header.size = used >> JMEM_ALIGNMENT_LOG;
	/* The caller's and the cache's. */
	code->header.refs = 2;
	code->header.status_flags = flags;
	code->captures_count = compiled.groups;
	code->non_captures_count = compiled.slots;
	code->source = ecma_copy_value(source);
	if (*cached != NULL) {
		ecma_bytecode_deref(&(*cached)->header);
	}
	*cached = code;
	return code;
}

/* For literals. The loader of snapshots expects no failure, so a full heap ends the script. */
re_compiled_code_t *re_compile_bytecode(ecma_string_t *source, uint16_t flags)
{
	return regexp_compile(ecma_make_string_value(source), flags, true);
}

void re_cache_gc(void)
{
	for (size_t i = 0; i < RE_CACHE_SIZE; i++) {
		if (JERRY_CONTEXT(re_cache)[i] != NULL) {
			ecma_bytecode_deref(&JERRY_CONTEXT(re_cache)[i]->header);
			JERRY_CONTEXT(re_cache)[i] = NULL;
		}
	}
}

/* A compiled pattern at work on a string. */
struct regexp_search {
	struct GustRegexpSearch rust;
	re_compiled_code_t *code;
	ecma_value_t string;
	struct regexp_text text;
	/* The last position that was converted, in bytes and in code units. */
	uint32_t known_offset;
	uint32_t known_index;
};

/* Returns false after raising an error. Otherwise regexp_end_search() must follow. */
static bool regexp_begin_search(struct regexp_search *search, re_compiled_code_t *code,
				ecma_value_t string)
{
	uint32_t *slots =
		jmem_heap_alloc_block_null_on_error(code->non_captures_count * sizeof(uint32_t));

	if (slots == NULL) {
		regexp_raise_out_of_memory();
		return false;
	}
	/* A replacer can give the object another pattern. */
	ecma_bytecode_ref(&code->header);
	search->code = code;
	search->string = string;
	search->known_offset = search->known_index = 0;
	regexp_read_text(&search->text, string);
	search->rust = (struct GustRegexpSearch){
		.code = (const uint32_t *)(code + 1),
		.words = ((code->header.size << JMEM_ALIGNMENT_LOG) - sizeof(*code)) /
			 sizeof(uint32_t),
		.text = search->text.bytes,
		.size = search->text.size,
		.slots = slots,
		.slot_count = code->non_captures_count,
	};
	return true;
}

static void regexp_end_search(struct regexp_search *search)
{
	jmem_heap_free_block(search->rust.slots, search->rust.slot_count * sizeof(uint32_t));
	ecma_bytecode_deref(&search->code->header);
}

/* Returns true, null or an error. */
static ecma_value_t regexp_find(struct regexp_search *search, uint32_t offset, bool sticky)
{
	switch (gust_regexp_find(&regexp_engine, &search->rust, offset, sticky)) {
	case GustRegexpFound:
		return ECMA_VALUE_TRUE;
	case GustRegexpNotFound:
		return ECMA_VALUE_NULL;
	default:
		return regexp_raise_out_of_memory();
	}
}

/* The offset in bytes of the code unit at `index`, or else the text's size. */
static uint32_t regexp_offset_of(const struct regexp_text *text, uint32_t index)
{
	uint32_t offset = 0;

	if (text->size == text->length) {
		return JERRY_MIN(index, text->size);
	}
	while (index-- > 0 && offset < text->size) {
		offset += lit_get_unicode_char_size_by_utf8_first_byte(text->bytes[offset]);
	}
	return offset;
}

/* The position in a slot, in code units. */
static ecma_value_t regexp_index_in(struct regexp_search *search, size_t slot)
{
	uint32_t offset = search->rust.slots[slot];

	if (search->text.size == search->text.length) {
		return ecma_make_integer_value(offset);
	}
	if (offset < search->known_offset) {
		search->known_offset = search->known_index = 0;
	}
	search->known_index += lit_utf8_string_length(search->text.bytes + search->known_offset,
						      offset - search->known_offset);
	search->known_offset = offset;
	return ecma_make_integer_value(search->known_index);
}
