/* SPDX-License-Identifier: Apache-2.0 */

/*
 * The garbage collector. The engine still says what each kind of object refers to and how it is
 * freed. Ours are the counts of references, the collection's loop, and the collections.
 */

/* Without modules, the engine takes a class's environment for one that has no constructor. */
#define HOLDS_CONSTRUCTOR(object)                                                                  \
	(ecma_is_lexical_environment(object) &&                                                    \
	 ecma_get_lex_env_type(object) == ECMA_LEXICAL_ENVIRONMENT_CLASS &&                        \
	 ((object)->type_flags_refs & ECMA_OBJECT_FLAG_LEXICAL_ENV_HAS_DATA))
#define ecma_get_lex_env_binding_object(scope)                                                     \
	(HOLDS_CONSTRUCTOR(scope) ? ecma_gc_set_object_visited(                                    \
					    ((ecma_lexical_environment_class_t *)scope)->object_p) \
				  : (void)0,                                                       \
	 ecma_get_lex_env_binding_object(scope))
#define ecma_dealloc_object(object)                                                                \
	(HOLDS_CONSTRUCTOR(object)                                                                 \
		 ? (ecma_dealloc_extended_object)(object,                                          \
						  sizeof(ecma_lexical_environment_class_t))        \
		 : ecma_dealloc_object(object))

/* The engine's loops over a collection's list are given no entries, and ours are marked instead. */
static uint32_t mark_collection(ecma_extended_object_t *object);
#pragma push_macro("ECMA_CONTAINER_ENTRY_COUNT")
#undef ECMA_CONTAINER_ENTRY_COUNT
#define ECMA_CONTAINER_ENTRY_COUNT(list)       mark_collection(map_object_p)
#define ecma_op_container_free_entries(object) free_collection(object)
#define ecma_collection_destroy(list)                                                              \
	(__builtin_strcmp(#list, "container_p") == 0 ? (void)0 : ecma_collection_destroy(list))
#define ecma_dealloc_extended_object(object, size)                                                 \
	ecma_dealloc_extended_object(object,                                                       \
				     IS_IN(ecma_gc_free_object) ? size_of(object, size) : size)

/* Only a WeakRef is listed on its target now, so nothing reaches these. */
#define ecma_op_container_find_weak_value(map, key)   ECMA_VALUE_UNDEFINED
#define ecma_op_container_remove_weak_entry(map, key) (void)0

/* Its definition has `void`, and the calls in that file have nothing. */
#define ecma_gc_run(parameters) RUN_##parameters
#define RUN_void                engine_ecma_gc_run(void)
#define RUN_                    (ecma_gc_run)()

#define ecma_deref_object(parameter)       engine_ecma_deref_object(parameter)
#define jerry_fatal(code)                  FATAL_##code
#define FATAL_JERRY_FATAL_OUT_OF_MEMORY    (jerry_fatal)(JERRY_FATAL_OUT_OF_MEMORY)
#define FATAL_JERRY_FATAL_REF_COUNT_LIMIT  spill_references(object_p)
#define FATAL_JERRY_FATAL_FAILED_ASSERTION (jerry_fatal)(JERRY_FATAL_FAILED_ASSERTION)

/*
 * An object counts up to 2,046 references from outside the heap's objects, such as promise jobs and
 * timers. Each time that it overflows, the count starts again and the object is listed here once
 * more. A reference takes at least a word, which bounds the list for the script heap. The rest is
 * for the stack and the native heap.
 */
static jmem_cpointer_t spilled[JERRY_GLOBAL_HEAP_SIZE / 8 + 32];

static void spill_references(ecma_object_t *object)
{
	if (this_run.spills == sizeof(spilled) / sizeof(spilled[0])) {
		(jerry_fatal)(JERRY_FATAL_OUT_OF_MEMORY);
	}
	ECMA_SET_NON_NULL_POINTER(spilled[this_run.spills], object);
	this_run.spills++;
	object->type_flags_refs -= ECMA_OBJECT_MAX_REF - ECMA_OBJECT_REF_ONE;
}

/* Our iterators are larger than the engine's. */
static size_t size_of(ecma_object_t *object, size_t engine_size)
{
	if (!ecma_object_class_is(object, ECMA_OBJECT_CLASS_MAP_ITERATOR) &&
	    !ecma_object_class_is(object, ECMA_OBJECT_CLASS_SET_ITERATOR)) {
		return engine_size;
	}
	finish_iterator((struct collection_iterator *)object);
	return sizeof(struct collection_iterator);
}

#include "ecma-gc.c"

#undef ecma_collection_destroy
#undef ecma_dealloc_extended_object
#undef ecma_dealloc_object
#undef ecma_deref_object
#undef ecma_gc_run
#undef ecma_get_lex_env_binding_object
#undef ecma_op_container_find_weak_value
#undef ecma_op_container_free_entries
#undef ecma_op_container_remove_weak_entry
#undef jerry_fatal
#pragma pop_macro("ECMA_CONTAINER_ENTRY_COUNT")

REPLACES(ecma_deref_object);
REPLACES(ecma_gc_run);

static ecma_object_t *object_at(jmem_cpointer_t link)
{
	return ECMA_GET_NON_NULL_POINTER(ecma_object_t, link);
}

static JERRY_ATTR_NOINLINE void release_spilled_reference(ecma_object_t *object)
{
	for (size_t i = 0; i < this_run.spills; i++) {
		if (object_at(spilled[i]) == object) {
			spilled[i] = spilled[--this_run.spills];
			object->type_flags_refs += ECMA_OBJECT_MAX_REF - ECMA_OBJECT_REF_ONE;
			return;
		}
	}
	JERRY_ASSERT(!"a reference was released twice");
}

void ecma_deref_object(ecma_object_t *object)
{
	if (JERRY_LIKELY(object->type_flags_refs >= ECMA_OBJECT_REF_ONE)) {
		object->type_flags_refs -= ECMA_OBJECT_REF_ONE;
	} else {
		release_spilled_reference(object);
	}
}

static bool is_unreached(ecma_value_t value)
{
	return ecma_is_value_object(value) &&
	       !ecma_gc_is_object_visited(ecma_get_object_from_value(value));
}

/* Symbols are counted and not traced, so one is dead when its entry has the last reference. */
static bool is_dead_key(ecma_value_t key)
{
	return ecma_is_value_symbol(key)
		       ? ECMA_STRING_IS_REF_EQUALS_TO_ONE(ecma_get_symbol_from_value(key))
		       : is_unreached(key);
}

/* Returns whether it reached anything new. A weak collection keeps only the values of reached keys.
 */
static bool mark_entries(ecma_extended_object_t *object)
{
	struct GustTable *table = &collection_of(object)->table;
	bool has_reached = false;

	FOR_EACH_SLOT(table, slot) {
		ecma_value_t *word = key_at(table, slot);

		if (is_weak(object) && is_dead_key(*word)) {
			continue;
		}
		for (; word <= value_at(table, slot); word++) {
			if (is_unreached(*word)) {
				ecma_gc_set_object_visited(ecma_get_object_from_value(*word));
				has_reached = true;
			}
		}
	}
	return has_reached;
}

static uint32_t mark_collection(ecma_extended_object_t *object)
{
	/* Or a large table of numbers and text would slow every collection. */
	if (object->u.cls.u1.container_flags & HAS_HELD_OBJECTS) {
		mark_entries(object);
	}
	return 0;
}

static bool drop_dead_keys(ecma_extended_object_t *object)
{
	struct GustTable *table = &collection_of(object)->table;

	FOR_EACH_SLOT(table, slot) {
		if (is_dead_key(*key_at(table, slot))) {
			remove_slot(table, slot);
		}
	}
	fit(object, false);
	return false;
}

/* Returns whether `visit` did for any. */
static bool visit_weak_collections(jmem_cpointer_t list, bool (*visit)(ecma_extended_object_t *))
{
	bool result = false;

	for (; this_run.weak_collections > 0 && list != JMEM_CP_NULL;
	     list = object_at(list)->gc_next_cp) {
		ecma_extended_object_t *object = (ecma_extended_object_t *)object_at(list);

		if (!ecma_is_lexical_environment(&object->object) &&
		    ecma_object_class_is(&object->object, ECMA_OBJECT_CLASS_CONTAINER) &&
		    is_weak(object)) {
			result |= visit(object);
		}
	}
	return result;
}

/*
 * An object's count says how far the collection has got with it: all ones if it is not reached, and
 * otherwise 0, or 1 while its own references wait because the marking went too deep. Roots keep
 * their counts, so they are moved out of the way first.
 */
void ecma_gc_run(void)
{
	jmem_cpointer_t candidates = JERRY_CONTEXT(ecma_gc_objects_cp);
	jmem_cpointer_t *kept = &JERRY_CONTEXT(ecma_gc_objects_cp), *kept_end = kept;
	bool may_reach_more;

	JERRY_CONTEXT(ecma_gc_new_objects) = 0;
	for (jmem_cpointer_t *link = &candidates; *link != JMEM_CP_NULL;) {
		ecma_object_t *object = object_at(*link);

		if (object->type_flags_refs < ECMA_OBJECT_REF_ONE) {
			object->type_flags_refs |= ECMA_OBJECT_NON_VISITED;
			link = &object->gc_next_cp;
		} else {
			*kept_end = *link;
			kept_end = &object->gc_next_cp;
			*link = *kept_end;
		}
	}
	*kept_end = JMEM_CP_NULL;
	for (jmem_cpointer_t root = *kept; root != JMEM_CP_NULL;
	     root = object_at(root)->gc_next_cp) {
		ecma_gc_mark(object_at(root));
	}
	for (size_t i = 0; i < this_run.spills; i++) {
		ecma_gc_set_object_visited(object_at(spilled[i]));
	}

	do {
		may_reach_more = false;
		for (jmem_cpointer_t *link = &candidates; *link != JMEM_CP_NULL;) {
			ecma_object_t *object = object_at(*link);

			if (!ecma_gc_is_object_visited(object)) {
				link = &object->gc_next_cp;
				continue;
			}
			*kept_end = *link;
			kept_end = &object->gc_next_cp;
			*link = *kept_end;
			if (object->type_flags_refs >= ECMA_OBJECT_REF_ONE) {
				object->type_flags_refs -= ECMA_OBJECT_REF_ONE;
				ecma_gc_mark(object);
				may_reach_more = true;
			}
		}
		*kept_end = JMEM_CP_NULL;
	} while (may_reach_more || visit_weak_collections(*kept, mark_entries));

	visit_weak_collections(*kept, drop_dead_keys);
	while (candidates != JMEM_CP_NULL) {
		ecma_object_t *object = object_at(candidates);

		candidates = object->gc_next_cp;
		ecma_gc_free_object(object);
	}
#if JERRY_BUILTIN_REGEXP
	re_cache_gc();
#endif
}
