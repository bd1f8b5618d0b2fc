/* SPDX-License-Identifier: Apache-2.0 */

/* The file of credentials. The fs module's calls will not do: they are the script thread's. */

#include <zephyr/fs/fs.h>

#include "fs/glue/fs.h"
#include "wifi.h"

/* Scripts and the shell cannot see names that start like these. */
#define SAVED CONFIG_GUST_FS_MOUNT_POINT "/.gust.wifi"
#define DRAFT SAVED "-draft"

static int open_file(struct fs_file_t *file, const char *path, fs_mode_t flags)
{
	fs_file_t_init(file);
	return gust_volume_mount() ?: fs_open(file, path, flags);
}

/* It looks first, as Zephyr logs an error for opening or removing a file that is not there. */
static int find(const char *path)
{
	static struct fs_dirent entry;

	return gust_volume_mount() ?: fs_stat(path, &entry);
}

static int remove_file(const char *path)
{
	int result = find(path);

	return result == -ENOENT ? 0 : result ?: fs_unlink(path);
}

int gust_wifi_read_saved(uint8_t *into, size_t size)
{
	struct fs_file_t file;
	int result = find(SAVED) ?: open_file(&file, SAVED, FS_O_READ);

	if (result == 0) {
		result = fs_read(&file, into, size);
		(void)fs_close(&file);
	}
	return result;
}

int gust_wifi_write_saved(const uint8_t *bytes, size_t size)
{
	struct fs_file_t file;
	/* A loss of power may have left one, with a password in it. */
	int result = remove_file(DRAFT);

	if (result < 0 || size == 0) {
		return result ?: remove_file(SAVED);
	}
	result = open_file(&file, DRAFT, FS_O_WRITE | FS_O_CREATE);
	if (result < 0) {
		return result;
	}
	ssize_t written = fs_write(&file, bytes, size);
	int closed = fs_close(&file);

	result = written < 0 ? written : (size_t)written < size ? -ENOSPC : closed;
	result = result ?: fs_rename(DRAFT, SAVED);
	if (result < 0) {
		(void)remove_file(DRAFT);
	}
	return result;
}
