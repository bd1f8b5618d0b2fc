/* SPDX-License-Identifier: Apache-2.0 */

/* The start of the one translation unit that JerryScript is built as. */

#include <jerryscript-compiler.h>

/* The compiler must be left to judge what to inline: across files, always_inline costs 11 KiB. */
#undef JERRY_ATTR_ALWAYS_INLINE
#define JERRY_ATTR_ALWAYS_INLINE

#include "ecma-globals.h"

/* Without Atomics and SharedArrayBuffer, code that nothing reaches still uses their names. */
#if !JERRY_BUILTIN_ATOMICS
#undef JERRY_BUILTIN_ATOMICS
#define JERRY_BUILTIN_ATOMICS 1
#include "ecma-atomics-object.h"
#undef JERRY_BUILTIN_ATOMICS
#define JERRY_BUILTIN_ATOMICS              0
#define ECMA_BUILTIN_ID_SHARED_ARRAYBUFFER ECMA_BUILTIN_ID_ARRAYBUFFER
#endif

/* The comparison is made at compile time, so a macro costs nothing in the other functions. */
#define IS_IN(function) (__builtin_strcmp(__func__, #function) == 0)

/*
 * Fails the build unless a macro has renamed the engine's own function to engine_<name>, and ours
 * has the same type. Nothing of a replaced function is linked unless ours calls it.
 */
#define REPLACES(name)                                                                             \
	_Static_assert(__builtin_types_compatible_p(__typeof__(engine_##name), __typeof__(name)),  \
		       #name " no longer replaces the engine's")

/* Fails the build if the engine no longer has a function that a macro looks for. */
#define STILL_HAS(name) _Static_assert(sizeof(&name) != 0, #name " is gone")

/* Whether a macro's argument is written so. It tells one call in a function from the others. */
#define IS_WRITTEN(argument, text) (__builtin_strcmp(#argument, text) == 0)

#if JERRY_STACK_LIMIT != 0
#define IS_STACK_SHORT_OF(bytes) (ecma_get_current_stack_usage() + (bytes) > CONFIG_MEM_STACK_LIMIT)
#else
#define IS_STACK_SHORT_OF(bytes) false
#endif
