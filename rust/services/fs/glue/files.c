/* SPDX-License-Identifier: Apache-2.0 */

/* A script's files, on Zephyr's file API. */

#include <string.h>
#include <zephyr/fs/fs.h>
#include <zephyr/kernel.h>

#include "fs.h"

#define ROOT     CONFIG_GUST_FS_MOUNT_POINT "/"
#define MAX_PATH 127
/* Where a new file is written, until it is whole. Scripts cannot see this name. */
#define DRAFT    ROOT ".gust-draft"

typedef char full_path[sizeof(ROOT) + MAX_PATH];

/* One more than scripts may have, for the calls that take a path. localStorage needs two. */
static struct fs_file_t files[CONFIG_GUST_FS_MAX_OPEN + 1 + IS_ENABLED(CONFIG_GUST_STORAGE)];
static struct fs_dir_t listing;
/* It is too large for the part of the script's stack that native code can count on. */
static struct fs_dirent entry;

static int locate(full_path full, const char *path, size_t length)
{
	static bool is_tidy;

	if (length > MAX_PATH) {
		return -ENAMETOOLONG;
	}
	memcpy(full, ROOT, sizeof(ROOT) - 1);
	memcpy(full + sizeof(ROOT) - 1, path, length);
	full[sizeof(ROOT) - 1 + length] = '\0';

	int result = gust_volume_mount();

	/* A draft that a loss of power left behind takes room. */
	if (result == 0 && !is_tidy) {
		is_tidy = true;
		if (fs_stat(DRAFT, &entry) == 0) {
			(void)fs_unlink(DRAFT);
		}
	}
	return result;
}

static int open_file(const char *full, fs_mode_t flags)
{
	ARRAY_FOR_EACH(files, number) {
		if (files[number].mp == NULL) {
			fs_file_t_init(&files[number]);
			int result = fs_open(&files[number], full, flags);

			return result == -ENOMEM ? -EMFILE : result < 0 ? result : (int)number;
		}
	}
	return -EMFILE;
}

int gust_file_open(const char *path, size_t length, bool writes, bool creates)
{
	fs_mode_t flags = (writes ? FS_O_RDWR : FS_O_READ) | (creates ? FS_O_CREATE : 0);
	full_path full;
	int result = locate(full, path, length);

	return result < 0 ? result : length == 0 ? -EISDIR : open_file(full, flags);
}

int gust_file_close(uint8_t file)
{
	if (file >= ARRAY_SIZE(files)) {
		return 0;
	}
	int result = fs_close(&files[file]);

	/* littlefs has let go of it even if that failed. */
	fs_file_t_init(&files[file]);
	return result;
}

int gust_file_read(uint8_t file, uint32_t position, uint8_t *into, size_t size)
{
	int result = fs_seek(&files[file], position, FS_SEEK_SET);

	return result < 0 ? result : fs_read(&files[file], into, size);
}

int gust_file_write(uint8_t file, int64_t position, const uint8_t *bytes, size_t size)
{
	int result =
		fs_seek(&files[file], MAX(position, 0), position < 0 ? FS_SEEK_END : FS_SEEK_SET);

	if (result == 0 && size > 0) {
		result = fs_write(&files[file], bytes, size);
	}
	return result >= 0 && (size_t)result < size ? -ENOSPC : result;
}

int gust_file_truncate(uint8_t file, uint32_t size)
{
	return fs_truncate(&files[file], size);
}

int gust_path_replace(const char *path, size_t length, const uint8_t *bytes, size_t size)
{
	full_path full;
	int result = locate(full, path, length);
	int file = result < 0 ? result : open_file(DRAFT, FS_O_WRITE | FS_O_CREATE | FS_O_TRUNC);

	if (file < 0) {
		return file;
	}
	int written = gust_file_write(file, 0, bytes, size);
	int closed = gust_file_close(file);

	result = written < 0 ? written : closed < 0 ? closed : fs_rename(DRAFT, full);
	if (result < 0) {
		(void)fs_unlink(DRAFT);
	}
	return result;
}

int gust_path_size(const char *path, size_t length)
{
	full_path full;
	int result = locate(full, path, length);

	if (result == 0) {
		result = length == 0 ? -EISDIR : fs_stat(full, &entry);
	}
	return result < 0 ? result : entry.type == FS_DIR_ENTRY_DIR ? -EISDIR : (int)entry.size;
}

int gust_path_make_directory(const char *path, size_t length)
{
	full_path full;
	int result = locate(full, path, length);

	return result < 0 ? result : fs_mkdir(full);
}

int gust_path_remove(const char *path, size_t length)
{
	full_path full;
	int result = locate(full, path, length);

	return result < 0 ? result : fs_unlink(full);
}

int gust_path_rename(const char *from, size_t from_length, const char *to, size_t to_length)
{
	full_path old, new;
	int result = locate(old, from, from_length);

	if (result == 0) {
		result = locate(new, to, to_length);
	}
	return result < 0 ? result : fs_rename(old, new);
}

int gust_volume_space(struct gust_space *space)
{
	struct fs_statvfs found = {0};
	full_path full;
	int result = locate(full, "", 0);

	if (result == 0) {
		result = fs_statvfs(full, &found);
	}
	space->block_size = found.f_frsize;
	space->blocks = found.f_blocks;
	/* littlefs counts some blocks of an open file twice, which can take this below zero. */
	space->free_blocks = found.f_bfree > found.f_blocks ? 0 : found.f_bfree;
	return result;
}

static void end_listing(void)
{
	if (listing.mp != NULL) {
		(void)fs_closedir(&listing);
	}
	fs_dir_t_init(&listing);
}

int gust_listing_start(const char *path, size_t length)
{
	full_path full;
	int result = locate(full, path, length);

	end_listing();
	return result < 0 ? result : fs_opendir(&listing, full);
}

int gust_listing_next(const char **name)
{
	int result = fs_readdir(&listing, &entry);

	*name = entry.name;
	result = result < 0 ? result : (int)strlen(entry.name);
	if (result <= 0) {
		end_listing();
	}
	return result;
}
