/* SPDX-License-Identifier: Apache-2.0 */

/* Bluetooth, for the port-zephyr crate. */

#ifndef GUST_BLE_H
#define GUST_BLE_H

#endif /* GUST_BLE_H */
