/* SPDX-License-Identifier: Apache-2.0 */

/* What the port-zephyr crate binds, before the headers that the services' manifests name. */

#include <zephyr/autoconf.h>

#ifdef GUST_BINDGEN
/* GCC defines this itself, and CMSIS checks for it. */
#if defined(CONFIG_CPU_CORTEX_M) && !defined(CONFIG_FP_HARDABI) && !defined(__SOFTFP__)
#define __SOFTFP__
#endif
/* The minimal C library's headers, which stand in for the toolchain's, rely on GCC for these. */
#include <stdint.h>
#ifndef __INT64_C
#define __INT8_C(value)   value
#define __INT16_C(value)  value
#define __INT32_C(value)  value
#define __INT64_C(value)  value##LL
#define __UINT8_C(value)  value##U
#define __UINT16_C(value) value##U
#define __UINT32_C(value) value##U
#define __UINT64_C(value) value##ULL
#endif
/* With thread-local storage, Zephyr expects the C library's own headers to have declared this. */
extern int errno;
#endif /* GUST_BINDGEN */

#include <zephyr/device.h>
#include <zephyr/sys/sys_heap.h>

#include "bundle.h"
#include "faults.h"
#include "host.h"
#include "host_bottom.h"
#include "kernel.h"
#include "posix.h"
