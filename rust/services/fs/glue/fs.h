/* SPDX-License-Identifier: Apache-2.0 */

/*
 * The volume, and its files for the port-zephyr crate. Each call returns a negative errno on
 * failure. A path starts at the volume's root, and comes with its length.
 */

#ifndef GUST_FS_H
#define GUST_FS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/*
 * Mounts the volume at CONFIG_GUST_FS_MOUNT_POINT, unless it is there. Any thread may call this.
 * Gives -ENODEV if the partition holds something else, which is left as it is.
 */
int gust_volume_mount(void);

/* Unmounts the volume, and erases its partition. No file may be open. */
int gust_volume_erase(void);

/* The rest is for the script thread. This gives the file's number. */
int gust_file_open(const char *path, size_t length, bool writes, bool creates);
int gust_file_close(uint8_t file);
int gust_file_read(uint8_t file, uint32_t position, uint8_t *into, size_t size);
/* A negative position is the end. */
int gust_file_write(uint8_t file, int64_t position, const uint8_t *bytes, size_t size);
int gust_file_truncate(uint8_t file, uint32_t size);

int gust_path_replace(const char *path, size_t length, const uint8_t *bytes, size_t size);
/* Gives the size of a file, and -EISDIR for a directory. */
int gust_path_size(const char *path, size_t length);
int gust_path_make_directory(const char *path, size_t length);
int gust_path_remove(const char *path, size_t length);
int gust_path_rename(const char *from, size_t from_length, const char *to, size_t to_length);

struct gust_space {
	uint32_t block_size;
	uint32_t blocks;
	uint32_t free_blocks;
};

int gust_volume_space(struct gust_space *space);

/* There is one listing at a time. Starting one ends any that a script's end cut short. */
int gust_listing_start(const char *path, size_t length);
/* Gives the length of the next name, which is valid until the next call, or 0 at the end. */
int gust_listing_next(const char **name);

#endif /* GUST_FS_H */
