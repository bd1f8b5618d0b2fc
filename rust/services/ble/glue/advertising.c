/* SPDX-License-Identifier: Apache-2.0 */

/* The one legacy advertiser. */

#include <zephyr/bluetooth/bluetooth.h>
#include <zephyr/bluetooth/hci.h>

#include "internal.h"

/* Each structure has a length and a type at least. */
#define MAX_STRUCTURES (BT_GAP_ADV_MAX_ADV_DATA_LEN / 2)

#define LONGEST_INTERVAL_MS 10240

bool ble_is_advertising;

static bool takes_connections;

static size_t split(const uint8_t *bytes, size_t size, struct bt_data into[MAX_STRUCTURES])
{
	size_t count = 0;

	while (count < MAX_STRUCTURES && size > 1 && bytes[0] > 0 && bytes[0] < size) {
		into[count++] = (struct bt_data)BT_DATA(bytes[1], &bytes[2], bytes[0] - 1);
		size -= bytes[0] + 1;
		bytes += bytes[0] + 1;
	}
	return count;
}

static uint32_t interval(uint16_t millis)
{
	return BT_GAP_MS_TO_ADV_INTERVAL(MIN(millis, LONGEST_INTERVAL_MS));
}

int gust_ble_advertise(const uint8_t *data, size_t data_size, const uint8_t *response,
		       size_t response_size, bool is_connectable, uint16_t min_ms, uint16_t max_ms)
{
	struct bt_data ad[MAX_STRUCTURES];
	struct bt_data sd[MAX_STRUCTURES];
	size_t sd_count = split(response, response_size, sd);
	struct bt_le_adv_param parameters = {
		.id = ble_identity,
		.options = (is_connectable ? BT_LE_ADV_OPT_CONN : 0) |
			   (IS_ENABLED(CONFIG_BT_PRIVACY) ? 0 : BT_LE_ADV_OPT_USE_IDENTITY),
		.interval_min = interval(min_ms),
		.interval_max = interval(max_ms),
	};
	int result = gust_ble_stop_advertising();

	if (result != 0) {
		return result;
	}
	/* Set beforehand, since a central may connect before the call returns. */
	takes_connections = is_connectable;
	ble_is_advertising = true;
	result = bt_le_adv_start(&parameters, ad, split(data, data_size, ad),
				 sd_count > 0 ? sd : NULL, sd_count);
	if (result == 0) {
		return 1;
	}
	ble_is_advertising = false;
	return is_connectable && (result == -ENOMEM || result == -ECONNREFUSED) ? 0 : result;
}

int gust_ble_stop_advertising(void)
{
	/* An advertiser that is not the script's is the application's, and is left alone. */
	int result = ble_is_advertising ? bt_le_adv_stop() : 0;

	if (result == 0) {
		ble_is_advertising = false;
	}
	return result;
}

bool ble_advertising_answered(void)
{
	bool is_answered = ble_is_advertising && takes_connections;

	if (is_answered) {
		ble_is_advertising = false;
	}
	return is_answered;
}

int gust_ble_tx_power(int8_t *dbm)
{
	struct net_buf *reply;
	int result = bt_hci_cmd_send_sync(BT_HCI_OP_LE_READ_ADV_CHAN_TX_POWER, NULL, &reply);

	if (result == 0) {
		*dbm = ((struct bt_hci_rp_le_read_chan_tx_power *)reply->data)->tx_power_level;
		net_buf_unref(reply);
	}
	return result;
}
