/* SPDX-License-Identifier: Apache-2.0 */

/* The record of endings on the volume. Whoever calls these holds the record's lock. */

#include <zephyr/fs/fs.h>
#include <zephyr/kernel.h>

#include "fs/glue/fs.h"
#include "recovery.h"

#define PATH CONFIG_GUST_FS_MOUNT_POINT "/.gust.v1.endings"

static __noinline int look_for_file(void)
{
	struct fs_dirent entry;

	return fs_stat(PATH, &entry);
}

int gust_record_file_read(size_t offset, uint8_t *into, size_t size)
{
	struct fs_file_t file;
	/* Zephyr would log an error on opening one that is missing. */
	int result = gust_volume_mount() < 0 ? -ENODEV : look_for_file();

	fs_file_t_init(&file);
	if (result < 0 || fs_open(&file, PATH, FS_O_READ) < 0) {
		return result == -ENOENT ? 0 : -1;
	}
	result = fs_seek(&file, offset, FS_SEEK_SET) < 0 ? 0 : fs_read(&file, into, size);
	fs_close(&file);
	return MAX(result, 0);
}

int gust_record_file_write(const uint8_t *bytes, size_t size)
{
	struct fs_file_t file;

	/* littlefs keeps the old contents until the close, and for good if the write fails. */
	fs_file_t_init(&file);
	if (gust_volume_mount() < 0 || fs_open(&file, PATH, FS_O_CREATE | FS_O_WRITE) < 0) {
		return -1;
	}

	ssize_t written = fs_write(&file, bytes, size);

	return fs_close(&file) == 0 && written == size ? 0 : -1;
}
