/* SPDX-License-Identifier: Apache-2.0 */

#include "volume.h"

#include <string.h>
#include <zephyr/kernel.h>

#include "fs/glue/fs.h"

int gust_volume_resolve(const char *name, struct gust_path *path)
{
	name += strspn(name, "/");
	if (strlen(name) > GUST_PATH_MAX) {
		return -ENAMETOOLONG;
	}
	snprintk(path->text, sizeof(path->text), CONFIG_GUST_FS_MOUNT_POINT "/%s", name);
	return gust_volume_mount();
}

int gust_volume_file_size(const char *path)
{
	struct fs_dirent entry;
	int result = fs_stat(path, &entry);

	if (result < 0) {
		return result;
	}
	return entry.type == FS_DIR_ENTRY_FILE ? entry.size : -EISDIR;
}

int gust_volume_find(const char *name, struct gust_path *path)
{
	int result = gust_volume_resolve(name, path);

	return result < 0 ? result : gust_volume_file_size(path->text);
}

int gust_volume_open(struct fs_file_t *file, const char *path)
{
	fs_file_t_init(file);
	return fs_open(file, path, FS_O_READ);
}

int gust_volume_read(struct fs_file_t *file, size_t offset, void *bytes, size_t count)
{
	ssize_t result = fs_seek(file, offset, FS_SEEK_SET);

	if (result == 0) {
		result = fs_read(file, bytes, count);
	}
	return result < 0 ? result : result == count ? 0 : -EIO;
}

int gust_volume_write(struct fs_file_t *file, const void *bytes, size_t count)
{
	ssize_t written = fs_write(file, bytes, count);

	if (written < 0) {
		return written;
	}
	return written == count ? 0 : -ENOSPC;
}

int gust_volume_create(struct fs_file_t *file, const char *path)
{
	fs_file_t_init(file);
	return fs_open(file, path, FS_O_CREATE | FS_O_WRITE | FS_O_TRUNC);
}

int gust_volume_remove(const char *path)
{
	/* Zephyr would log an error for one that is missing. */
	return gust_volume_file_size(path) == -ENOENT ? 0 : fs_unlink(path);
}
