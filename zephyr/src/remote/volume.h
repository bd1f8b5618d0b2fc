/* SPDX-License-Identifier: Apache-2.0 */

/* Gust's own files on the volume. docs/upload-protocol.md describes them. */

#ifndef GUST_REMOTE_VOLUME_H
#define GUST_REMOTE_VOLUME_H

#include <zephyr/fs/fs.h>

#include "fs/glue/fs.h"

/* The version of the layout is in each name, so that another layout can lie beside this one. */
#define GUST_OWN_FILE(name) CONFIG_GUST_FS_MOUNT_POINT "/.gust.v1." name

#define GUST_BOOT_FILE    GUST_OWN_FILE("boot")
#define GUST_GOOD_FILE    GUST_OWN_FILE("good")
#define GUST_PARTIAL_FILE GUST_OWN_FILE("part")
#define GUST_REASON_FILE  GUST_OWN_FILE("reason")
#define GUST_TRIAL_FILE   GUST_OWN_FILE("trial")
#define GUST_TYPED_FILE   GUST_OWN_FILE("typed")

/* The longest path that a script can name. */
#define GUST_PATH_MAX 127

/* A path of Zephyr's, as scripts name it. */
#define GUST_SCRIPT_PATH(path) (&(path)[sizeof(CONFIG_GUST_FS_MOUNT_POINT)])

struct gust_path {
	char text[sizeof(CONFIG_GUST_FS_MOUNT_POINT "/") + GUST_PATH_MAX];
};

/* These return a negative error number on failure. */

/* Mounts the volume, and gives Zephyr's path for a script's. */
int gust_volume_resolve(const char *name, struct gust_path *path);

/* The size of a file, which must not be a directory. */
int gust_volume_file_size(const char *path);

/* Writes all of `bytes` to an open file. */
int gust_volume_write(struct fs_file_t *file, const void *bytes, size_t count);

/* Opens an empty file for writing, in place of any that has that path. */
int gust_volume_create(struct fs_file_t *file, const char *path);

/* Reads as much of a file as fits with a NUL. The text is empty on failure. */
int gust_volume_read_text(const char *path, char *text, size_t size);

/* Replaces a file's contents. If the power fails, it has the old ones, or is empty. */
int gust_volume_write_text(const char *path, const char *text);

/* Removes a file, if there is one. */
int gust_volume_remove(const char *path);

/* Starts the file that `js boot` named. */
int gust_volume_start_boot_script(void);

#endif /* GUST_REMOTE_VOLUME_H */
