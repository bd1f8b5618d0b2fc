/* SPDX-License-Identifier: Apache-2.0 */

/* The volume, for the shell and uploads, which unlike scripts may touch Gust's own files. */

#ifndef GUST_STARTUP_VOLUME_H
#define GUST_STARTUP_VOLUME_H

#include <zephyr/fs/fs.h>

/* What `js load` is storing. rust/upload names the other files of this layout. */
#define GUST_TYPED_FILE CONFIG_GUST_FS_MOUNT_POINT "/.gust.v1.typed"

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

/* Both of those: the size of the file that a script's path names. */
int gust_volume_find(const char *name, struct gust_path *path);

/* Opens a file for reading. */
int gust_volume_open(struct fs_file_t *file, const char *path);

/* Reads exactly `count` bytes. */
int gust_volume_read(struct fs_file_t *file, size_t offset, void *bytes, size_t count);

/* Writes all of `bytes` to an open file. */
int gust_volume_write(struct fs_file_t *file, const void *bytes, size_t count);

/* Opens an empty file for writing, in place of any that has that path. */
int gust_volume_create(struct fs_file_t *file, const char *path);

/* Removes a file, if there is one. */
int gust_volume_remove(const char *path);

/* These two are in Rust, and take a path as scripts name it. */

/* As gust_start(), for a file. */
int gust_rust_start_file(const char *path);

/* Names the file to start at boot, or with NULL, none. */
int gust_rust_set_boot_script(const char *path);

#endif /* GUST_STARTUP_VOLUME_H */
