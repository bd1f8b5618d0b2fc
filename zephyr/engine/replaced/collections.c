/* SPDX-License-Identifier: Apache-2.0 */

/*
 * Map, Set, WeakMap and WeakSet, on the table in rust/table. The engine's own are lists that it
 * searches from the start and never compacts. Only its constructor is kept.
 *
 * Any allocation may collect garbage, which removes entries from weak tables and rebuilds them. So
 * no slot of one is remembered across an allocation.
 */

#include "ecma-big-uint.h"
#include "rust/tables.h"

struct collection {
	struct GustTable table;
	/* The iterators that have not finished, whose places a rebuild moves. */
	jmem_cpointer_t iterators;
};

/* More of a collection's flags. The collector does not rebuild one that is being resized. */
#define IS_RESIZING      (ECMA_CONTAINER_FLAGS_WEAK << 1)
#define HAS_HELD_OBJECTS (ECMA_CONTAINER_FLAGS_WEAK << 2)

struct collection_iterator {
	ecma_extended_object_t object;
	jmem_cpointer_t next;
};

static struct collection *new_collection(lit_magic_string_id_t kind)
{
	struct collection *collection = jmem_heap_alloc_block(sizeof(*collection));

	*collection = (struct collection){.table.shape.width = ecma_op_container_entry_size(kind)};
	this_run.weak_collections +=
		kind == LIT_MAGIC_STRING_WEAKMAP_UL || kind == LIT_MAGIC_STRING_WEAKSET_UL;
	return collection;
}

/* Its constructor makes an empty list, and then the object. */
#define ecma_new_collection()              NULL
#define ecma_collection_push_back(list, _) (void)0
#define ecma_create_object(prototype, size, type)                                                  \
	(container_p = (ecma_collection_t *)new_collection(lit_id),                                \
	 ecma_create_object(prototype, size, type))

#define ecma_builtin_container_dispatch_routine engine_ecma_builtin_container_dispatch_routine
#define ecma_op_container_clear                 engine_ecma_op_container_clear
#define ecma_op_container_create_iterator       engine_ecma_op_container_create_iterator
#define ecma_op_container_delete                engine_ecma_op_container_delete
#define ecma_op_container_delete_weak           engine_ecma_op_container_delete_weak
#define ecma_op_container_foreach               engine_ecma_op_container_foreach
#define ecma_op_container_free_entries          engine_ecma_op_container_free_entries
#define ecma_op_container_get                   engine_ecma_op_container_get
#define ecma_op_container_has                   engine_ecma_op_container_has
#define ecma_op_container_iterator_next         engine_ecma_op_container_iterator_next
#define ecma_op_container_set                   engine_ecma_op_container_set
#define ecma_op_container_size                  engine_ecma_op_container_size
#include "ecma-container-object.c"
#undef ecma_builtin_container_dispatch_routine
#undef ecma_op_container_clear
#undef ecma_op_container_create_iterator
#undef ecma_op_container_delete
#undef ecma_op_container_delete_weak
#undef ecma_op_container_foreach
#undef ecma_op_container_free_entries
#undef ecma_op_container_get
#undef ecma_op_container_has
#undef ecma_op_container_iterator_next
#undef ecma_op_container_set
#undef ecma_op_container_size
#undef ecma_new_collection
#undef ecma_collection_push_back
#undef ecma_create_object

REPLACES(ecma_builtin_container_dispatch_routine);
REPLACES(ecma_op_container_create_iterator);
REPLACES(ecma_op_container_free_entries);
REPLACES(ecma_op_container_iterator_next);

static struct collection *collection_of(const void *object)
{
	return ECMA_GET_INTERNAL_VALUE_POINTER(
		struct collection, ((const ecma_extended_object_t *)object)->u.cls.u3.value);
}

static bool is_weak(const ecma_extended_object_t *object)
{
	return object->u.cls.u1.container_flags & ECMA_CONTAINER_FLAGS_WEAK;
}

static ecma_value_t *key_at(const struct GustTable *table, uint16_t slot)
{
	return &table->block[slot * table->shape.width];
}

/* A set's value is its key. */
static ecma_value_t *value_at(const struct GustTable *table, uint16_t slot)
{
	return key_at(table, slot + 1) - 1;
}

static struct collection_iterator *iterator_at(jmem_cpointer_t link)
{
	return ECMA_GET_POINTER(struct collection_iterator, link);
}

#define FOR_EACH_SLOT(table, slot)                                                                 \
	for (uint16_t slot = 0; (slot = gust_table_next(table, slot)) != GUST_NO_SLOT; slot++)

static uint32_t hash_key(ecma_value_t key)
{
	if (ecma_is_value_string(key)) {
		return ecma_string_hash(ecma_get_string_from_value(key));
	}
	if (ecma_is_value_integer_number(key)) {
		return (uint32_t)ecma_get_integer_from_value(key);
	}
	if (ecma_is_value_float_number(key)) {
		ecma_number_t number = ecma_get_float_from_value(key);
		ecma_binary_num_t bits = ecma_number_to_binary(number);
		int32_t whole = ecma_number_to_int32(number);

		/* A whole number may be held in either form, and a NaN has many. */
		return number == whole || number != number ? whole : (bits >> 32) * 31 + bits;
	}
#if JERRY_BUILTIN_BIGINT
	if (ecma_is_value_bigint(key) && key != ECMA_BIGINT_ZERO) {
		ecma_extended_primitive_t *digits = ecma_get_extended_primitive_from_value(key);

		return lit_utf8_string_calc_hash((uint8_t *)ECMA_BIGINT_GET_DIGITS(digits, 0),
						 ECMA_BIGINT_GET_SIZE(digits));
	}
#endif
	return key / JMEM_ALIGNMENT;
}

static bool are_same_keys(ecma_value_t one, ecma_value_t other)
{
	return ecma_op_same_value_zero(one, other, false);
}

static uint16_t slot_of(struct GustTable *table, ecma_value_t key)
{
	return gust_table_find(table, key, hash_key(key), are_same_keys);
}

/* Makes room for one more entry, or gives back that of the removed ones, if it is time to. */
static void fit(ecma_extended_object_t *object, bool is_adding)
{
	struct collection *collection = collection_of(object);
	struct GustTable *table = &collection->table;
	uint16_t capacity = gust_table_wanted_capacity(table, is_adding);
	size_t old_size = gust_table_bytes(table, table->shape.capacity);
	size_t size = gust_table_bytes(table, capacity);

	if (capacity == 0 || (object->u.cls.u1.container_flags & IS_RESIZING)) {
		return;
	}
	if (size > old_size) {
		object->u.cls.u1.container_flags |= IS_RESIZING;
		table->block = old_size == 0
				       ? jmem_heap_alloc_block(size)
				       : jmem_heap_realloc_block(table->block, old_size, size);
		object->u.cls.u1.container_flags &= ~IS_RESIZING;
	}
	gust_table_compact(table);
	for (struct collection_iterator *iterator = iterator_at(collection->iterators);
	     iterator != NULL; iterator = iterator_at(iterator->next)) {
		uint16_t *place = &iterator->object.u.cls.u2.iterator_index;

		*place = gust_table_moved(table, *place);
	}
	if (size < old_size) {
		jmem_heap_realloc_block(table->block, old_size, size);
	}
	table->shape.capacity = capacity;
	gust_table_reindex(table, hash_key);
}

static void remove_slot(struct GustTable *table, uint16_t slot)
{
	gust_table_remove(table, slot, hash_key(*key_at(table, slot)));
	for (ecma_value_t *word = key_at(table, slot); word <= value_at(table, slot); word++) {
		ecma_free_value_if_not_object(*word);
	}
}

void ecma_op_container_free_entries(ecma_object_t *object)
{
	struct GustTable *table = &collection_of(object)->table;

	FOR_EACH_SLOT(table, slot) {
		remove_slot(table, slot);
	}
}

ecma_value_t ecma_op_container_clear(ecma_extended_object_t *object)
{
	ecma_op_container_free_entries(&object->object);
	fit(object, false);
	return ECMA_VALUE_UNDEFINED;
}

ecma_value_t ecma_op_container_size(ecma_extended_object_t *object)
{
	return ecma_make_integer_value(collection_of(object)->table.shape.live);
}

ecma_value_t ecma_op_container_has(ecma_extended_object_t *object, ecma_value_t key,
				   lit_magic_string_id_t kind)
{
	return ecma_make_boolean_value(slot_of(&collection_of(object)->table, key) != GUST_NO_SLOT);
}

ecma_value_t ecma_op_container_get(ecma_extended_object_t *object, ecma_value_t key,
				   lit_magic_string_id_t kind)
{
	struct GustTable *table = &collection_of(object)->table;
	uint16_t slot = slot_of(table, key);

	return slot == GUST_NO_SLOT ? ECMA_VALUE_UNDEFINED
				    : ecma_copy_value(*value_at(table, slot));
}

ecma_value_t ecma_op_container_delete(ecma_extended_object_t *object, ecma_value_t key,
				      lit_magic_string_id_t kind)
{
	struct GustTable *table = &collection_of(object)->table;
	uint16_t slot = slot_of(table, key);

	if (slot == GUST_NO_SLOT) {
		return ECMA_VALUE_FALSE;
	}
	remove_slot(table, slot);
	fit(object, false);
	return ECMA_VALUE_TRUE;
}

ecma_value_t ecma_op_container_delete_weak(ecma_extended_object_t *object, ecma_value_t key,
					   lit_magic_string_id_t kind)
{
	return ecma_op_container_delete(object, key, kind);
}

/* Symbol.for() could make a registered symbol again, so it never dies. */
static bool can_be_held_weakly(ecma_value_t key)
{
	if (!ecma_is_value_symbol(key)) {
		return ecma_is_value_object(key);
	}
	for (jmem_cpointer_t link = JERRY_CONTEXT(symbol_list_first_cp); link != JMEM_CP_NULL;) {
		ecma_lit_storage_item_t *item = ECMA_GET_POINTER(ecma_lit_storage_item_t, link);

		for (int i = 0; i < ECMA_LIT_STORAGE_VALUE_COUNT; i++) {
			if (ECMA_GET_POINTER(ecma_string_t, item->values[i]) ==
			    ecma_get_symbol_from_value(key)) {
				return false;
			}
		}
		link = item->next_cp;
	}
	return true;
}

ecma_value_t ecma_op_container_set(ecma_extended_object_t *object, ecma_value_t key,
				   ecma_value_t value, lit_magic_string_id_t kind)
{
	struct GustTable *table = &collection_of(object)->table;
	const ecma_value_t zero = ecma_make_integer_value(0);

	if (is_weak(object) && !can_be_held_weakly(key)) {
		return ecma_raise_type_error(ECMA_ERR_KEY_MUST_BE_AN_OBJECT);
	}
	if (ecma_is_value_object(key) || ecma_is_value_object(value)) {
		object->u.cls.u1.container_flags |= HAS_HELD_OBJECTS;
	}
	/* Copying a fraction allocates, so this comes before the search. */
	value = table->shape.width == 1 ? ECMA_VALUE_UNDEFINED
					: ecma_copy_value_if_not_object(value);

	uint16_t slot = slot_of(table, key);

	if (slot == GUST_NO_SLOT) {
		key = ecma_is_value_float_number(key) && ecma_get_float_from_value(key) == 0
			      ? zero
			      : ecma_copy_value_if_not_object(key);
		fit(object, true);
		slot = gust_table_append(table, key, hash_key(key));
		if (slot == GUST_NO_SLOT) {
			jerry_fatal(JERRY_FATAL_OUT_OF_MEMORY);
		}
	} else if (table->shape.width > 1) {
		ecma_free_value_if_not_object(*value_at(table, slot));
	}
	if (table->shape.width > 1) {
		*value_at(table, slot) = value;
	}
	return ecma_copy_value(ecma_make_object_value(&object->object));
}

ecma_value_t ecma_op_container_create_iterator(ecma_value_t owner, ecma_builtin_id_t prototype,
					       ecma_object_class_type_t type,
					       ecma_iterator_kind_t kind)
{
	struct collection *collection = collection_of(ecma_get_object_from_value(owner));
	struct collection_iterator *iterator = (struct collection_iterator *)ecma_create_object(
		ecma_builtin_get(prototype), sizeof(*iterator), ECMA_OBJECT_TYPE_CLASS);

	iterator->object.u.cls.type = type;
	iterator->object.u.cls.u1.iterator_kind = kind;
	iterator->object.u.cls.u2.iterator_index = 0;
	iterator->object.u.cls.u3.iterated_value = owner;
	iterator->next = collection->iterators;
	ECMA_SET_NON_NULL_POINTER(collection->iterators, iterator);
	return ecma_make_object_value(&iterator->object.object);
}

/* Ends an iterator for good. Those that end are mostly the newest, which are first in the list. */
static void finish_iterator(struct collection_iterator *iterator)
{
	ecma_value_t *owner = &iterator->object.u.cls.u3.iterated_value;

	if (!ecma_is_value_empty(*owner)) {
		jmem_cpointer_t *link =
			&collection_of(ecma_get_object_from_value(*owner))->iterators;

		while (iterator_at(*link) != iterator) {
			link = &iterator_at(*link)->next;
		}
		*link = iterator->next;
		*owner = ECMA_VALUE_EMPTY;
	}
}

/* Its iterators are dead too, and are freed before or after it. */
static void free_collection(ecma_object_t *object)
{
	struct collection *collection = collection_of(object);
	struct GustTable *table = &collection->table;

	while (collection->iterators != JMEM_CP_NULL) {
		finish_iterator(iterator_at(collection->iterators));
	}
	ecma_op_container_free_entries(object);
	if (table->block != NULL) {
		jmem_heap_free_block(table->block, gust_table_bytes(table, table->shape.capacity));
	}
	jmem_heap_free_block(collection, sizeof(*collection));
	this_run.weak_collections -= is_weak((ecma_extended_object_t *)object);
}

/* Gives new references to the next value and its key, or false at the end. */
static bool advance(ecma_value_t iterator_value, ecma_value_t entry[2])
{
	struct collection_iterator *iterator =
		(struct collection_iterator *)ecma_get_object_from_value(iterator_value);
	ecma_value_t owner = iterator->object.u.cls.u3.iterated_value;
	uint16_t *place = &iterator->object.u.cls.u2.iterator_index;

	if (ecma_is_value_empty(owner)) {
		return false;
	}

	struct GustTable *table = &collection_of(ecma_get_object_from_value(owner))->table;
	uint16_t slot = gust_table_next(table, *place);

	if (slot == GUST_NO_SLOT) {
		finish_iterator(iterator);
		return false;
	}
	*place = slot + 1;
	entry[0] = ecma_copy_value(*value_at(table, slot));
	entry[1] = ecma_copy_value(*key_at(table, slot));
	return true;
}

ecma_value_t ecma_op_container_iterator_next(ecma_value_t iterator, ecma_object_class_type_t type)
{
	ecma_value_t entry[2];

	if (!ecma_is_value_object(iterator) ||
	    !ecma_object_class_is(ecma_get_object_from_value(iterator), type)) {
		return ecma_raise_type_error(ECMA_ERR_ARGUMENT_THIS_NOT_ITERATOR);
	}
	if (!advance(iterator, entry)) {
		return ecma_create_iter_result_object(ECMA_VALUE_UNDEFINED, ECMA_VALUE_TRUE);
	}

	uint8_t kind = ((ecma_extended_object_t *)ecma_get_object_from_value(iterator))
			       ->u.cls.u1.iterator_kind;
	ecma_value_t item = kind == ECMA_ITERATOR_ENTRIES
				    ? ecma_create_array_from_iter_element(entry[0], entry[1])
				    : ecma_copy_value(entry[kind == ECMA_ITERATOR_KEYS]);
	ecma_value_t result = ecma_create_iter_result_object(item, ECMA_VALUE_FALSE);

	ecma_free_value(item);
	ecma_free_value(entry[0]);
	ecma_free_value(entry[1]);
	return result;
}

static ecma_value_t iterate(ecma_extended_object_t *object, ecma_iterator_kind_t kind)
{
	bool is_map = object->u.cls.u2.container_id == LIT_MAGIC_STRING_MAP_UL;

	return ecma_op_container_create_iterator(
		ecma_make_object_value(&object->object),
		is_map ? ECMA_BUILTIN_ID_MAP_ITERATOR_PROTOTYPE
		       : ECMA_BUILTIN_ID_SET_ITERATOR_PROTOTYPE,
		is_map ? ECMA_OBJECT_CLASS_MAP_ITERATOR : ECMA_OBJECT_CLASS_SET_ITERATOR, kind);
}

ecma_value_t ecma_op_container_foreach(ecma_extended_object_t *object, ecma_value_t callback,
				       ecma_value_t this_value, lit_magic_string_id_t kind)
{
	if (!ecma_op_is_callable(callback)) {
		return ecma_raise_type_error(ECMA_ERR_CALLBACK_IS_NOT_CALLABLE);
	}

	ecma_value_t iterator = iterate(object, ECMA_ITERATOR_ENTRIES);
	ecma_value_t arguments[3] = {[2] = ecma_make_object_value(&object->object)};
	ecma_value_t result = ECMA_VALUE_UNDEFINED;

	while (!ECMA_IS_VALUE_ERROR(result) && advance(iterator, arguments)) {
		result = ecma_op_function_call(ecma_get_object_from_value(callback), this_value,
					       arguments, 3);
		ecma_free_value(arguments[0]);
		ecma_free_value(arguments[1]);
		if (!ECMA_IS_VALUE_ERROR(result)) {
			ecma_free_value(result);
		}
	}
	ecma_free_value(iterator);
	return ECMA_IS_VALUE_ERROR(result) ? result : ECMA_VALUE_UNDEFINED;
}

ecma_value_t ecma_builtin_container_dispatch_routine(uint16_t method, ecma_value_t this_value,
						     const ecma_value_t arguments[],
						     lit_magic_string_id_t kind)
{
	ecma_extended_object_t *object = ecma_op_container_get_object(this_value, kind);

	if (object == NULL) {
		return ECMA_VALUE_ERROR;
	}
	switch (method) {
	case ECMA_CONTAINER_ROUTINE_ADD:
	case ECMA_CONTAINER_ROUTINE_SET:
		return ecma_op_container_set(object, arguments[0], arguments[1], kind);
	case ECMA_CONTAINER_ROUTINE_GET:
		return ecma_op_container_get(object, arguments[0], kind);
	case ECMA_CONTAINER_ROUTINE_HAS:
		return ecma_op_container_has(object, arguments[0], kind);
	case ECMA_CONTAINER_ROUTINE_DELETE:
	case ECMA_CONTAINER_ROUTINE_DELETE_WEAK:
		return ecma_op_container_delete(object, arguments[0], kind);
	case ECMA_CONTAINER_ROUTINE_CLEAR:
		return ecma_op_container_clear(object);
	case ECMA_CONTAINER_ROUTINE_SIZE_GETTER:
		return ecma_op_container_size(object);
	case ECMA_CONTAINER_ROUTINE_FOREACH:
		return ecma_op_container_foreach(object, arguments[0], arguments[1], kind);
	default:
		return iterate(object, method - ECMA_CONTAINER_ROUTINE_KEYS);
	}
}
