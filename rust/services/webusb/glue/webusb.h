/* SPDX-License-Identifier: Apache-2.0 */

/* The hal's WebUsb trait, which says what each of these does. */

#ifndef GUST_WEBUSB_H
#define GUST_WEBUSB_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

int gust_webusb_start(void);
void gust_webusb_stop(void);
void gust_webusb_set_url(const char *url, size_t length);
bool gust_webusb_write(const uint8_t *bytes, size_t count);
/* Negative if no packet has come. */
int gust_webusb_packet_length(void);
void gust_webusb_take_packet(uint8_t *into, size_t limit);

/* This is in Rust. */
void gust_rust_webusb_received(void);

#endif /* GUST_WEBUSB_H */
