/* SPDX-License-Identifier: Apache-2.0 */

/* Mounts littlefs on a flash partition, and formats that only if it holds nothing. */

#include <string.h>
#include <zephyr/fs/fs.h>
#include <zephyr/fs/littlefs.h>
#include <zephyr/kernel.h>
#include <zephyr/storage/flash_map.h>

#include "fs.h"

#if DT_HAS_CHOSEN(gust_volume)
#define PARTITION DT_CHOSEN(gust_volume)
#else
#define PARTITION DT_NODELABEL(storage_partition)
#endif

#if !DT_NODE_EXISTS(PARTITION)
#error "Gust's volume needs flash: label a partition storage_partition, or choose it as gust,volume"
#endif

#if defined(CONFIG_SETTINGS_NVS) || defined(CONFIG_SETTINGS_ZMS) || defined(CONFIG_SETTINGS_FCB)
#if DT_HAS_CHOSEN(zephyr_settings_partition)
#define SETTINGS_PARTITION DT_CHOSEN(zephyr_settings_partition)
#else
#define SETTINGS_PARTITION DT_NODELABEL(storage_partition)
#endif
BUILD_ASSERT(!DT_SAME_NODE(PARTITION, SETTINGS_PARTITION),
	     "Gust's files and Zephyr's settings would share a partition: choose another as "
	     "gust,volume or as zephyr,settings-partition");
#endif

/* The first commit of a format is this long, and has the magic word at this offset. */
#define SUPERBLOCK_SIZE 64
#define MAGIC_OFFSET    8

static K_MUTEX_DEFINE(lock);
FS_LITTLEFS_DECLARE_DEFAULT_CONFIG(littlefs);
static struct fs_mount_t volume = {
	.type = FS_LITTLEFS,
	.mnt_point = CONFIG_GUST_FS_MOUNT_POINT,
	.fs_data = &littlefs,
	.storage_dev = (void *)DT_FIXED_PARTITION_ID(PARTITION),
};

/* A format that lost power leaves part of one superblock and nothing else. That is blank too. */
static bool is_blank(const struct flash_area *area)
{
	uint8_t erased = flash_area_erased_val(area);
	uint8_t chunk[SUPERBLOCK_SIZE];
	bool may_be_torn = true;

	for (size_t offset = 0; offset < area->fa_size; offset += sizeof(chunk)) {
		if (flash_area_read(area, offset, chunk, sizeof(chunk)) != 0) {
			return false;
		}
		if (may_be_torn && memcmp(chunk + MAGIC_OFFSET, "littlefs", 8) == 0) {
			may_be_torn = false;
		} else if (chunk[0] != erased || memcmp(chunk, chunk + 1, sizeof(chunk) - 1) != 0) {
			return false;
		}
	}
	return true;
}

static bool is_mounted(void)
{
	const char *name;

	/* The application may have mounted it, as by an fstab entry. */
	for (int index = 0; fs_readmount(&index, &name) == 0;) {
		if (strcmp(name, CONFIG_GUST_FS_MOUNT_POINT) == 0) {
			return true;
		}
	}
	return false;
}

static int mount(void)
{
	volume.flags = FS_MOUNT_FLAG_NO_FORMAT;
	if (fs_mount(&volume) == 0) {
		return 0;
	}
	volume.flags = 0;
	return is_blank(FIXED_PARTITION_BY_NODE(PARTITION)) && fs_mount(&volume) == 0 ? 0 : -ENODEV;
}

int gust_volume_mount(void)
{
	k_mutex_lock(&lock, K_FOREVER);
	int result = is_mounted() ? 0 : mount();

	k_mutex_unlock(&lock);
	return result;
}

int gust_volume_erase(void)
{
	const struct flash_area *area = FIXED_PARTITION_BY_NODE(PARTITION);

	k_mutex_lock(&lock, K_FOREVER);
	int result = is_mounted() ? fs_unmount(&volume) : 0;

	if (result == 0) {
		result = flash_area_flatten(area, 0, area->fa_size);
	}
	k_mutex_unlock(&lock);
	return result;
}
