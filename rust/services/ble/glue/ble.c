/* SPDX-License-Identifier: Apache-2.0 */

#include <zephyr/settings/settings.h>

#include "ble.h"
#include "fs/glue/fs.h"
#include "zephyr_private.h"

/* How long to wait for an application that is enabling the host itself. */
#define READY_TRIES 200
#define READY_PAUSE K_MSEC(10)

#define BUFFER_RETRY K_MSEC(5)
#define RSSI_UNKNOWN 127

const char gust_ble_name[] = CONFIG_BT_DEVICE_NAME;

bool gust_ble_has_controller(void)
{
	return device_is_ready(DEVICE_DT_GET(DT_CHOSEN(zephyr_bt_hci)));
}

/* The host is never disabled again, since the application may be using it too. */
int gust_ble_enable(void)
{
	/* After a failure, bt_enable() only says that it has been called before. */
	static int failure;

	if (bt_is_ready() || failure != 0) {
		return failure;
	}
	if (IS_ENABLED(CONFIG_GUST_BLE_BONDS) && gust_volume_mount() != 0) {
		return -EROFS;
	}

	int result = bt_enable(NULL);

	if (result == -EALREADY) {
		for (int i = 0; i < READY_TRIES && !bt_is_ready(); i++) {
			k_sleep(READY_PAUSE);
		}
	} else if (result != 0) {
		failure = result;
		return failure;
	}
	if (IS_ENABLED(CONFIG_BT_SETTINGS) && !bt_is_ready()) {
		settings_load_subtree("bt");
	}
	return bt_is_ready() ? 0 : -EAGAIN;
}

#ifdef CONFIG_BT_SMP
static void security_changed(struct bt_conn *conn, bt_security_t level, enum bt_security_err error)
{
	gust_rust_ble_subscriptions_changed();
}
#endif

BT_CONN_CB_DEFINE(gust_connections) = {
	.connected = gust_rust_ble_connected,
	.disconnected = gust_rust_ble_disconnected,
	.recycled = gust_rust_ble_recycled,
#ifdef CONFIG_BT_SMP
	.security_changed = security_changed,
#endif
};

void __wrap_bt_conn_set_state(struct bt_conn *conn, uint8_t state)
{
	__real_bt_conn_set_state(conn, state);
	gust_rust_ble_state_changed(conn);
}

K_SEM_DEFINE(gust_ble_settled, 0, 1);

void gust_ble_await_settled(uint32_t millis)
{
	k_sem_reset(&gust_ble_settled);
	k_sem_take(&gust_ble_settled, K_MSEC(millis));
}

static void send_waiting(struct k_work *work)
{
	if (gust_rust_ble_send_waiting()) {
		k_work_schedule(k_work_delayable_from_work(work), BUFFER_RETRY);
	}
}

static K_WORK_DELAYABLE_DEFINE(sender, send_waiting);

void gust_ble_send_soon(void)
{
	k_work_reschedule(&sender, K_NO_WAIT);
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

int gust_ble_rssi(struct bt_conn *conn, int8_t *dbm)
{
	struct net_buf *command, *reply;
	uint16_t handle;

	if (bt_hci_get_conn_handle(conn, &handle) != 0) {
		return -ENOTCONN;
	}
	command = bt_hci_cmd_alloc(K_FOREVER);
	net_buf_add_le16(command, handle);

	int result = bt_hci_cmd_send_sync(BT_HCI_OP_READ_RSSI, command, &reply);

	if (result != 0) {
		return result;
	}
	*dbm = ((struct bt_hci_rp_read_rssi *)reply->data)->rssi;
	net_buf_unref(reply);
	return *dbm == RSSI_UNKNOWN ? -EAGAIN : 0;
}
