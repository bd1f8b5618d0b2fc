/* SPDX-License-Identifier: Apache-2.0 */

/* Between the engine and the built-in methods in rust/library. */

#ifndef GUST_ENGINE_LIBRARY_H
#define GUST_ENGINE_LIBRARY_H

#include <jerryscript.h>

/* The built-in objects that the library adds to or uses, by the engine's names for them. */
#define GUST_JERRY_OWNERS(X)                                                                       \
	X(GLOBAL)                                                                                  \
	X(ARRAY)                                                                                   \
	X(ARRAY_PROTOTYPE)                                                                         \
	X(ARRAY_PROTOTYPE_UNSCOPABLES)                                                             \
	X(TYPEDARRAY_PROTOTYPE)                                                                    \
	X(ERROR)                                                                                   \
	X(ITERATOR_PROTOTYPE)                                                                      \
	X(ASYNC_ITERATOR_PROTOTYPE)                                                                \
	X(MAP)                                                                                     \
	X(MAP_PROTOTYPE)                                                                           \
	X(MATH)                                                                                    \
	X(OBJECT)                                                                                  \
	X(PROMISE)                                                                                 \
	X(REFLECT)                                                                                 \
	X(REGEXP)                                                                                  \
	X(SET)                                                                                     \
	X(SET_PROTOTYPE)                                                                           \
	X(STRING_PROTOTYPE)                                                                        \
	X(SYMBOL)                                                                                  \
	X(UINT8ARRAY)                                                                              \
	X(UINT8ARRAY_PROTOTYPE)                                                                    \
	X(WEAKMAP_PROTOTYPE)

#define GUST_JERRY_OWNER(name) GUST_JERRY_OWNER_##name,
typedef enum { GUST_JERRY_NO_OWNER, GUST_JERRY_OWNERS(GUST_JERRY_OWNER) } gust_jerry_owner_t;

typedef enum {
	GUST_JERRY_PLAIN,
	GUST_JERRY_HIDDEN,
	GUST_JERRY_CONFIGURABLE,
	GUST_JERRY_FIXED,
} gust_jerry_attributes_t;

typedef enum {
	GUST_JERRY_MAP_GET,
	GUST_JERRY_MAP_HAS,
	GUST_JERRY_MAP_SET,
	GUST_JERRY_WEAK_GET,
	GUST_JERRY_WEAK_HAS,
	GUST_JERRY_WEAK_SET,
	GUST_JERRY_SET_ADD,
	GUST_JERRY_SET_DELETE,
	GUST_JERRY_SET_HAS,
	GUST_JERRY_SET_SIZE,
	GUST_JERRY_SET_VALUES,
} gust_jerry_request_t;

/* What an iterator that has no more values gives. No script can see this value. */
#define GUST_JERRY_DONE 0x8U

/* What the engine asks of the library. Rust defines these. */

/* Adds the member with this key, if there is one. `name` is the key's text or description. */
bool gust_library_instantiate(gust_jerry_owner_t owner, jerry_value_t key, const uint8_t *name,
			      uint32_t size);
/* Notes that a script has deleted a property. False if it was not a member. */
bool gust_library_delete(gust_jerry_owner_t owner, jerry_value_t key, const uint8_t *name,
			 uint32_t size);
/* Adds the string keys or the symbols to `keys` with gust_jerry_list_key(). Gives how many. */
uint32_t gust_library_list(gust_jerry_owner_t owner, bool wants_symbols, void *keys);
jerry_value_t gust_library_call(uint32_t index, jerry_value_t this_value, const jerry_value_t *args,
				uint32_t count);
/* Finishes a new error. `errors` is NULL unless it is an AggregateError. */
jerry_value_t gust_library_complete_error(jerry_value_t error, jerry_value_t options,
					  const jerry_value_t *errors);

/* For those, from replaced/library.c. */

jerry_value_t gust_jerry_intrinsic(gust_jerry_owner_t owner);
jerry_value_t gust_jerry_routine(uint32_t index);
/* If `setter` is not undefined, `value` is the getter. */
void gust_jerry_attach(gust_jerry_owner_t owner, jerry_value_t key, jerry_value_t value,
		       jerry_value_t setter, gust_jerry_attributes_t attributes);
/* Takes over the reference. */
void gust_jerry_list_key(void *keys, jerry_value_t key);

/*
 * From operations.c. The library's trait Operations says what each does. As in the engine's API,
 * arguments are borrowed, and a result is owned and may be an exception.
 */

jerry_value_t gust_jerry_function_name(jerry_value_t key, const uint8_t *prefix, uint32_t size);
jerry_value_t gust_jerry_new_target(void);
jerry_value_t gust_jerry_symbol(jerry_value_t description);
jerry_value_t gust_jerry_to_number(jerry_value_t value, double *number);
jerry_value_t gust_jerry_to_key(jerry_value_t value);
bool gust_jerry_is_less(jerry_value_t first, jerry_value_t second);
jerry_value_t gust_jerry_lookup(jerry_value_t value, jerry_value_t key);
jerry_value_t gust_jerry_create(jerry_value_t object, jerry_value_t key, jerry_value_t value,
				gust_jerry_attributes_t attributes);
jerry_value_t gust_jerry_own_keys(jerry_value_t object);
jerry_value_t gust_jerry_is_enumerable(jerry_value_t object, jerry_value_t key);
jerry_value_t gust_jerry_is_prototype_of(jerry_value_t prototype, jerry_value_t object);
jerry_value_t gust_jerry_slot(jerry_value_t value, uint32_t index);
void gust_jerry_set_slot(jerry_value_t object, uint32_t index, jerry_value_t value);
/* Whether the heap has a block for so many elements. */
bool gust_jerry_has_room(uint32_t length);
jerry_value_t gust_jerry_list(uint32_t length);
jerry_value_t gust_jerry_length(jerry_value_t object, uint64_t *length);
jerry_value_t gust_jerry_typed_length(jerry_value_t value, uint32_t *length);
jerry_value_t gust_jerry_typed_like(jerry_value_t array, uint32_t length);
jerry_value_t gust_jerry_element(jerry_value_t object, uint64_t index);
jerry_value_t gust_jerry_store(jerry_value_t object, uint32_t index, jerry_value_t value);
/* These two may give GUST_JERRY_DONE. */
jerry_value_t gust_jerry_step(jerry_value_t iterator, jerry_value_t next, bool wants_value);
jerry_value_t gust_jerry_step_in_set(jerry_value_t iterator);
jerry_value_t gust_jerry_iterator_result(jerry_value_t value, bool is_done);
jerry_value_t gust_jerry_async_from_sync(jerry_value_t iterator, jerry_value_t next);
jerry_value_t gust_jerry_collection(gust_jerry_request_t request, jerry_value_t collection,
				    jerry_value_t key, jerry_value_t value);
/* Gives the promise. Unless that is an exception, it also gives resolve and reject. */
jerry_value_t gust_jerry_capability(jerry_value_t constructor, jerry_value_t settlers[2]);
jerry_value_t gust_jerry_when_settled(jerry_value_t value, jerry_value_t on_fulfilled,
				      jerry_value_t on_rejected);

#endif /* GUST_ENGINE_LIBRARY_H */
