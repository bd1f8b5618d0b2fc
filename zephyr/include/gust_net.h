/* SPDX-License-Identifier: Apache-2.0 */

/* For firmware with any of Gust's network modules. */

#ifndef GUST_PUBLIC_NET_H
#define GUST_PUBLIC_NET_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/**
 * How many of CONFIG_NET_MAX_CONTEXTS are in use: by the script, by connections that are still
 * closing, and by the rest of the firmware. The caller must not be an interrupt.
 */
size_t gust_net_sockets_in_use(void);

#ifdef __cplusplus
}
#endif

#endif /* GUST_PUBLIC_NET_H */
