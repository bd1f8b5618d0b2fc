/* SPDX-License-Identifier: Apache-2.0 */

/* What the engine-jerry crate calls besides JerryScript's own API. */

#ifndef GUST_ENGINE_GLUE_H
#define GUST_ENGINE_GLUE_H

#include <jerryscript.h>

#include "library.h"

/* How the engine encodes its simplest values. values.c checks these against its headers. */
#define GUST_JERRY_FALSE         0x28U
#define GUST_JERRY_TRUE          0x38U
#define GUST_JERRY_UNDEFINED     0x48U
#define GUST_JERRY_NULL          0x58U
#define GUST_JERRY_INTEGER_SHIFT 4U
#define GUST_JERRY_TYPE_MASK     0x7U
#define GUST_JERRY_EXCEPTION     0x7U

/* For jerry_port_fatal(), beside the engine's own codes. */
#define GUST_JERRY_FATAL_STACK 100

/* Doubles go by pointer: on native_sim, Rust and C pass them in different registers. */
jerry_value_t gust_jerry_number(const double *number);
bool gust_jerry_as_number(jerry_value_t value, double *number);

/* The heap's size, the bytes in use, and the most that have been. Any thread may ask. */
void gust_jerry_heap_statistics(size_t figures[3]);

/* An object's tag, or 0 if this is not an object or has none. */
uint32_t gust_jerry_tag(jerry_value_t value);
void gust_jerry_set_tag(jerry_value_t object, uint32_t tag);
/* Empties the cache of tags, as each run must. The arguments are unused. */
void gust_jerry_forget_tags(void *pointer, jerry_object_native_info_t *type);

/* The memory of a Uint8Array, or NULL for any other value or if the heap has no room for it. */
uint8_t *gust_jerry_bytes(jerry_value_t value, uint32_t *length);

/* The ArrayBuffer that a value is or is a view of, and which part of it. Otherwise undefined. */
jerry_value_t gust_jerry_span(jerry_value_t value, uint32_t *offset, uint32_t *length);
/* As new Uint8Array(buffer, offset, length). */
jerry_value_t gust_jerry_byte_view(jerry_value_t buffer, uint32_t offset, uint32_t length);
/* The bytes that all ArrayBuffers hold. */
size_t gust_jerry_array_buffer_bytes(void);

bool gust_jerry_is_cesu8(const uint8_t *text, uint32_t size);
/* Whether a string of this UTF-8 or CESU-8 can be made next. If not, making it ends the run. */
bool gust_jerry_has_room_for_text(const uint8_t *text, uint32_t size);

/* A value that an ordinary object keeps where scripts cannot see it. It starts as undefined. */
jerry_value_t gust_jerry_internal(jerry_value_t object);
void gust_jerry_set_internal(jerry_value_t object, jerry_value_t value);

/* As jerry_object_get_index(), but quicker for an element that an array has. */
jerry_value_t gust_jerry_get_index(jerry_value_t object, uint32_t index);

/*
 * Sets Hooks::missing for a new run. The key is undefined before all of an object's keys are
 * listed, and null before its enumerable ones are.
 */
void gust_jerry_report_missing(bool (*hook)(jerry_value_t object, jerry_value_t key));
jerry_value_t gust_jerry_lazy_object(void);

/* One line for each of the innermost calls outside the latest of `callee`, if it is running. */
jerry_value_t gust_jerry_stack(jerry_value_t callee);
/* Sets an error's `stack` to all such lines. */
void gust_jerry_add_stack(jerry_value_t error, void *unused);
/* Passes on those lines in pieces, without allocating. */
void gust_jerry_tell_stack(void (*sink)(const uint8_t *text, size_t length));

/*
 * Loads what the script compiler wrote for an ordinary snapshot. A script is run, and a module is
 * returned as a function.
 */
jerry_value_t gust_jerry_load_snapshot(const uint32_t *compiled, jerry_value_t name,
				       bool is_module);

#endif /* GUST_ENGINE_GLUE_H */
