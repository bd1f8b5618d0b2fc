/* SPDX-License-Identifier: Apache-2.0 */

/* A USB device with one vendor interface, a bulk endpoint each way, and WebUSB's descriptors. */

#include "webusb.h"

#include <zephyr/drivers/usb/udc.h>
#include <zephyr/sys/byteorder.h>
#include <zephyr/sys/ring_buffer.h>
#include <zephyr/usb/bos.h>
#include <zephyr/usb/msos_desc.h>
#include <zephyr/usb/usbd.h>

/* Our numbers for the two vendor requests, and the values of wIndex that their specifications fix.
 */
#define WEBUSB_VENDOR_CODE    1
#define WEBUSB_GET_URL        2
#define MICROSOFT_VENDOR_CODE 2
#define MICROSOFT_GET_SET     7

#define LANDING_PAGE       1
#define URL_DESCRIPTOR     3
#define URL_HEADER_SIZE    3
#define SCHEME_IN_URL      255
#define WINDOWS_8_1        0x06030000
#define MICROSOFT_SET_SIZE 30

/* Guards all of the state below, between the script's thread and the USB stack's. */
static K_MUTEX_DEFINE(lock);
static uint8_t url_descriptor[UINT8_MAX];
RING_BUF_DECLARE(gust_webusb_outgoing, CONFIG_GUST_WEBUSB_BUFFER_SIZE);
static bool is_configured;
static bool is_sending;
/* The size of the packet being sent. A driver may empty the buffer as it goes. */
static size_t in_flight;
static bool is_receiving;
/* While the script has not taken this, no other is asked for. */
static struct net_buf *packet;

static struct {
	struct usb_bos_platform_descriptor platform;
	struct usb_bos_capability_webusb webusb;
} __packed webusb_capability = {
	.platform =
		{
			.bLength = sizeof(webusb_capability),
			.bDescriptorType = USB_DESC_DEVICE_CAPABILITY,
			.bDevCapabilityType = USB_BOS_CAPABILITY_PLATFORM,
			/* 3408b638-09a9-47a0-8bfd-a0768815b665 */
			.PlatformCapabilityUUID = {0x38, 0xb6, 0x08, 0x34, 0xa9, 0x09, 0xa0, 0x47,
						   0x8b, 0xfd, 0xa0, 0x76, 0x88, 0x15, 0xb6, 0x65},
		},
	.webusb = {.bcdVersion = sys_cpu_to_le16(0x0100), .bVendorCode = WEBUSB_VENDOR_CODE},
};

/* Windows lets a browser open only a device that asks for its WinUSB driver. */
static const struct {
	struct usb_bos_platform_descriptor platform;
	struct usb_bos_capability_msos microsoft;
} __packed microsoft_capability = {
	.platform =
		{
			.bLength = sizeof(microsoft_capability),
			.bDescriptorType = USB_DESC_DEVICE_CAPABILITY,
			.bDevCapabilityType = USB_BOS_CAPABILITY_PLATFORM,
			/* d8dd60df-4589-4cc7-9cd2-659d9e648a9f */
			.PlatformCapabilityUUID = {0xdf, 0x60, 0xdd, 0xd8, 0x89, 0x45, 0xc7, 0x4c,
						   0x9c, 0xd2, 0x65, 0x9d, 0x9e, 0x64, 0x8a, 0x9f},
		},
	.microsoft =
		{
			.dwWindowsVersion = sys_cpu_to_le32(WINDOWS_8_1),
			.wMSOSDescriptorSetTotalLength = sys_cpu_to_le16(MICROSOFT_SET_SIZE),
			.bMS_VendorCode = MICROSOFT_VENDOR_CODE,
		},
};

static const struct {
	struct msosv2_descriptor_set_header header;
	struct msosv2_compatible_id driver;
} __packed microsoft_set = {
	.header =
		{
			.wLength = sys_cpu_to_le16(sizeof(microsoft_set.header)),
			.wDescriptorType = sys_cpu_to_le16(MS_OS_20_SET_HEADER_DESCRIPTOR),
			.dwWindowsVersion = sys_cpu_to_le32(WINDOWS_8_1),
			.wTotalLength = sys_cpu_to_le16(MICROSOFT_SET_SIZE),
		},
	.driver =
		{
			.wLength = sys_cpu_to_le16(sizeof(microsoft_set.driver)),
			.wDescriptorType = sys_cpu_to_le16(MS_OS_20_FEATURE_COMPATIBLE_ID),
			.CompatibleID = "WINUSB",
		},
};
BUILD_ASSERT(sizeof(microsoft_set) == MICROSOFT_SET_SIZE);

static int answer_vendor_request(const struct usbd_context *const context,
				 const struct usb_setup_packet *const setup,
				 struct net_buf *const answer)
{
	size_t limit = MIN(net_buf_tailroom(answer), setup->wLength);
	int result = 0;

	k_mutex_lock(&lock, K_FOREVER);
	if (setup->bRequest == MICROSOFT_VENDOR_CODE && setup->wIndex == MICROSOFT_GET_SET) {
		net_buf_add_mem(answer, &microsoft_set, MIN(limit, sizeof(microsoft_set)));
	} else if (setup->bRequest == WEBUSB_VENDOR_CODE && setup->wIndex == WEBUSB_GET_URL &&
		   setup->wValue == LANDING_PAGE && webusb_capability.webusb.iLandingPage != 0) {
		net_buf_add_mem(answer, url_descriptor, MIN(limit, url_descriptor[0]));
	} else {
		result = -ENOTSUP;
	}
	k_mutex_unlock(&lock);
	return result;
}

#define BULK_ENDPOINT(address, size)                                                               \
	{.bLength = sizeof(struct usb_ep_descriptor),                                              \
	 .bDescriptorType = USB_DESC_ENDPOINT,                                                     \
	 .bEndpointAddress = address,                                                              \
	 .bmAttributes = USB_EP_TYPE_BULK,                                                         \
	 .wMaxPacketSize = sys_cpu_to_le16(size)}

static struct usb_if_descriptor interface = {
	.bLength = sizeof(interface),
	.bDescriptorType = USB_DESC_INTERFACE,
	.bNumEndpoints = 2,
	.bInterfaceClass = USB_BCC_VENDOR,
};

enum direction { TO_HOST, FROM_HOST };

/* At full speed and at high speed. The stack may change their addresses to suit the controller. */
static struct usb_ep_descriptor endpoints[2][2] = {
	{BULK_ENDPOINT(0x81, 64), BULK_ENDPOINT(0x01, 64)},
	{BULK_ENDPOINT(0x81, 512), BULK_ENDPOINT(0x01, 512)},
};

static void *get_descriptors(struct usbd_class_data *const class, const enum usbd_speed speed)
{
	static struct usb_desc_header end;
	static void *lists[2][4] = {
		{&interface, &endpoints[0][TO_HOST], &endpoints[0][FROM_HOST], &end},
		{&interface, &endpoints[1][TO_HOST], &endpoints[1][FROM_HOST], &end},
	};

	return lists[speed == USBD_SPEED_HS];
}

/* Asks for or sends one packet. Returns whether it is under way. The lock is held. */
static bool transfer(struct usbd_class_data *class, enum direction direction)
{
	struct usbd_context *context = usbd_class_get_ctx(class);
	const struct usb_ep_descriptor *endpoint =
		&endpoints[usbd_bus_speed(context) == USBD_SPEED_HS][direction];
	size_t size = sys_le16_to_cpu(endpoint->wMaxPacketSize);
	struct net_buf *buffer = usbd_ep_buf_alloc(class, endpoint->bEndpointAddress, size);

	if (buffer == NULL) {
		return false;
	}
	if (direction == TO_HOST) {
		/* The bytes stay in the ring, and count against it, until the host has them. */
		in_flight = ring_buf_peek(&gust_webusb_outgoing, buffer->data, size);
		net_buf_add(buffer, in_flight);
		/* A host that asked for more takes only a short packet as the end. */
		if (ring_buf_size_get(&gust_webusb_outgoing) == size) {
			udc_ep_buf_set_zlp(buffer);
		}
	}
	if (usbd_ep_enqueue(class, buffer) != 0) {
		usbd_ep_buf_free(context, buffer);
		return false;
	}
	return true;
}

/* Starts whatever can be started, and lets go of the lock. */
static void proceed_and_unlock(struct usbd_class_data *class)
{
	if (is_configured && !is_receiving && packet == NULL) {
		is_receiving = transfer(class, FROM_HOST);
	}
	if (is_configured && !is_sending && !ring_buf_is_empty(&gust_webusb_outgoing)) {
		is_sending = transfer(class, TO_HOST);
	}
	k_mutex_unlock(&lock);
}

static int on_transfer(struct usbd_class_data *const class, struct net_buf *buffer, int error)
{
	bool is_to_host = USB_EP_DIR_IS_IN(udc_get_buf_info(buffer)->ep);

	k_mutex_lock(&lock, K_FOREVER);
	*(is_to_host ? &is_sending : &is_receiving) = false;
	if (error == 0 && is_to_host) {
		ring_buf_get(&gust_webusb_outgoing, NULL, in_flight);
	}
	if (error == 0 && !is_to_host && buffer->len > 0 && is_configured) {
		packet = buffer;
		gust_rust_webusb_received();
	} else {
		usbd_ep_buf_free(usbd_class_get_ctx(class), buffer);
	}
	proceed_and_unlock(class);
	return 0;
}

static void on_configured(struct usbd_class_data *const class)
{
	k_mutex_lock(&lock, K_FOREVER);
	is_configured = true;
	proceed_and_unlock(class);
}

static void on_unconfigured(struct usbd_class_data *const class)
{
	k_mutex_lock(&lock, K_FOREVER);
	is_configured = false;
	k_mutex_unlock(&lock);
}

/* The stack refuses transfers while the bus is suspended. */
static void on_resumed(struct usbd_class_data *const class)
{
	k_mutex_lock(&lock, K_FOREVER);
	proceed_and_unlock(class);
}

static int on_init(struct usbd_class_data *const class)
{
	return 0;
}

static struct usbd_class_api api = {
	.init = on_init,
	.get_desc = get_descriptors,
	.enable = on_configured,
	.disable = on_unconfigured,
	.resumed = on_resumed,
	.request = on_transfer,
};

USBD_DEFINE_CLASS(gust_webusb, &api, NULL, NULL);
USBD_DEVICE_DEFINE(usb, DEVICE_DT_GET(DT_NODELABEL(zephyr_udc0)), CONFIG_GUST_WEBUSB_VID,
		   CONFIG_GUST_WEBUSB_PID);
USBD_DESC_LANG_DEFINE(language);
USBD_DESC_PRODUCT_DEFINE(product, CONFIG_GUST_WEBUSB_PRODUCT);
USBD_DESC_BOS_VREQ_DEFINE(webusb_node, sizeof(webusb_capability), &webusb_capability,
			  WEBUSB_VENDOR_CODE, answer_vendor_request, NULL);
USBD_DESC_BOS_VREQ_DEFINE(microsoft_node, sizeof(microsoft_capability), &microsoft_capability,
			  MICROSOFT_VENDOR_CODE, answer_vendor_request, NULL);
/* Powered by the bus, at up to 100 mA. */
USBD_CONFIGURATION_DEFINE(full_speed, 0, 50, NULL);
USBD_CONFIGURATION_DEFINE(high_speed, 0, 50, NULL);

static int add_configuration(enum usbd_speed speed, struct usbd_config_node *configuration)
{
	int result = usbd_add_configuration(&usb, speed, configuration);

	result = result ?: usbd_register_class(&usb, "gust_webusb", speed, 1);
	/* A host asks for the capabilities only of a device that is newer than USB 2.0. */
	result = result ?: usbd_device_set_bcd_usb(&usb, speed, USB_SRN_2_1);
	return result ?: usbd_device_set_code_triple(&usb, speed, 0, 0, 0);
}

static int describe(void)
{
	struct usbd_desc_node *nodes[] = {&language, &product, &webusb_node, &microsoft_node};
	int result = 0;

	ARRAY_FOR_EACH(nodes, index) {
		result = result ?: usbd_add_descriptor(&usb, nodes[index]);
	}
	if (USBD_SUPPORTS_HIGH_SPEED && usbd_caps_speed(&usb) == USBD_SPEED_HS) {
		result = result ?: add_configuration(USBD_SPEED_HS, &high_speed);
	}
	result = result ?: add_configuration(USBD_SPEED_FS, &full_speed);
	return result ?: usbd_init(&usb);
}

int gust_webusb_start(void)
{
	static bool is_described;
	int result = is_described ? 0 : describe();

	is_described = result == 0;
	return result ?: usbd_enable(&usb);
}

void gust_webusb_stop(void)
{
	/* Without the lock, which the stack's thread needs to hand back the transfers. */
	on_unconfigured(&gust_webusb);
	(void)usbd_disable(&usb);
	gust_webusb_set_url("", 0);
	gust_webusb_take_packet(NULL, 0);
	k_mutex_lock(&lock, K_FOREVER);
	ring_buf_reset(&gust_webusb_outgoing);
	k_mutex_unlock(&lock);
}

void gust_webusb_set_url(const char *url, size_t length)
{
	/* Each at the number that stands for it in the descriptor. */
	static const char *const schemes[] = {"http://", "https://"};
	uint8_t scheme = SCHEME_IN_URL;
	size_t skipped = 0;

	ARRAY_FOR_EACH(schemes, index) {
		if (length >= strlen(schemes[index]) &&
		    memcmp(url, schemes[index], strlen(schemes[index])) == 0) {
			scheme = index;
			skipped = strlen(schemes[index]);
		}
	}

	size_t kept = MIN(length - skipped, sizeof(url_descriptor) - URL_HEADER_SIZE);

	k_mutex_lock(&lock, K_FOREVER);
	url_descriptor[0] = URL_HEADER_SIZE + kept;
	url_descriptor[1] = URL_DESCRIPTOR;
	url_descriptor[2] = scheme;
	memcpy(&url_descriptor[URL_HEADER_SIZE], url + skipped, kept);
	webusb_capability.webusb.iLandingPage = length > 0 ? LANDING_PAGE : 0;
	k_mutex_unlock(&lock);
}

bool gust_webusb_write(const uint8_t *bytes, size_t count)
{
	k_mutex_lock(&lock, K_FOREVER);

	bool fits = count <= ring_buf_space_get(&gust_webusb_outgoing);

	if (fits) {
		ring_buf_put(&gust_webusb_outgoing, bytes, count);
	}
	proceed_and_unlock(&gust_webusb);
	return fits;
}

int gust_webusb_packet_length(void)
{
	/* Once it is set, only this thread changes it. */
	return packet != NULL ? packet->len : -1;
}

void gust_webusb_take_packet(uint8_t *into, size_t limit)
{
	k_mutex_lock(&lock, K_FOREVER);
	if (packet != NULL) {
		net_buf_linearize(into, limit, packet, 0, limit);
		usbd_ep_buf_free(&usb, packet);
		packet = NULL;
	}
	proceed_and_unlock(&gust_webusb);
}
