/* SPDX-License-Identifier: Apache-2.0 */

#include "ecma-globals.h"
#include "glue.h"
#include "origins.h"

#include <zephyr/sys/printk.h>

BUILD_ASSERT(GUST_JERRY_FALSE == ECMA_VALUE_FALSE && GUST_JERRY_TRUE == ECMA_VALUE_TRUE);
BUILD_ASSERT(GUST_JERRY_UNDEFINED == ECMA_VALUE_UNDEFINED && GUST_JERRY_NULL == ECMA_VALUE_NULL);
BUILD_ASSERT(GUST_JERRY_INTEGER_SHIFT == ECMA_DIRECT_SHIFT && ECMA_DIRECT_TYPE_INTEGER_VALUE == 0);
BUILD_ASSERT(ECMA_INTEGER_NUMBER_MAX == INT32_MAX >> GUST_JERRY_INTEGER_SHIFT);
BUILD_ASSERT(GUST_JERRY_TYPE_MASK == ECMA_VALUE_TYPE_MASK &&
	     GUST_JERRY_EXCEPTION == ECMA_TYPE_ERROR);

/* The engine's own stack is an array of every frame, which endless recursion makes large. */
#define MAX_FRAMES 8
#define KNOWN_TAGS 8

jerry_value_t gust_jerry_number(const double *number)
{
	return jerry_number(*number);
}

bool gust_jerry_as_number(jerry_value_t value, double *number)
{
	*number = jerry_value_as_number(value);
	return jerry_value_is_number(value);
}

void gust_jerry_heap_statistics(size_t figures[3])
{
	size_t in_use = JERRY_CONTEXT(jmem_heap_allocated_size);

	figures[0] = JMEM_HEAP_AREA_SIZE;
	figures[1] = in_use;
	figures[2] = JERRY_MAX(this_run.heap_peak, in_use);
}

/* Every method starts by reading a tag, and the engine's own search is a tenth of a call. */
static struct known_tag {
	jerry_value_t object;
	uint32_t tag;
} known_tags[KNOWN_TAGS];

#define KNOWN_TAG(object) (&known_tags[(object) / JMEM_ALIGNMENT % KNOWN_TAGS])

void gust_jerry_forget_tags(void *pointer, jerry_object_native_info_t *type)
{
	for (size_t i = 0; i < KNOWN_TAGS; i++) {
		/* No value that a script can see. */
		known_tags[i].object = ECMA_VALUE_EMPTY;
	}
}

/* A tag is a native pointer of this type. Once its object is freed, another may take the address.
 */
static const jerry_object_native_info_t tag_type = {.free_cb = gust_jerry_forget_tags};

void gust_jerry_set_tag(jerry_value_t object, uint32_t tag)
{
	if (ecma_is_value_object(object)) {
		jerry_object_set_native_ptr(object, &tag_type, (void *)(uintptr_t)tag);
		*KNOWN_TAG(object) = (struct known_tag){object, tag};
	}
}

static __noinline uint32_t search_for_tag(jerry_value_t value)
{
	uint32_t tag = (uintptr_t)jerry_object_get_native_ptr(value, &tag_type);

	if (tag != 0) {
		*KNOWN_TAG(value) = (struct known_tag){value, tag};
	}
	return tag;
}

uint32_t gust_jerry_tag(jerry_value_t value)
{
	const struct known_tag *known = KNOWN_TAG(value);

	return known->object == value ? known->tag : search_for_tag(value);
}

uint8_t *gust_jerry_bytes(jerry_value_t value, uint32_t *length)
{
	static uint8_t nothing;

	if (!ecma_is_typedarray(value)) {
		return NULL;
	}

	ecma_object_t *array = ecma_get_object_from_value(value);

	if (ecma_get_typedarray_id(array) != ECMA_UINT8_ARRAY) {
		return NULL;
	}
	/* An array whose buffer was detached has no length either. */
	*length = ecma_typedarray_get_length(array);
	if (*length == 0) {
		return &nothing;
	}

	ecma_object_t *buffer = ecma_typedarray_get_arraybuffer(array);

	/* The engine allocates the memory only when it is first asked for. */
	if (!(ECMA_ARRAYBUFFER_GET_FLAGS(buffer) & ECMA_ARRAYBUFFER_ALLOCATED) &&
	    ECMA_IS_VALUE_ERROR(ecma_arraybuffer_allocate_buffer(buffer))) {
		/* Left pending, its RangeError would reject the next async function to return. */
		jcontext_release_exception();
		return NULL;
	}
	return ecma_arraybuffer_get_buffer(buffer) + ecma_typedarray_get_offset(array);
}

struct trace {
	jerry_value_t text;
	int frames;
	/* How many frames are still to be left out. */
	int skipped;
};

struct search {
	jerry_value_t callee;
	int depth;
	bool is_found;
};

static bool look_for_callee(jerry_frame_t *frame, void *context)
{
	const jerry_value_t *callee = jerry_frame_callee(frame);
	struct search *search = context;

	search->depth++;
	search->is_found = callee != NULL && *callee == search->callee;
	return !search->is_found;
}

static void append(struct trace *trace, jerry_value_t more)
{
	jerry_value_t longer = jerry_binary_op(JERRY_BIN_OP_ADD, trace->text, more);

	jerry_value_free(more);
	jerry_value_free(trace->text);
	trace->text = longer;
}

/* Where a call is, as its author would say. */
struct place {
	/* The name of the script, and of the file that the bundler had that line from, if any. */
	const uint8_t *script;
	lit_utf8_size_t script_size;
	const char *file;
	char position[sizeof(":4294967295:4294967295\n")];
	lit_utf8_byte_t digits[ECMA_MAX_CHARS_IN_STRINGIFIED_UINT32];
};

static bool locate(const jerry_frame_location_t *location, struct place *place)
{
	/* Gust's own JavaScript has no locations, so the first line is always the user's. */
	if (location == NULL) {
		return false;
	}

	uint32_t line = location->line;
	uint8_t flags = ECMA_STRING_FLAG_EMPTY;

	place->script = ecma_string_get_chars(ecma_get_string_from_value(location->source_name),
					      &place->script_size, NULL, place->digits, &flags);
	place->file = gust_find_origin == NULL ? NULL
					       : gust_find_origin((const char *)place->script,
								  place->script_size, &line);
	snprintk(place->position, sizeof(place->position),
		 place->file != NULL ? ":%u\n" : ":%u:%u\n", line, location->column);
	/* Nor is the bundler's own code of any interest. */
	return line != 0;
}

static bool add_frame(jerry_frame_t *frame, void *context)
{
	const jerry_frame_location_t *location = jerry_frame_location(frame);
	struct trace *trace = context;
	struct place place;

	if (trace->skipped-- > 0 || !locate(location, &place)) {
		return true;
	}
	append(trace, jerry_string_sz("    at "));
	append(trace, place.file != NULL ? jerry_string_sz(place.file)
					 : jerry_value_copy(location->source_name));
	append(trace, jerry_string_sz(place.position));
	return ++trace->frames < MAX_FRAMES;
}

struct listener {
	void (*sink)(const uint8_t *text, size_t length);
	int frames;
};

static bool tell_frame(jerry_frame_t *frame, void *context)
{
	struct listener *listener = context;
	struct place place;

	if (!locate(jerry_frame_location(frame), &place)) {
		return true;
	}
	if (place.file != NULL) {
		place.script = (const uint8_t *)place.file;
		place.script_size = strlen(place.file);
	}
	listener->sink((const uint8_t *)"    at ", strlen("    at "));
	listener->sink(place.script, place.script_size);
	listener->sink((const uint8_t *)place.position, strlen(place.position));
	return ++listener->frames < MAX_FRAMES;
}

void gust_jerry_tell_stack(void (*sink)(const uint8_t *text, size_t length))
{
	jerry_backtrace_capture(tell_frame, &(struct listener){.sink = sink});
}

jerry_value_t gust_jerry_stack(jerry_value_t callee)
{
	struct trace trace = {.text = jerry_string_sz("")};

#ifdef CONFIG_GUST_LIBRARY
	if (ecma_is_value_object(callee)) {
		struct search search = {.callee = callee};

		jerry_backtrace_capture(look_for_callee, &search);
		trace.skipped = search.is_found ? search.depth : 0;
	}
#endif
	jerry_backtrace_capture(add_frame, &trace);
	return trace.text;
}

void gust_jerry_add_stack(jerry_value_t error, void *unused)
{
	jerry_value_t key = jerry_string_sz("stack");
	jerry_property_descriptor_t stack = {
		.flags = JERRY_PROP_IS_VALUE_DEFINED | JERRY_PROP_IS_WRITABLE_DEFINED |
			 JERRY_PROP_IS_WRITABLE | JERRY_PROP_IS_CONFIGURABLE_DEFINED |
			 JERRY_PROP_IS_CONFIGURABLE,
		.value = gust_jerry_stack(ECMA_VALUE_UNDEFINED),
	};

	jerry_value_free(jerry_object_define_own_prop(error, key, &stack));
	jerry_value_free(stack.value);
	jerry_value_free(key);
}
