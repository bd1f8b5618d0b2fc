/* SPDX-License-Identifier: Apache-2.0 */

/* JerryScript's interpreter, with macros around the calls at which it would fault or go wrong. */

/* A name that `with` hides is skipped when it is assigned, as when it is read. */
static ecma_value_t has_binding(ecma_object_t *scope, ecma_string_t *name)
{
	ecma_object_t *object = ecma_get_lex_env_binding_object(scope);
	ecma_value_t result = ecma_op_object_has_property(object, name);

	if (result != ECMA_VALUE_TRUE || scope->u2.outer_reference_cp == JMEM_CP_NULL) {
		return result;
	}
	result = ecma_op_is_prop_unscopable(object, name);
	return ECMA_IS_VALUE_ERROR(result) ? result : ecma_invert_boolean_value(result);
}

#define ecma_op_object_has_property(object, name) has_binding(lex_env_p, name)
#include "ecma-get-put-value.c"
#undef ecma_op_object_has_property

/* Strict code may not assign a global, or a name in a `with`, that has gone since it was read. */
static ecma_value_t set_binding(ecma_object_t *scope, ecma_string_t *name, ecma_value_t value,
				bool is_strict)
{
	if (is_strict &&
	    ecma_get_lex_env_type(scope) == ECMA_LEXICAL_ENVIRONMENT_THIS_OBJECT_BOUND) {
		ecma_value_t is_there = ecma_op_has_binding(scope, name);

		if (is_there != ECMA_VALUE_TRUE) {
			return ECMA_IS_VALUE_ERROR(is_there)
				       ? is_there
				       : ecma_raise_standard_error_with_format(
						 JERRY_ERROR_REFERENCE, "% is not defined",
						 ecma_make_string_value(name));
		}
	}
	return ecma_op_set_mutable_binding(scope, name, value, is_strict);
}

/* Whether a declaration finds its variable made. A global that is only inherited does not count. */
static ecma_value_t is_declared(ecma_object_t *scope, ecma_string_t *name, bool is_function)
{
	if (ecma_get_lex_env_type(scope) != ECMA_LEXICAL_ENVIRONMENT_THIS_OBJECT_BOUND) {
		return ecma_op_has_binding(scope, name);
	}

	ecma_property_t property = ecma_op_object_get_own_property(
		ecma_get_lex_env_binding_object(scope), name, NULL, ECMA_PROPERTY_GET_NO_OPTIONS);
	const ecma_property_t plain = ECMA_PROPERTY_FLAG_DATA | ECMA_PROPERTY_ENUMERABLE_WRITABLE;

	return ecma_make_boolean_value(ECMA_PROPERTY_IS_FOUND(property) &&
				       (!is_function || (property & plain) == plain));
}

/* Throws if the global object cannot have the variable, and then frees the declared `function`. */
static ecma_property_t *declare(ecma_object_t *scope, ecma_string_t *name, bool is_deletable,
				ecma_value_t function)
{
	ecma_property_t *property = ecma_op_create_mutable_binding(scope, name, is_deletable);

	if (property == NULL && is_declared(scope, name, false) == ECMA_VALUE_FALSE) {
		ecma_raise_property_redefinition(name, JERRY_PROP_SHOULD_THROW);
		property = ECMA_PROPERTY_POINTER_ERROR;
	}
	if (property == ECMA_PROPERTY_POINTER_ERROR) {
		ecma_free_value(function);
	}
	return property;
}

/* `a[key] += 1` converts an object that is its key once. `kept` is its place on the stack. */
static JERRY_ATTR_NOINLINE bool convert_key(ecma_value_t *key, ecma_value_t *kept)
{
	ecma_string_t *name = ecma_op_to_property_key(*key);

	if (name != NULL) {
		ecma_free_value(*key);
		*key = *kept = ecma_make_prop_name_value(name);
	}
	return name != NULL;
}

#include "classes.h"

#define ecma_op_set_mutable_binding         set_binding
#define ecma_op_create_mutable_binding(...) declare(__VA_ARGS__, lit_value)
#define ecma_op_has_binding(scope, name)                                                           \
	(IS_WRITTEN(name, "name_p") ? is_declared(scope, name, opcode == CBC_CREATE_VAR_FUNC_EVAL) \
				    : ecma_op_has_binding(scope, name))

/* An object may stand for a symbol. */
#define ecma_op_to_string(value)                                                                   \
	(IS_IN(vm_op_set_value) ? ecma_op_to_property_key(value) : ecma_op_to_string(value))

/* Its definition's first argument starts with a type, and so picks the macro that leaves it alone.
 */
#define vm_op_get_value(object, key) GET_##object, key)
#define GET_ecma_value_t             (vm_op_get_value)(ecma_value_t
#define GET_base                     (vm_op_get_value)(base
#define GET_left_value                                                                               \
	VM_OC_GROUP_GET_INDEX(opcode_data) != VM_OC_PROP_GET && ecma_is_value_object(right_value) && \
			ecma_is_value_object(left_value) &&                                        \
			!convert_key(&right_value, stack_top_p + (opcode < CBC_PRE_INCR ? -1 : 1)) \
		? ECMA_VALUE_ERROR                                                                 \
		: (vm_op_get_value)(left_value

/* The engine notes where it is only before a call, so any other error had the last call's line. */
#if JERRY_LINE_INFO
#undef VM_OC_GET_ARGS_INDEX
#define VM_OC_GET_ARGS_INDEX(data)                                                                 \
	(frame_ctx_p->byte_code_p = byte_code_start_p,                                             \
	 (data) & (VM_OC_GET_ARGS_MASK << VM_OC_GET_ARGS_SHIFT))
#endif

/* A function's registers and operands are on the stack, and can be more than its reserve. */
#if JERRY_STACK_LIMIT != 0
#pragma push_macro("JERRY_VLA")
#undef JERRY_VLA
#define JERRY_VLA(type, name, count)                                                               \
	if ((count) > 64 && IS_STACK_SHORT_OF((count) * sizeof(type))) {                           \
		return ecma_raise_maximum_callstack_error();                                       \
	}                                                                                          \
	type name[count]
#endif

/* So that a function sees the `let` of a later script, the scope for those is made before either.
 */
#if defined(CONFIG_GUST_SHELL) || defined(CONFIG_GUST_EVAL) || !defined(__ZEPHYR__)
#define ecma_get_global_scope(global)                                                              \
	(ecma_create_global_lexical_block(global), ecma_get_global_scope(global))
#endif

#include "vm.c"
#include "classes_end.h"

#if JERRY_STACK_LIMIT != 0
#pragma pop_macro("JERRY_VLA")
#endif
#undef ecma_get_global_scope
#undef ecma_op_create_mutable_binding
#undef ecma_op_has_binding
#undef ecma_op_set_mutable_binding
#undef ecma_op_to_string
#undef vm_op_get_value

/* The standard's text for a function whose source is not kept. */
#define LIT_MAGIC_STRING_FUNCTION_TO_STRING_ECMA LIT_MAGIC_STRING_FUNCTION_TO_STRING_NATIVE
/* A bound function's length is never -0. */
#define ecma_make_number_value(number)           ecma_make_number_value((number) + 0.0)
#include "ecma-builtin-function-prototype.c"
#undef ecma_make_number_value
#undef LIT_MAGIC_STRING_FUNCTION_TO_STRING_ECMA

/* Unlike Function's apply(), Reflect's needs its list of arguments. */
#define ecma_builtin_function_prototype_object_apply(function, this_value, list)                   \
	(ecma_is_value_object(list)                                                                \
		 ? ecma_builtin_function_prototype_object_apply(function, this_value, list)        \
		 : ecma_raise_type_error(ECMA_ERR_ARGUMENT_IS_NOT_AN_OBJECT))
#include "ecma-builtin-reflect.c"
#undef ecma_builtin_function_prototype_object_apply
