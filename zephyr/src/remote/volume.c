/* SPDX-License-Identifier: Apache-2.0 */

#include "volume.h"

#include <gust.h>
#include <gust_stored.h>
#include <zephyr/kernel.h>

#include "remote.h"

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

int gust_volume_read_text(const char *path, char *text, size_t size)
{
	struct fs_file_t file;
	/* Zephyr logs an error for a file that does not open. */
	int result = gust_volume_file_size(path);

	fs_file_t_init(&file);
	if (result >= 0) {
		result = fs_open(&file, path, FS_O_READ);
	}
	if (result == 0) {
		result = fs_read(&file, text, size - 1);
		fs_close(&file);
	}
	text[MAX(result, 0)] = '\0';
	return result;
}

int gust_volume_write_text(const char *path, const char *text)
{
	struct fs_file_t file;
	int result = gust_volume_create(&file, path);

	if (result < 0) {
		return result;
	}
	result = gust_volume_write(&file, text, strlen(text));

	int closed = fs_close(&file);

	return result < 0 ? result : closed;
}

int gust_volume_remove(const char *path)
{
	return gust_volume_file_size(path) == -ENOENT ? 0 : fs_unlink(path);
}

int gust_volume_start_boot_script(void)
{
	char name[GUST_PATH_MAX + 1];
	struct gust_path path;

	if (gust_volume_mount() < 0 ||
	    gust_volume_read_text(GUST_BOOT_FILE, name, sizeof(name)) <= 0 ||
	    gust_volume_resolve(name, &path) < 0 || gust_volume_file_size(path.text) < 0) {
		return -ENOENT;
	}
	return gust_rust_start_file(name, name);
}

/* With uploads, trial.c has a longer list to go through. */
#ifndef CONFIG_GUST_UPLOAD
int gust_start_stored(void)
{
	return gust_volume_start_boot_script() == 0 ? 0 : gust_start(NULL);
}
#endif
