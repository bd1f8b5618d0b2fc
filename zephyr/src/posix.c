/* SPDX-License-Identifier: Apache-2.0 */

#include "posix.h"

#include <errno.h>
#include <zephyr/sys/util.h>

/* Each of this C library's numbers, and then the one in rust/hal/src/posix.rs. */
static const uint8_t numbers[][2] = {
	{EACCES, 13},        {EADDRINUSE, 112},  {EADDRNOTAVAIL, 125}, {EAFNOSUPPORT, 106},
	{EAGAIN, 11},        {EALREADY, 11},     {EBADF, 9},           {ECONNABORTED, 113},
	{ECONNREFUSED, 111}, {ECONNRESET, 104},  {EEXIST, 17},         {EFBIG, 28},
	{EHOSTUNREACH, 118}, {EINPROGRESS, 11},  {EINVAL, 22},         {EISDIR, 21},
	{EMFILE, 24},        {EMSGSIZE, 122},    {ENAMETOOLONG, 91},   {ENETDOWN, 115},
	{ENETRESET, 115},    {ENETUNREACH, 114}, {ENFILE, 24},         {ENOBUFS, 105},
	{ENOENT, 2},         {ENOMEM, 105},      {ENOPROTOOPT, 134},   {ENOSPC, 28},
	{ENOTCONN, 128},     {ENOTDIR, 20},      {ENOTEMPTY, 90},      {ENOTSUP, 134},
	{EPIPE, 32},         {EPROTO, 71},       {EROFS, 13},          {ETIMEDOUT, 116},
};

uint8_t gust_posix_number(int result)
{
	ARRAY_FOR_EACH(numbers, i) {
		if (numbers[i][0] == -result) {
			return numbers[i][1];
		}
	}
	return result == -ENODEV ? GUST_POSIX_NO_DEVICE : 0;
}
