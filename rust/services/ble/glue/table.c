/* SPDX-License-Identifier: Apache-2.0 */

/* A script's services. They are in static memory, since the host outlives both heaps. */

#include <string.h>
#include <zephyr/bluetooth/uuid.h>

#include "internal.h"

#define WRITES  (BT_GATT_CHRC_WRITE | BT_GATT_CHRC_WRITE_WITHOUT_RESP)
#define UPDATES (BT_GATT_CHRC_NOTIFY | BT_GATT_CHRC_INDICATE)

#define SECURE_READ  (BT_GATT_PERM_READ_ENCRYPT | BT_GATT_PERM_READ_LESC)
#define SECURE_WRITE (BT_GATT_PERM_WRITE_ENCRYPT | BT_GATT_PERM_WRITE_LESC)

struct bt_gatt_attr ble_attributes[CONFIG_GUST_BLE_MAX_ATTRIBUTES];

/* What the attribute of the same index points to. */
static struct slot {
	union {
		struct bt_uuid uuid;
		struct bt_uuid_128 widest;
	};
	uint8_t kind;
	union {
		/* It is published if it has attributes. */
		struct bt_gatt_service service;
		struct bt_gatt_chrc declaration;
		struct {
			struct bt_gatt_ccc_managed_user_data host;
			uint8_t offered;
			uint8_t reported[CONFIG_BT_MAX_CONN];
		} configuration;
	};
} slots[CONFIG_GUST_BLE_MAX_ATTRIBUTES];

static const struct bt_uuid_16 types[] = {
	[GUST_BLE_PRIMARY] = BT_UUID_INIT_16(BT_UUID_GATT_PRIMARY_VAL),
	[GUST_BLE_SECONDARY] = BT_UUID_INIT_16(BT_UUID_GATT_SECONDARY_VAL),
	[GUST_BLE_INCLUDE] = BT_UUID_INIT_16(BT_UUID_GATT_INCLUDE_VAL),
	[GUST_BLE_DECLARATION] = BT_UUID_INIT_16(BT_UUID_GATT_CHRC_VAL),
	[GUST_BLE_CONFIGURATION] = BT_UUID_INIT_16(BT_UUID_GATT_CCC_VAL),
};

static bool subscriptions_may_differ;

void ble_subscriptions_changed(void)
{
	subscriptions_may_differ = true;
	ble_signal();
}

static ssize_t configuration_written(struct bt_conn *conn, const struct bt_gatt_attr *attr,
				     uint16_t value)
{
	/* The host stores the value before the script thread can run. */
	ble_subscriptions_changed();
	return sizeof(value);
}

static uint16_t value_permissions(uint8_t properties, uint8_t secure)
{
	uint16_t permissions = 0;

	if (properties & BT_GATT_CHRC_READ) {
		permissions |= secure & BT_GATT_CHRC_READ ? SECURE_READ : BT_GATT_PERM_READ;
	}
	if (properties & WRITES) {
		permissions |= secure & WRITES ? SECURE_WRITE : BT_GATT_PERM_WRITE;
		permissions |= BT_GATT_PERM_PREPARE_WRITE;
	}
	return permissions;
}

int gust_ble_define(uint16_t index, uint8_t kind, const uint8_t *uuid, size_t uuid_size,
		    uint16_t detail)
{
	uint8_t properties = detail;
	uint8_t secure = detail >> 8;

	if (index >= ARRAY_SIZE(slots) || kind >= ARRAY_SIZE(types) ||
	    (kind == GUST_BLE_INCLUDE && detail >= ARRAY_SIZE(slots))) {
		return -EINVAL;
	}

	struct slot *slot = &slots[index];
	struct bt_gatt_attr attr = {.uuid = &types[kind].uuid, .perm = BT_GATT_PERM_READ};

	memset(slot, 0, sizeof(*slot));
	if (!bt_uuid_create(&slot->uuid, uuid, uuid_size)) {
		return -EINVAL;
	}
	switch (kind) {
	case GUST_BLE_INCLUDE:
		attr.read = bt_gatt_attr_read_included;
		attr.user_data = &ble_attributes[detail];
		break;
	case GUST_BLE_DECLARATION:
		if (secure != 0 && !IS_ENABLED(CONFIG_BT_SMP)) {
			return -ENOTSUP;
		}
		slot->declaration.uuid = &slot->uuid;
		slot->declaration.properties = properties;
		attr.read = bt_gatt_attr_read_chrc;
		attr.user_data = &slot->declaration;
		break;
	case GUST_BLE_VALUE:
		attr.uuid = &slot->uuid;
		attr.read = ble_read;
		attr.write = ble_write;
		attr.perm = value_permissions(properties, secure);
		break;
	case GUST_BLE_CONFIGURATION:
		slot->configuration.host.cfg_write = configuration_written;
		slot->configuration.offered =
			(properties & BT_GATT_CHRC_NOTIFY ? BT_GATT_CCC_NOTIFY : 0) |
			(properties & BT_GATT_CHRC_INDICATE ? BT_GATT_CCC_INDICATE : 0);
		attr.read = bt_gatt_attr_read_ccc;
		attr.write = bt_gatt_attr_write_ccc;
		attr.user_data = &slot->configuration.host;
		attr.perm |= secure & UPDATES ? SECURE_WRITE : BT_GATT_PERM_WRITE;
		break;
	default:
		attr.read = bt_gatt_attr_read_service;
		attr.user_data = &slot->uuid;
	}
	slot->kind = kind;
	ble_attributes[index] = attr;
	return 0;
}

static bool is_service(uint16_t index)
{
	return index < ARRAY_SIZE(slots) && slots[index].kind <= GUST_BLE_SECONDARY;
}

int gust_ble_publish(uint16_t first, uint16_t count)
{
	if (!is_service(first) || count == 0 || first + count > ARRAY_SIZE(slots)) {
		return -EINVAL;
	}

	struct bt_gatt_service *service = &slots[first].service;

	service->attrs = &ble_attributes[first];
	service->attr_count = count;

	int result = bt_gatt_service_register(service);

	if (result != 0) {
		service->attr_count = 0;
	} else if (service->attrs[count - 1].handle <= count) {
		/* The host numbers each service after the last, without looking for the end. */
		gust_ble_withdraw(first);
		result = -ENOSPC;
	}
	return result;
}

void gust_ble_withdraw(uint16_t first)
{
	uint16_t count = is_service(first) ? slots[first].service.attr_count : 0;

	if (count > 0) {
		k_sched_lock();
		ble_cancel_request(first, count);
		ble_cancel_sends(first, count);
		/* This may sleep, to store subscriptions, but takes the service off the list first.
		 */
		bt_gatt_service_unregister(&slots[first].service);
		k_sched_unlock();
		memset(&slots[first], 0, count * sizeof(slots[0]));
	}
}

void ble_table_clear(void)
{
	ARRAY_FOR_EACH(slots, index) {
		gust_ble_withdraw(index);
	}
}

static uint8_t subscription(struct bt_conn *conn, uint16_t index)
{
	const struct bt_gatt_attr *attr = &ble_attributes[index];
	struct bt_conn_info info;
	uint8_t value[2];

	/* The host restores a bond's subscriptions by address, before the peer has shown its key.
	 */
	if (attr->perm & SECURE_WRITE &&
	    (bt_conn_get_info(conn, &info) != 0 || info.security.level < BT_SECURITY_L2)) {
		return 0;
	}
	bt_gatt_attr_read_ccc(conn, attr, value, sizeof(value), 0);
	return value[0] & slots[index].configuration.offered;
}

bool ble_take_subscription(struct gust_ble_event *event)
{
	for (uint8_t peer = 0; subscriptions_may_differ && peer < CONFIG_BT_MAX_CONN; peer++) {
		struct bt_conn *conn = ble_connection(peer);

		for (uint16_t index = 0; conn != NULL && index < ARRAY_SIZE(slots); index++) {
			if (slots[index].kind != GUST_BLE_CONFIGURATION) {
				continue;
			}

			uint8_t *reported = &slots[index].configuration.reported[peer];
			uint8_t value = subscription(conn, index);

			if (value != *reported) {
				*reported = value;
				event->kind = GUST_BLE_SUBSCRIPTION;
				event->peer = peer;
				event->attribute = index - 1;
				event->value = value;
				return true;
			}
		}
	}
	subscriptions_may_differ = false;
	return false;
}

void ble_forget_subscriptions(uint8_t peer)
{
	ARRAY_FOR_EACH_PTR(slots, slot)
	{
		if (slot->kind == GUST_BLE_CONFIGURATION) {
			slot->configuration.reported[peer] = 0;
		}
	}
}
