/* SPDX-License-Identifier: Apache-2.0 */

/* The PC's side of entropy.c. */

#include <stddef.h>
#include <sys/random.h>

int gust_host_entropy(void *bytes, size_t size)
{
	return getrandom(bytes, size, 0) == (ssize_t)size ? 0 : -1;
}
