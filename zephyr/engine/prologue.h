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
