/* SPDX-License-Identifier: Apache-2.0 */

/* What Rust cannot read from the headers that it is bound against. */

#include <zephyr/version.h>

#include "kernel.h"

#define HAL_ERRNO_UNSUPPORTED 134

const char gust_os_name[] = "Zephyr-" KERNEL_VERSION_STRING;

uint8_t gust_portable_errno(int result)
{
	/* The other numbers that Gust looks at are the same everywhere. */
	return result == -ENOTSUP || result == -ENOSYS ? HAL_ERRNO_UNSUPPORTED : -result;
}

const struct gust_errors gust_errors = {
	.busy = -EBUSY,
	.deadlock = -EDEADLK,
	.exists = -EEXIST,
	.invalid = -EINVAL,
	.no_buffers = -ENOBUFS,
	.no_entry = -ENOENT,
	.no_space = -ENOSPC,
	.not_connected = -ENOTCONN,
	.try_again = -EAGAIN,
};
