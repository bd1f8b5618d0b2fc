/* SPDX-License-Identifier: Apache-2.0 */

/* Sockets, for the port-zephyr crate. */

#ifndef GUST_NET_H
#define GUST_NET_H

#endif /* GUST_NET_H */
