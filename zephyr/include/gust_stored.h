/* SPDX-License-Identifier: Apache-2.0 */

/* For firmware with CONFIG_GUST_UPLOAD, or with CONFIG_GUST_SHELL and CONFIG_GUST_FS. */

#ifndef GUST_STORED_H
#define GUST_STORED_H

#ifdef __cplusplus
extern "C" {
#endif

/**
 * Starts the script that CONFIG_GUST_AUTOSTART would: the file named by `js boot`, or else the
 * last good upload, or else the first built-in script. It reads the volume, so the caller needs
 * 2 KiB of stack, and must not be an interrupt or the script's own thread.
 *
 * @retval 0 It was started.
 * @retval -ENOENT There is no script.
 * @retval -EBUSY A script is running.
 */
int gust_start_stored(void);

#ifdef __cplusplus
}
#endif

#endif /* GUST_STORED_H */
