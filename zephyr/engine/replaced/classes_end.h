/* SPDX-License-Identifier: Apache-2.0 */

#undef CBC_EXT_SET_NEXT_COMPUTED_FIELD_ANONYMOUS_FUNC
#undef ecma_copy_value
#undef ecma_find_named_property
#undef ecma_op_function_get_super_constructor
#undef opfunc_assign_super_reference
#undef opfunc_finalize_class
