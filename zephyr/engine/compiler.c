/* SPDX-License-Identifier: Apache-2.0 */

/*
 * The script compiler, which runs on the PC during a build. gust_build.py drives it.
 *
 *   gust-compile script|module|own NAME SOURCE OUTPUT [STRINGS]
 *
 * It prints each string of the compiled code in hex, one to a line. OUTPUT gets the snapshot's size
 * as 32 bits, the snapshot, and its line tables; or nothing, if no snapshot can hold this script.
 *
 * For one of Gust's own modules it prints only the strings that static_code.h keeps. Given all of
 * those as STRINGS, a sorted file in the same hex form, it makes a snapshot that runs from flash.
 */

#include <stdio.h>
#include <stdlib.h>

#include "jcontext.h"
#include "jerryscript-port.h"
#include "jerryscript.h"
#include "snapshot_layout.h"
#include "static_code.h"

/* MODULE_PARAMETERS in the engine crate. */
#define MODULE_PARAMETERS "module, exports, require, $native"

#define MAX_FILE_SIZE (4 << 20)
#define MAX_STRINGS   4096

static const char *script_name;

static _Noreturn void fail(const char *reason)
{
	fprintf(stderr, "%s: %s\n", script_name, reason);
	exit(EXIT_FAILURE);
}

static _Noreturn void fail_with(jerry_value_t exception)
{
	char text[1024] = {0};
	jerry_value_t message = jerry_value_to_string(jerry_exception_value(exception, true));

	jerry_string_to_buffer(message, JERRY_ENCODING_UTF8, (jerry_char_t *)text,
			       sizeof(text) - 1);
	fprintf(stderr, "%s\n", text);
	exit(EXIT_FAILURE);
}

static char *read_file(const char *path, size_t *size)
{
	FILE *file = fopen(path, "rb");
	char *contents = calloc(MAX_FILE_SIZE + 1, 1);

	if (file == NULL || contents == NULL) {
		fail("cannot read the file");
	}
	*size = fread(contents, 1, MAX_FILE_SIZE, file);
	if (!feof(file)) {
		fail("the file is larger than 4 MiB");
	}
	fclose(file);
	return contents;
}

static void register_strings(const char *path)
{
	static const jerry_char_t *strings[MAX_STRINGS];
	static jerry_length_t lengths[MAX_STRINGS];
	uint32_t count = 0;
	size_t size;

	for (char *line = strtok(read_file(path, &size), "\r\n"); line;
	     line = strtok(NULL, "\r\n")) {
		if (count == MAX_STRINGS) {
			fail("too many strings");
		}
		lengths[count] = strlen(line) / 2;
		for (size_t i = 0; i < lengths[count]; i++) {
			char digits[] = {line[2 * i], line[2 * i + 1], '\0'};

			line[i] = (char)strtoul(digits, NULL, 16);
		}
		strings[count++] = (jerry_char_t *)line;
	}
	jerry_register_magic_strings(strings, count, lengths);
}

static void print_string(ecma_string_t *string)
{
	ECMA_STRING_TO_UTF8_STRING(string, bytes, length);
	for (lit_utf8_size_t at = 0; at < length; at++) {
		printf("%02x", bytes[at]);
	}
	ECMA_FINALIZE_UTF8_STRING(bytes, length);
	putchar('\n');
}

/* The engine's literal store has every string of the code, apart from its own built-in ones. */
static void print_strings(void)
{
	for (jmem_cpointer_t link = JERRY_CONTEXT(string_list_first_cp); link != JMEM_CP_NULL;) {
		ecma_lit_storage_item_t *item =
			JMEM_CP_GET_NON_NULL_POINTER(ecma_lit_storage_item_t, link);

		for (int i = 0; i < ECMA_LIT_STORAGE_VALUE_COUNT; i++) {
			if (item->values[i] != JMEM_CP_NULL) {
				print_string(JMEM_CP_GET_NON_NULL_POINTER(ecma_string_t,
									  item->values[i]));
			}
		}
		link = item->next_cp;
	}
}

static void write_snapshot(FILE *output, uint32_t *snapshot, uint32_t size, bool is_static)
{
	static uint8_t tables[MAX_FILE_SIZE];
	size_t tables_size = 0;

#if JERRY_LINE_INFO
	for (ecma_compiled_code_t *code = NULL;
	     !is_static && (code = next_function(snapshot, code)) != NULL;) {
		ecma_value_t *slot = ecma_compiled_code_resolve_function_name(code) - 1;
		const uint8_t *table = ECMA_GET_INTERNAL_VALUE_POINTER(uint8_t, *slot);

		memcpy(tables + tables_size, table, line_table_size(table));
		tables_size += line_table_size(table);
		*slot = 0;
	}
#endif
	fwrite(&size, sizeof(size), 1, output);
	fwrite(snapshot, 1, size, output);
	fwrite(tables, 1, tables_size, output);
}

int main(int argc, char **argv)
{
	static uint32_t snapshot[MAX_FILE_SIZE / sizeof(uint32_t)];
	bool is_static = argc == 6;
	size_t source_size;

	if (argc != 5 && !is_static) {
		fputs("usage: gust-compile script|module|own NAME SOURCE OUTPUT [STRINGS]\n",
		      stderr);
		return EXIT_FAILURE;
	}
	script_name = argv[2];
	jerry_init(JERRY_INIT_EMPTY);
	if (is_static) {
		register_strings(argv[5]);
	}

	const char *source = read_file(argv[3], &source_size);
	jerry_parse_options_t options = {
		.options = JERRY_PARSE_HAS_SOURCE_NAME,
		.source_name = jerry_string((jerry_char_t *)script_name, strlen(script_name),
					    JERRY_ENCODING_UTF8),
		.argument_list = jerry_string_sz(MODULE_PARAMETERS),
	};

	if (strcmp(argv[1], "script") != 0) {
		options.options |= JERRY_PARSE_HAS_ARGUMENT_LIST;
	}

	jerry_value_t code = jerry_parse((const jerry_char_t *)source, source_size, &options);

	if (jerry_value_is_exception(code)) {
		fail_with(code);
	}
	if (strcmp(argv[1], "own") != 0) {
		print_strings();
	} else if (!is_static) {
		visit_kept_strings(code_of(code), print_string);
	} else if (!strip_for_flash(code_of(code))) {
		fail("a function that is not strict uses `arguments`");
	}

	jerry_value_t size = jerry_generate_snapshot(
		code, is_static ? JERRY_SNAPSHOT_SAVE_STATIC : 0, snapshot, sizeof(snapshot));
	FILE *output = fopen(argv[4], "wb");

	if (output == NULL) {
		fail("cannot write the output");
	}
	if (!jerry_value_is_exception(size)) {
		write_snapshot(output, snapshot, jerry_value_as_uint32(size), is_static);
	} else if (is_static) {
		fail_with(size);
	}
	return ferror(output) || fclose(output) != 0 ? EXIT_FAILURE : EXIT_SUCCESS;
}

void jerry_port_fatal(jerry_fatal_code_t code)
{
	fail(code == JERRY_FATAL_OUT_OF_MEMORY
		     ? "the script does not fit in the largest heap, 512 KiB"
		     : "the engine failed");
}

/* The engine links against these, but only a running script would call them. */

void jerry_port_init(void)
{
}

void jerry_port_log(const char *message)
{
	fputs(message, stderr);
}

double jerry_port_current_time(void)
{
	return 0;
}

int32_t jerry_port_local_tza(double unix_ms)
{
	return 0;
}
