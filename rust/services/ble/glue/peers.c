/* SPDX-License-Identifier: Apache-2.0 */

/* Connections, and the one notification or indication that each can have under way. */

#include <string.h>
#include <zephyr/bluetooth/hci.h>
#include <zephyr/sys/byteorder.h>

#include "internal.h"

#define NOTIFICATION_HEADER 3
#define RSSI_UNKNOWN        127
#define BUFFER_RETRY        K_MSEC(5)

enum sending {
	IDLE,
	WAITING,
	IN_FLIGHT,
	DELIVERED,
	FAILED,
};

static struct peer {
	/* Held until the script knows that the peer has gone, so its number is not reused sooner.
	 */
	struct bt_conn *conn;
	bool is_announced;
	bool is_gone;
	/* It answered a script's advertisement, and not the application's. */
	bool is_scripts;
	bool is_indication;
	volatile uint8_t sending;
	struct bt_gatt_indicate_params message;
	uint8_t data[MIN(CONFIG_BT_L2CAP_TX_MTU - NOTIFICATION_HEADER, GUST_BLE_MAX_VALUE)];
} peers[CONFIG_BT_MAX_CONN];

static bool has_vacancy;

bool ble_is_connected(const struct bt_conn *conn)
{
	struct bt_conn_info info;

	return bt_conn_get_info(conn, &info) == 0 && info.state == BT_CONN_STATE_CONNECTED;
}

struct bt_conn *ble_connection(uint8_t peer)
{
	bool is_there =
		peer < ARRAY_SIZE(peers) && peers[peer].is_announced && !peers[peer].is_gone;

	return is_there ? peers[peer].conn : NULL;
}

static void adopt(struct bt_conn *conn, bool is_scripts)
{
	struct peer *peer = &peers[bt_conn_index(conn)];

	peer->conn = bt_conn_ref(conn);
	peer->is_gone = false;
	peer->is_scripts = is_scripts;
	ble_signal();
}

static void let_go(struct peer *peer)
{
	struct bt_conn *conn = peer->conn;

	peer->conn = NULL;
	peer->is_announced = false;
	ble_forget_subscriptions(peer - peers);
	bt_conn_unref(conn);
}

static void connected(struct bt_conn *conn, uint8_t error)
{
	struct bt_conn_info info;

	if (error != 0 || bt_conn_get_info(conn, &info) != 0 || info.type != BT_CONN_TYPE_LE) {
		return;
	}
	peers[bt_conn_index(conn)].sending = IDLE;
	ble_forget_long_write(bt_conn_index(conn));
	if (ble_is_started && peers[bt_conn_index(conn)].conn == NULL) {
		adopt(conn, info.role == BT_CONN_ROLE_PERIPHERAL && ble_advertising_answered());
	}
}

static void disconnected(struct bt_conn *conn, uint8_t reason)
{
	struct peer *peer = &peers[bt_conn_index(conn)];

	if (peer->conn == conn) {
		peer->is_gone = true;
		ble_signal();
	}
}

static void recycled(void)
{
	has_vacancy = true;
	ble_signal();
}

#ifdef CONFIG_BT_SMP
static void security_changed(struct bt_conn *conn, bt_security_t level, enum bt_security_err error)
{
	ble_subscriptions_changed();
}
#endif

BT_CONN_CB_DEFINE(gust_connections) = {
	.connected = connected,
	.disconnected = disconnected,
	.recycled = recycled,
#ifdef CONFIG_BT_SMP
	.security_changed = security_changed,
#endif
};

static void adopt_if_connected(struct bt_conn *conn, void *unused)
{
	if (ble_is_connected(conn)) {
		adopt(conn, false);
	}
}

void ble_peers_start(void)
{
	bt_conn_foreach(BT_CONN_TYPE_LE, adopt_if_connected, NULL);
}

void ble_peers_stop(void)
{
	ARRAY_FOR_EACH_PTR(peers, peer)
	{
		if (peer->conn != NULL) {
			if (peer->is_scripts) {
				bt_conn_disconnect(peer->conn, BT_HCI_ERR_REMOTE_USER_TERM_CONN);
			}
			let_go(peer);
		}
	}
}

bool ble_has_peers(void)
{
	ARRAY_FOR_EACH_PTR(peers, peer)
	{
		if (peer->conn != NULL) {
			return true;
		}
	}
	return false;
}

bool ble_take_arrival(struct gust_ble_event *event, uint8_t *data)
{
	ARRAY_FOR_EACH_PTR(peers, peer)
	{
		if (peer->conn != NULL && !peer->is_announced) {
			peer->is_announced = true;
			event->kind = GUST_BLE_CONNECTED;
			event->peer = peer - peers;
			event->length = BT_ADDR_SIZE;
			ble_copy_address(data, bt_conn_get_dst(peer->conn));
			/* A bonded peer brings its subscriptions with it. */
			ble_subscriptions_changed();
			return true;
		}
	}
	return false;
}

bool ble_take_departure(struct gust_ble_event *event)
{
	ARRAY_FOR_EACH_PTR(peers, peer)
	{
		if (peer->conn == NULL || !peer->is_gone) {
			continue;
		}
		if (!ble_take_sent(peer - peers, event)) {
			event->kind = GUST_BLE_DISCONNECTED;
			event->peer = peer - peers;
			let_go(peer);
		}
		return true;
	}
	if (has_vacancy) {
		has_vacancy = false;
		event->kind = GUST_BLE_VACANCY;
		return true;
	}
	return false;
}

static void finish(struct peer *peer, bool is_delivered)
{
	peer->sending = is_delivered ? DELIVERED : FAILED;
	ble_signal();
}

static void notified(struct bt_conn *conn, void *peer)
{
	finish(peer, true);
}

static void indicated(struct bt_conn *conn, struct bt_gatt_indicate_params *message, uint8_t error)
{
	finish(CONTAINER_OF(message, struct peer, message), error == 0);
}

static int transmit(struct peer *peer)
{
	struct bt_gatt_notify_params notification = {
		.attr = peer->message.attr,
		.data = peer->data,
		.len = peer->message.len,
		.func = notified,
		.user_data = peer,
	};

	return peer->is_indication ? bt_gatt_indicate(peer->conn, &peer->message)
				   : bt_gatt_notify_cb(peer->conn, &notification);
}

/* On the system's work queue, which is the one place where the host never waits for a buffer. */
static void send_waiting(struct k_work *work)
{
	ARRAY_FOR_EACH_PTR(peers, peer)
	{
		if (peer->sending != WAITING) {
			continue;
		}
		peer->sending = IN_FLIGHT;

		int result = peer->conn != NULL ? transmit(peer) : -ENOTCONN;

		if (result == -ENOMEM) {
			peer->sending = WAITING;
			k_work_schedule(k_work_delayable_from_work(work), BUFFER_RETRY);
		} else if (result != 0) {
			finish(peer, false);
		}
	}
}

static K_WORK_DELAYABLE_DEFINE(sender, send_waiting);

bool gust_ble_send(uint8_t number, uint16_t attribute, bool is_indication, const uint8_t *data,
		   size_t size)
{
	uint16_t mtu = gust_ble_mtu(number);

	if (mtu == 0 || attribute >= ARRAY_SIZE(ble_attributes) || peers[number].sending != IDLE) {
		return false;
	}

	struct peer *peer = &peers[number];

	peer->is_indication = is_indication;
	peer->message = (struct bt_gatt_indicate_params){
		.attr = &ble_attributes[attribute],
		.func = indicated,
		.data = peer->data,
		.len = MIN(MIN(size, sizeof(peer->data)), mtu - NOTIFICATION_HEADER),
	};
	memcpy(peer->data, data, peer->message.len);
	compiler_barrier();
	peer->sending = WAITING;
	k_work_reschedule(&sender, K_NO_WAIT);
	return true;
}

void ble_cancel_sends(uint16_t first, uint16_t count)
{
	ARRAY_FOR_EACH_PTR(peers, peer)
	{
		if (peer->sending == WAITING &&
		    IN_RANGE(peer->message.attr - ble_attributes, first, first + count - 1)) {
			finish(peer, false);
		}
	}
}

bool ble_take_sent(uint8_t number, struct gust_ble_event *event)
{
	struct peer *peer = &peers[number];

	if (peer->sending < DELIVERED) {
		return false;
	}
	event->kind = GUST_BLE_SENT;
	event->peer = number;
	event->value = peer->sending == DELIVERED;
	peer->sending = IDLE;
	return true;
}

uint16_t gust_ble_mtu(uint8_t peer)
{
	struct bt_conn *conn = ble_connection(peer);

	return conn != NULL ? bt_gatt_get_mtu(conn) : 0;
}

int gust_ble_rssi(uint8_t peer, int8_t *dbm)
{
	struct bt_conn *conn = ble_connection(peer);
	struct net_buf *command, *reply;
	uint16_t handle;

	if (conn == NULL || bt_hci_get_conn_handle(conn, &handle) != 0) {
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

void gust_ble_disconnect(uint8_t peer)
{
	struct bt_conn *conn = ble_connection(peer);

	if (conn != NULL) {
		bt_conn_disconnect(conn, BT_HCI_ERR_REMOTE_USER_TERM_CONN);
	}
}
