/* SPDX-License-Identifier: Apache-2.0 */

/* The webusb module on Zephyr's USB device stack, with Zephyr's host stack in the browser's place.
 */

#include <gust.h>
#include <zephyr/usb/usbh.h>
#include <zephyr/ztest.h>

#include "usbh_ch9.h"
#include "usbh_device.h"

#define TO_HOST     0x81
#define FROM_HOST   0x01
#define PACKET_SIZE 64

#define STANDARD_IN 0x80
#define VENDOR_IN   0xc0

USBH_CONTROLLER_DEFINE(host, DEVICE_DT_GET(DT_NODELABEL(zephyr_uhc0)));

static struct usb_device *gadget;
static uint8_t answer[600];
static K_SEM_DEFINE(is_done, 0, 1);

static void plug_in(const char *script)
{
	zassert_ok(gust_start_text("test.js", script, strlen(script)));
	k_msleep(500);
	gadget = usbh_device_get_any(&host);
	zassert_not_null(gadget);
	zassert_equal(gadget->state, USB_STATE_CONFIGURED);
}

/* Returns the length of the answer, or a negative error. */
static int ask(uint8_t type, uint8_t request, uint16_t value, uint16_t index)
{
	struct net_buf *buffer = usbh_xfer_buf_alloc(gadget, UINT8_MAX);
	int result = usbh_req_setup(gadget, type, request, value, index, UINT8_MAX, buffer);

	result = result ?: (int)net_buf_linearize(answer, sizeof(answer), buffer, 0, buffer->len);
	usbh_xfer_buf_free(gadget, buffer);
	return result;
}

static int on_done(struct usb_device *const device, struct uhc_transfer *const transfer)
{
	k_sem_give(&is_done);
	return 0;
}

/* Sends `bytes`, or with NULL reads up to `size` into `answer`. Returns the length moved. */
static size_t bulk(const void *bytes, size_t size)
{
	struct uhc_transfer *transfer =
		usbh_xfer_alloc(gadget, bytes ? FROM_HOST : TO_HOST, on_done, NULL);
	struct net_buf *buffer = usbh_xfer_buf_alloc(gadget, size);

	if (bytes != NULL) {
		net_buf_add_mem(buffer, bytes, size);
	}
	zassert_ok(usbh_xfer_buf_add(gadget, transfer, buffer));
	zassert_ok(usbh_xfer_enqueue(gadget, transfer));
	zassert_ok(k_sem_take(&is_done, K_SECONDS(2)));
	zassert_ok(transfer->err);
	if (bytes == NULL) {
		size = net_buf_linearize(answer, sizeof(answer), buffer, 0, buffer->len);
	}
	usbh_xfer_buf_free(gadget, buffer);
	usbh_xfer_free(gadget, transfer);
	return size;
}

static void expect_success(void)
{
	struct gust_result result;

	zassert_ok(gust_wait(1000, &result));
	zassert_equal(result.outcome, GUST_EXITED);
	zassert_equal(result.status, 0);
}

ZTEST(webusb, test_a_browser_finds_the_interface_and_the_landing_page)
{
	static const uint8_t webusb_uuid[] = {0x38, 0xb6, 0x08, 0x34, 0xa9, 0x09, 0xa0, 0x47,
					      0x8b, 0xfd, 0xa0, 0x76, 0x88, 0x15, 0xb6, 0x65};

	plug_in("require('webusb').setURL('https://example.com/a')");
	zassert_equal(gadget->dev_desc.bcdUSB, 0x0210);

	/* The configuration, one vendor interface, and two bulk endpoints. */
	zassert_equal(ask(STANDARD_IN, USB_SREQ_GET_DESCRIPTOR, USB_DESC_CONFIGURATION << 8, 0),
		      32);
	zassert_equal(answer[9 + 5], USB_BCC_VENDOR);
	zassert_mem_equal(&answer[18], "\x07\x05\x81\x02\x40\x00\x00\x07\x05\x01\x02\x40\x00\x00",
			  14);

	/* The header, WebUSB's capability, and Microsoft's. */
	zassert_equal(ask(STANDARD_IN, USB_SREQ_GET_DESCRIPTOR, USB_DESC_BOS << 8, 0), 5 + 24 + 28);
	zassert_mem_equal(&answer[5 + 4], webusb_uuid, sizeof(webusb_uuid));

	uint8_t vendor_code = answer[5 + 22];
	uint8_t page = answer[5 + 23];
	uint8_t microsoft_code = answer[5 + 24 + 26];

	zassert_equal(ask(VENDOR_IN, vendor_code, page, 2), 16);
	zassert_mem_equal(answer,
			  "\x10\x03\x01"
			  "example.com/a",
			  16);
	zassert_equal(ask(VENDOR_IN, vendor_code, page + 1, 2), -EPIPE);
	zassert_equal(ask(VENDOR_IN, microsoft_code, 0, 7), 30);
	zassert_mem_equal(&answer[14], "WINUSB", 7);
}

ZTEST(webusb, test_a_script_without_a_url_offers_no_page)
{
	plug_in("require('webusb')");
	zassert_true(ask(STANDARD_IN, USB_SREQ_GET_DESCRIPTOR, USB_DESC_BOS << 8, 0) > 0);
	zassert_equal(answer[5 + 23], 0);
}

ZTEST(webusb, test_each_packet_is_an_event_and_a_slow_script_loses_none)
{
	uint8_t bytes[3 * PACKET_SIZE + 8];

	ARRAY_FOR_EACH(bytes, index) {
		bytes[index] = index;
	}
	plug_in("const usb = require('webusb');"
		"usb.on('read', (packet) => {"
		"  for (const end = performance.now() + 20; performance.now() < end;);"
		"  usb.write([packet.length, packet[0]]) })");
	bulk(bytes, sizeof(bytes));
	for (size_t offset = 0, seen = 0; offset < sizeof(bytes);) {
		for (size_t count = bulk(NULL, PACKET_SIZE), at = 0; at < count; at += 2, seen++) {
			zassert_equal(answer[at], seen < 3 ? PACKET_SIZE : 8);
			zassert_equal(answer[at + 1], offset);
			offset += answer[at];
		}
	}
}

ZTEST(webusb, test_writes_wait_for_the_host_up_to_the_limit)
{
	plug_in("const usb = require('webusb');"
		"const fits = (data) => { try { return !usb.write(data) } catch (e) { return false "
		"} };"
		"console.assert(fits(Buffer.alloc(510, 7)) && !fits([1, 2]) && fits([9]));"
		"usb.on('read', () => process.exit(fits(Buffer(511)) ? 0 : 1))");
	zassert_equal(bulk(NULL, 512), 511);
	zassert_mem_equal(&answer[508], "\x07\x07\x09", 3);
	bulk("!", 1);
	expect_success();
}

ZTEST(webusb, test_a_write_of_whole_packets_ends_the_transfer)
{
	plug_in("require('webusb').write(Buffer(128))");
	zassert_equal(bulk(NULL, 512), 128);
}

static void *start_host(void)
{
	zassert_ok(usbh_init(&host));
	zassert_ok(usbh_enable(&host));
	zassert_ok(uhc_bus_resume(host.dev));
	zassert_ok(uhc_sof_enable(host.dev));
	return NULL;
}

/* Each test also shows that the device of the one before has gone, and left nothing behind. */
static void unplug(void *unused)
{
	zassert_ok(gust_stop());
	k_msleep(100);
	zassert_is_null(usbh_device_get_any(&host));
}

ZTEST_SUITE(webusb, NULL, start_host, NULL, unplug, NULL);
