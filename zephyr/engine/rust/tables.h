/* SPDX-License-Identifier: Apache-2.0 */

#ifndef GUST_RUST_TABLES_H
#define GUST_RUST_TABLES_H

/* Generated from rust/replacements/src/tables.rs: GUST_UPDATE_HEADER=1 cargo test --test headers */

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define GUST_NO_SLOT 65535

struct GustTableShape {
  uint16_t capacity;
  uint16_t used;
  uint16_t live;
  uint16_t first;
  uint16_t width;
};

struct GustTable {
  uint32_t *block;
  struct GustTableShape shape;
};

size_t gust_table_bytes(const struct GustTable *table, uint16_t capacity);

uint16_t gust_table_wanted_capacity(const struct GustTable *table, bool is_adding);

uint16_t gust_table_find(struct GustTable *table,
                         uint32_t key,
                         uint32_t hash,
                         bool (*are_same)(uint32_t, uint32_t));

uint16_t gust_table_append(struct GustTable *table, uint32_t key, uint32_t hash);

void gust_table_remove(struct GustTable *table, uint16_t slot, uint32_t hash);

uint16_t gust_table_next(struct GustTable *table, uint16_t slot);

void gust_table_compact(struct GustTable *table);

uint16_t gust_table_moved(struct GustTable *table, uint16_t slot);

void gust_table_reindex(struct GustTable *table, uint32_t (*hash)(uint32_t));

#endif  /* GUST_RUST_TABLES_H */
