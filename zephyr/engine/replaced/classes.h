/* SPDX-License-Identifier: Apache-2.0 */

/*
 * Corrects the names of classes, `super` and private setters. This goes before vm.c, and
 * classes_end.h after it.
 */

/* An assignment to a private accessor is worth the value, and not what the setter returns. */
static ecma_value_t invoke_private_setter(ecma_getter_setter_pointers_t *pair,
					  ecma_value_t this_value, ecma_value_t value)
{
	ecma_value_t result = ecma_op_invoke_setter(pair, this_value, value);

	if (ECMA_IS_VALUE_ERROR(result)) {
		return result;
	}
	ecma_free_value(result);
	return ecma_copy_value(value);
}

#define ecma_op_invoke_setter         invoke_private_setter
/* Without realms, one call there names a variable that is not yet declared. */
#define ecma_get_global_scope(global) ecma_get_global_scope(ecma_builtin_get_global())
/* `super.x = value` finds that there is no parent only once it has the value. */
#define ecma_op_require_object_coercible(value)                                                    \
	(IS_ASSIGNING_##value || ecma_op_require_object_coercible(value))
#define IS_ASSIGNING_object false
#define IS_ASSIGNING_parent (opcode >= CBC_EXT_SUPER_PROP_ASSIGNMENT_REFERENCE)
#include "opcodes.c"
#undef ecma_op_require_object_coercible
#undef ecma_get_global_scope
#undef ecma_op_invoke_setter

/* `super.x = value` is worth the value, and throws in strict code if `this` refuses it. */
static ecma_value_t assign_super(ecma_value_t **top, vm_frame_ctx_t *frame, uint32_t opcode)
{
	ecma_value_t value = ecma_copy_value((*top)[-1]);
	ecma_value_t result = opfunc_assign_super_reference(top, frame, 0);

	if (result == ECMA_VALUE_FALSE && (frame->status_flags & VM_FRAME_CTX_IS_STRICT)) {
		result = ecma_raise_standard_error_with_format(JERRY_ERROR_TYPE,
							       "The property is read-only");
	}
	if (ECMA_IS_VALUE_ERROR(result) || !(opcode & (VM_OC_PUT_STACK | VM_OC_PUT_BLOCK))) {
		ecma_free_value(value);
	} else if (opcode & VM_OC_PUT_STACK) {
		*(*top)++ = value;
	} else {
		ecma_free_value(VM_GET_REGISTER(frame, 0));
		VM_GET_REGISTER(frame, 0) = value;
	}
	return result;
}

/* super() finds that the parent is no constructor only once it has the arguments. */
static ecma_value_t parent_of_class(const ecma_object_t *class)
{
	ecma_object_t *parent = ECMA_GET_POINTER(ecma_object_t, class->u2.prototype_cp);

	return parent == NULL ? ECMA_VALUE_NULL : ecma_copy_value(ecma_make_object_value(parent));
}

#define NAME_KEY ecma_get_magic_string(LIT_MAGIC_STRING_NAME)

/* An anonymous class has an empty name of its own, or it would show its parent's. */
static void finalize_class(vm_frame_ctx_t *frame, ecma_value_t **top, ecma_value_t name)
{
	ecma_object_t *class = ecma_get_object_from_value((*top)[-2]);

	if (ecma_find_named_property(class, NAME_KEY) == NULL) {
		ecma_create_named_data_property(class, NAME_KEY, ECMA_PROPERTY_FLAG_CONFIGURABLE,
						NULL)
			->value = ecma_make_magic_string_value(LIT_MAGIC_STRING__EMPTY);
	}
	opfunc_finalize_class(frame, top, name);
}

/* For a function that is about to be named. The empty name makes way. */
static JERRY_ATTR_NOINLINE ecma_property_t *find_own_name(ecma_object_t *function)
{
	ecma_property_t *name = ecma_find_named_property(function, NAME_KEY);

	if (name != NULL && (*name & ECMA_PROPERTY_FLAG_DATA) &&
	    ECMA_PROPERTY_VALUE_PTR(name)->value ==
		    ecma_make_magic_string_value(LIT_MAGIC_STRING__EMPTY)) {
		ecma_delete_property(function, ECMA_PROPERTY_VALUE_PTR(name));
		return NULL;
	}
	return name;
}

#define opfunc_assign_super_reference          assign_super
#define opfunc_finalize_class                  finalize_class
#define ecma_op_function_get_super_constructor parent_of_class
#define ecma_find_named_property(object, key)                                                      \
	(IS_WRITTEN(object, "func_obj_p") ? find_own_name(object)                                  \
					  : ecma_find_named_property(object, key))

/* A computed field would give a class a second `name`, and would use a symbol as the name. */
#define CBC_EXT_SET_NEXT_COMPUTED_FIELD_ANONYMOUS_FUNC                                             \
	CBC_EXT_SET_NEXT_COMPUTED_FIELD_ANONYMOUS_FUNC &&find_own_name(                            \
		ecma_get_object_from_value(stack_top_p[-1])) == NULL
#define ecma_copy_value(value)                                                                     \
	(IS_WRITTEN(value, "prop_name")                                                            \
		 ? ecma_op_function_form_name(ecma_get_prop_name_from_value(value), NULL, 0)       \
		 : ecma_copy_value(value))
