# SPDX-License-Identifier: Apache-2.0

config GUST_FS
	bool "fs"
	select GUST_VOLUME

config GUST_VOLUME
	bool
	select FILE_SYSTEM
	select FILE_SYSTEM_LITTLEFS
	select FLASH
	select FLASH_MAP
	select FLASH_PAGE_LAYOUT
	imply MPU_ALLOW_FLASH_WRITE
	help
	  littlefs, on the partition that devicetree chooses as gust,volume,
	  or else on storage_partition. It is formatted only if it is blank.

if GUST_VOLUME

config GUST_FS_MOUNT_POINT
	string "Where the volume is mounted"
	default "/lfs"
	help
	  This is "/" to scripts. If the application has mounted a file system
	  here by the time Gust needs it, that one is used.

config GUST_FS_MAX_OPEN
	int "Descriptors that a script can have open"
	default 8
	range 1 64
	depends on GUST_FS
	help
	  CONFIG_FS_LITTLEFS_NUM_FILES must be greater.

configdefault FS_LITTLEFS_NUM_FILES
	default 13 if GUST_FS

endif
