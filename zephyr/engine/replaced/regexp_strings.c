/* SPDX-License-Identifier: Apache-2.0 */

/* JerryScript's String.prototype, compiled unchanged with macros around a few calls. */

/* Given a string, matchAll would make a RegExp without `g`, and so find only the first match. */
static ecma_value_t regexp_initialize_global(ecma_object_t *regexp, ecma_value_t pattern)
{
	REGEXP_OWNED source = REGEXP_TRY(regexp_to_source(pattern));

	return regexp_initialize(regexp, source, REGEXP_GLOBAL);
}

#define ecma_op_create_regexp_from_pattern(regexp, pattern, flags)                                 \
	(IS_IN(ecma_builtin_string_prototype_object_match_all)                                     \
		 ? regexp_initialize_global(regexp, pattern)                                       \
		 : ecma_op_create_regexp_from_pattern(regexp, pattern, flags))
#define ecma_builtin_string_prototype_dispatch_routine                                             \
	engine_ecma_builtin_string_prototype_dispatch_routine
#include "string_methods.c"
#undef ecma_builtin_string_prototype_dispatch_routine
#undef ecma_op_create_regexp_from_pattern

_Static_assert(sizeof(&ecma_builtin_string_prototype_object_match_all) != 0,
	       "the function that IS_IN names is still there");
REPLACES(ecma_builtin_string_prototype_dispatch_routine);

/* These two would make a string of `this` before they hand it to their argument's method. */
ecma_value_t ecma_builtin_string_prototype_dispatch_routine(uint8_t routine, ecma_value_t this,
							    const ecma_value_t arguments[],
							    uint32_t count)
{
	if (routine == ECMA_STRING_PROTOTYPE_SPLIT || routine == ECMA_STRING_PROTOTYPE_SEARCH) {
		if (!ecma_op_require_object_coercible(this)) {
			return ECMA_VALUE_ERROR;
		}
		return routine == ECMA_STRING_PROTOTYPE_SPLIT
			       ? ecma_builtin_string_prototype_object_split(this, arguments[0],
									    arguments[1])
			       : ecma_builtin_string_prototype_object_search(this, arguments[0]);
	}
	return engine_ecma_builtin_string_prototype_dispatch_routine(routine, this, arguments,
								     count);
}
