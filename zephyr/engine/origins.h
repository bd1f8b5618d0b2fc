/* SPDX-License-Identifier: Apache-2.0 */

/* Where the lines of bundled scripts were written. gust_build.py generates the tables. */

#ifndef GUST_ORIGINS_H
#define GUST_ORIGINS_H

#include <stdint.h>
#include <string.h>
#include <zephyr/toolchain.h>

/* Lines of a bundle that follow one another in their file too. */
struct gust_line_run {
	uint16_t first_line;
	uint16_t file;
	/* Of the first line; or 0 for the bundler's own code. */
	uint16_t origin;
};

struct gust_origins {
	/* NULL ends a list. This and the files are in CESU-8, as the engine's strings are. */
	const char *script;
	const char *const *files;
	/* Ascending, from line 1. */
	const struct gust_line_run *runs;
	uint32_t run_count;
};

/*
 * Changes a line of `script`, whose name has `size` bytes, to the line of the file that it returns,
 * or to 0. Returns NULL if the script is not a bundle.
 *
 * Only an image with a bundle defines it, so no other pays for it.
 */
__weak const char *gust_find_origin(const char *script, size_t size, uint32_t *line);

static inline const char *gust_find_origin_in(const struct gust_origins *list, const char *script,
					      size_t size, uint32_t *line)
{
	for (; list->script != NULL; list++) {
		if (strlen(list->script) == size && memcmp(list->script, script, size) == 0) {
			const struct gust_line_run *run = &list->runs[list->run_count - 1];

			while (run > list->runs && run->first_line > *line) {
				run--;
			}
			*line = run->origin == 0 ? 0 : run->origin + (*line - run->first_line);
			return list->files[run->file];
		}
	}
	return NULL;
}

#endif /* GUST_ORIGINS_H */
