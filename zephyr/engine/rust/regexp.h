/* SPDX-License-Identifier: Apache-2.0 */

#ifndef GUST_RUST_REGEXP_H
#define GUST_RUST_REGEXP_H

/* Generated from rust/replacements/src/regexp.rs: GUST_UPDATE_HEADER=1 cargo test --test headers */

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define GUST_REGEXP_CHUNK 128

#define GUST_REGEXP_UNSET 4294967295

enum GustRegexpOutcome {
  GustRegexpNotFound,
  GustRegexpFound,
  GustRegexpOutOfMemory,
};

struct GustRegexpCompiled {
  const char *error;
  size_t words;
  size_t groups;
  size_t slots;
};

struct GustRegexpEngine {
  uint32_t (*upper)(uint32_t c);
  uint32_t (*lower)(uint32_t c);
  bool (*is_id_start)(uint32_t c);
  bool (*is_id_continue)(uint32_t c);
  void *(*keep)(void *below, const uint8_t *chunk);
  void *(*give_back)(void *block, uint8_t *chunk);
  void (*poll)(void);
};

struct GustRegexpPattern {
  const uint8_t *text;
  size_t size;
  bool ignore_case;
  bool multiline;
  bool dot_all;
  bool unicode;
  bool unicode_sets;
};

struct GustRegexpSearch {
  const uint32_t *code;
  size_t words;
  const uint8_t *text;
  size_t size;
  uint32_t *slots;
  size_t slot_count;
};

struct GustRegexpNamePart {
  uint32_t character;
  uint32_t group;
};

struct GustRegexpCompiled gust_regexp_compile(const struct GustRegexpEngine *engine,
                                              const struct GustRegexpPattern *pattern,
                                              uint32_t *buffer,
                                              size_t capacity);

enum GustRegexpOutcome gust_regexp_find(const struct GustRegexpEngine *engine,
                                        const struct GustRegexpSearch *search,
                                        size_t from,
                                        bool sticky);

size_t gust_regexp_after_character(const struct GustRegexpSearch *search, size_t at);

struct GustRegexpNamePart gust_regexp_name_part(const struct GustRegexpSearch *search,
                                                size_t index);

#endif  /* GUST_RUST_REGEXP_H */
