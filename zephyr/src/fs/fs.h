/* SPDX-License-Identifier: Apache-2.0 */

/* The volume, for the port-zephyr crate. */

#ifndef GUST_FS_H
#define GUST_FS_H

/* Mounts the volume at CONFIG_GUST_FS_MOUNT_POINT, unless it is. Returns 0 or a negative errno. */
int gust_volume_mount(void);

#endif /* GUST_FS_H */
