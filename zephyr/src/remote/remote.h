/* SPDX-License-Identifier: Apache-2.0 */

/* The shell and uploads, for the port-zephyr crate. */

#ifndef GUST_REMOTE_H
#define GUST_REMOTE_H

#endif /* GUST_REMOTE_H */
