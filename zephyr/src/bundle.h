/* SPDX-License-Identifier: Apache-2.0 */

/* The scripts in the image. gust_build.py generates the definitions. */

#ifndef GUST_BUNDLE_H
#define GUST_BUNDLE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct gust_file {
	/* NULL ends a list. */
	const char *path;
	/* What the script compiler wrote, or NULL if no snapshot can hold this file. */
	const uint32_t *compiled;
	/* Only in that case. It starts with its length, as `compiled` does. */
	const uint32_t *source;
};

/* Of gust_script(), in the order they were added, and their names in the same order. */
extern const struct gust_file gust_scripts[];
extern const char *const gust_script_names[];

/* The files that those require. */
extern const struct gust_file gust_modules[];

/* Gust's own JavaScript, as static snapshots, and the strings that they refer to by number. */
extern const struct gust_file gust_own_modules[];
extern const uint8_t *const gust_strings[];
extern const uint32_t gust_string_lengths[];
extern const uint32_t gust_string_count;

#endif /* GUST_BUNDLE_H */
