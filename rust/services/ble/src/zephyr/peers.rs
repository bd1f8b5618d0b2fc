//! Connections, and the one notification or indication that each can have under way.
//!
//! A peer's number is the index of its connection object.

use core::ffi::c_void;
use core::ptr;

use gust_hal::Bytes;
use gust_services::ble::driver::PEERS;
use gust_services::ble::model::access::Properties;
use gust_services::ble::model::exchange::MAX_VALUE;
use gust_services::ble::model::links::{Links, NOTIFICATION_HEADER};
use gust_services::ble::model::load;
use gust_services::ble::model::subscriptions::Target;

use super::host::{Static, reversed, with_links, without_switching};
use super::table;
use crate::sys;

/// A connection that the host has lent to a callback, or that [`Peer::connection`] holds.
pub type Connection = *mut sys::bt_conn;

const ROOM: usize = zephyr::kconfig::CONFIG_BT_L2CAP_TX_MTU as usize - NOTIFICATION_HEADER as usize;
const NO_BUFFER: i32 = -12;

struct Peer {
    /// Held until the script knows that the peer has gone, so its number is not reused sooner.
    connection: Connection,
    /// These three are the script thread's while the link is idle, and otherwise the host's.
    is_indication: bool,
    message: sys::bt_gatt_indicate_params,
    data: [u8; if ROOM < MAX_VALUE { ROOM } else { MAX_VALUE }],
}

static ALL: Static<[Peer; PEERS]> = Static::zeroed();

pub fn number_of(connection: Connection) -> u8 {
    // SAFETY: the connection is valid, as its type says.
    unsafe { sys::bt_conn_index(connection) }
}

/// What the host knows of a connection, if it is one of LE.
#[inline(never)]
pub fn info_of(connection: Connection) -> Option<sys::bt_conn_info> {
    let mut info = sys::bt_conn_info::default();
    // SAFETY: the connection is valid, and this only fills `info`.
    let is_known = unsafe { sys::bt_conn_get_info(connection, &mut info) } == 0;
    (is_known && info.type_ == sys::BT_CONN_TYPE_LE).then_some(info)
}

pub fn is_connected(connection: Connection) -> bool {
    info_of(connection).is_some_and(|info| info.state == sys::BT_CONN_STATE_CONNECTED)
}

/// The connection that is held for a peer.
#[inline(never)]
pub fn held(peer: u8) -> Option<Connection> {
    // SAFETY: one word is read, which is valid as zeros.
    Some(unsafe { (*ALL.at(peer)?).connection }).filter(|connection| !connection.is_null())
}

/// Likewise, if the script has been told of that peer and it is still there.
#[inline(never)]
pub fn present(peer: u8) -> Option<Connection> {
    held(peer).filter(|_| with_links(|links| links.is_present(peer)))
}

pub fn mtu(peer: u8) -> u16 {
    // SAFETY: the connection is held, and this does not sleep.
    without_switching(|| present(peer).map_or(0, |it| unsafe { sys::bt_gatt_get_mtu(it) }))
}

pub fn disconnect(connection: Connection) {
    // SAFETY: the connection is valid.
    unsafe { sys::bt_conn_disconnect(connection, sys::BT_HCI_ERR_REMOTE_USER_TERM_CONN as u8) };
}

#[inline(never)]
fn adopt(connection: Connection, may_be_scripts: bool) {
    let number = number_of(connection);
    let Some(peer) = ALL.at(number) else { return };
    // SAFETY: a connection of LE has an address. No other thread runs meanwhile.
    unsafe {
        let address = reversed((*sys::bt_conn_get_dst(connection)).a.val);
        if with_links(|links| links.adopt(number, address, may_be_scripts)) {
            (*peer).connection = sys::bt_conn_ref(connection);
        }
    }
}

/// Lists the connections that were there before the script.
pub fn adopt_all() {
    extern "C" fn visit(connection: Connection, _: *mut c_void) {
        if is_connected(connection) {
            adopt(connection, false);
        }
    }
    // SAFETY: it lends each connection to `visit`.
    unsafe { sys::bt_conn_foreach(sys::BT_CONN_TYPE_LE, Some(visit), ptr::null_mut()) };
}

/// Gives a connection back to the host.
#[inline(never)]
pub fn let_go(number: u8, should_disconnect: bool) {
    if let (Some(peer), Some(connection)) = (ALL.at(number), held(number)) {
        if should_disconnect {
            disconnect(connection);
        }
        // SAFETY: this is the reference that `adopt` took, and it is forgotten first.
        unsafe {
            (*peer).connection = ptr::null_mut();
            sys::bt_conn_unref(connection);
        }
    }
}

pub fn release_all() {
    (0..PEERS as u8).for_each(|peer| let_go(peer, with_links(|links| links.release(peer))));
}

#[unsafe(no_mangle)]
extern "C" fn gust_rust_ble_connected(connection: Connection, error: u8) {
    if let (0, Some(info)) = (error, info_of(connection)) {
        with_links(|links| links.reset(number_of(connection)));
        adopt(connection, info.role == sys::BT_CONN_ROLE_PERIPHERAL as u8);
    }
}

#[unsafe(no_mangle)]
extern "C" fn gust_rust_ble_disconnected(connection: Connection, _reason: u8) {
    let peer = number_of(connection);
    if held(peer) == Some(connection) {
        with_links(|links| links.disconnected(peer));
    }
}

#[unsafe(no_mangle)]
extern "C" fn gust_rust_ble_recycled() {
    with_links(Links::vacated);
}

#[unsafe(no_mangle)]
pub extern "C" fn gust_rust_ble_subscriptions_changed() {
    with_links(Links::subscriptions_changed);
}

#[inline(never)]
fn finish(peer: u8, is_delivered: bool) {
    with_links(|links| links.finish_send(peer, is_delivered));
}

extern "C" fn notified(_: Connection, peer: *mut c_void) {
    finish(peer.addr() as u8, true);
}

extern "C" fn indicated(_: Connection, message: *mut sys::bt_gatt_indicate_params, error: u8) {
    finish(((message.addr() - ALL.get().addr()) / size_of::<Peer>()) as u8, error == 0);
}

pub fn send(Target { peer: number, attribute, mode }: Target, data: &Bytes) -> bool {
    let room = mtu(number).checked_sub(NOTIFICATION_HEADER);
    let (Some(room), Some(peer), Some(attr)) = (room, ALL.at(number), table::row(attribute)) else {
        return false;
    };
    let is_queued = with_links(|links| {
        links.queue_send(number, attribute).then(|| {
            // SAFETY: the link was idle, and the host's threads have not run since.
            let peer = unsafe { &mut *peer };
            let len = load(data, &mut peer.data).len().min(room.into()) as u16;
            let data = peer.data.as_ptr().cast();
            peer.is_indication = mode == Properties::INDICATE;
            peer.message = sys::bt_gatt_indicate_params {
                attr,
                func: Some(indicated),
                data,
                len,
                ..Default::default()
            };
        })
    });
    // SAFETY: may be called from any thread.
    is_queued.inspect(|()| unsafe { sys::gust_ble_send_soon() }).is_some()
}

/// Sends what is waiting, and says whether to try again. This runs on the system's work queue, which
/// is the one place where the host never waits for a buffer.
#[unsafe(no_mangle)]
extern "C" fn gust_rust_ble_send_waiting() -> bool {
    let mut is_short_of_buffers = false;
    for number in 0..PEERS as u8 {
        let attribute = with_links(|links| links.begin_send(number));
        let (Some(attribute), Some(peer)) = (attribute, ALL.at(number)) else { continue };
        // SAFETY: the connection is held, and the message stays as it is until it is finished.
        let result = held(number).map(|connection| unsafe {
            let message = &raw mut (*peer).message;
            if (*peer).is_indication {
                return sys::bt_gatt_indicate(connection, message);
            }
            let mut notification = sys::bt_gatt_notify_params {
                attr: (*message).attr,
                data: (*message).data,
                len: (*message).len,
                func: Some(notified),
                user_data: ptr::without_provenance_mut(number.into()),
                ..Default::default()
            };
            sys::bt_gatt_notify_cb(connection, &mut notification)
        });
        match result {
            Some(0) => {}
            Some(NO_BUFFER) => {
                with_links(|links| links.postpone_send(number, attribute));
                is_short_of_buffers = true;
            }
            _ => finish(number, false),
        }
    }
    is_short_of_buffers
}
