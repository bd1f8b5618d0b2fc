//! A Bluetooth LE peripheral: one advertiser, a table of attributes, and its peers.
//!
//! The caller lays the table out and holds every value. An attribute is known by its index in the
//! table, and a peer by a small number that is reused only after its [`EventKind::Disconnected`].
//!
//! `glue/ble.h` and the files of `js/` number the kinds below in the same way.

use gust_hal::limits::setting;
use gust_hal::{Bytes, Errno, Result};

/// The attributes that the table has room for.
pub const ATTRIBUTES: usize = setting(option_env!("CONFIG_GUST_BLE_MAX_ATTRIBUTES"), 96);

/// Notifications that can wait for each peer.
pub const NOTIFY_QUEUE: usize = setting(option_env!("CONFIG_GUST_BLE_NOTIFY_QUEUE_SIZE"), 32);

/// The longest value of an attribute.
pub const MAX_VALUE: usize = 512;

/// What [`Ble::start`] gives if bonds are to be kept, and there is nowhere to keep them.
pub const NO_STORAGE: Errno = Errno(30);

/// A device address, with the most significant byte first.
pub type Address = [u8; 6];

/// This device, as its peers know it.
pub struct Identity {
    /// Its address.
    pub address: Address,
    /// Whether that is static random, and not public.
    pub is_random: bool,
}

/// What to advertise, and how.
pub struct Advertisement<'a> {
    /// Whole advertising structures, of at most 31 bytes in all.
    pub data: &'a Bytes,
    /// The scan response, likewise.
    pub response: &'a Bytes,
    /// Whether a central may connect, which ends the advertisement.
    pub is_connectable: bool,
    /// The shortest and the longest interval, in milliseconds.
    pub interval: (u16, u16),
}

/// One row of the table.
pub struct Attribute<'a> {
    /// From 0: a primary service, a secondary one, an include, a characteristic's declaration, a
    /// value or descriptor, and the client configuration that directly follows a value.
    pub kind: u8,
    /// Of the service, characteristic or descriptor: 2 or 16 bytes, least significant first.
    pub uuid: &'a Bytes,
    /// For an include, the index of the service. Otherwise GATT's property bits, with those that
    /// need an encrypted link again in the high byte.
    pub detail: u16,
}

/// What an [`Event`] tells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EventKind {
    /// The data is the peer's address.
    Connected,
    /// The peer has gone, and its subscriptions with it.
    Disconnected,
    /// A request that awaits [`Ble::answer`]. The value is the offset.
    Read,
    /// Likewise, with data.
    Write,
    /// A write that needs no answer.
    Command,
    /// The value is what the peer now wants: 1 for notifications, and 2 for indications.
    Subscription,
    /// [`Ble::send`] has finished. The value is 1 if it succeeded.
    Sent,
    /// A connection slot has become free.
    Vacancy,
    /// A request waited too long, and was refused.
    Expired,
}

/// News from the stack. Fields that its kind has no use for are 0.
pub struct Event {
    /// An [`EventKind`].
    pub kind: u8,
    /// Whom it is about.
    pub peer: u8,
    /// The index of a value or descriptor.
    pub attribute: u16,
    /// As the kind says.
    pub value: u16,
    /// How many bytes of data came with it.
    pub length: usize,
    /// Names a request.
    pub request: u32,
}

/// The Bluetooth host. Its news is an event for `resource::BLUETOOTH`.
///
/// The provided methods are those of a platform that has none.
pub trait Ble {
    /// Whether there is a controller to start.
    fn has_controller() -> bool {
        false
    }

    /// The name in the GAP service.
    fn name() -> &'static str {
        "Gust"
    }

    /// Makes the host ready, with this static random address if the build fixes none.
    fn start(_address: Option<Address>) -> Result<Identity> {
        Err(Errno::NO_DEVICE)
    }

    /// Empties the table, stops advertising, and drops the peers that came by it.
    fn stop() {}

    /// Whether a peer is there, or could connect.
    fn is_reachable() -> bool {
        false
    }

    /// Takes one event, and its data. If there may be more, the mailbox is notified again.
    fn next_event(_data: &mut [u8; MAX_VALUE]) -> Option<Event> {
        None
    }

    /// Replaces the advertisement. Gives `false` if it needs an [`EventKind::Vacancy`] first.
    fn advertise(_advertisement: &Advertisement) -> Result<bool> {
        Err(Errno::NO_DEVICE)
    }

    /// Ends the advertisement, if there is one.
    fn stop_advertising() -> Result {
        Ok(())
    }

    /// The power of advertisements, in dBm.
    fn tx_power() -> Result<i8> {
        Err(Errno::NO_DEVICE)
    }

    /// Fills in a row that is not published. [`Errno::UNSUPPORTED`] if it needs pairing in vain.
    fn define(_index: u16, _attribute: &Attribute) -> Result {
        Err(Errno::NO_DEVICE)
    }

    /// Shows peers the rows of one service.
    fn publish(_first: u16, _count: u16) -> Result {
        Err(Errno::NO_DEVICE)
    }

    /// Takes that service away, and refuses a request for it that is still waiting.
    fn withdraw(_first: u16) {}

    /// Answers with an ATT error, or with 0 and a read's data. Gives `false` if it is too late.
    fn answer(_request: u32, _error: u8, _data: &Bytes) -> bool {
        false
    }

    /// Starts to send as much of a value as fits, without waiting. A peer takes one at a time.
    fn send(_peer: u8, _attribute: u16, _is_indication: bool, _data: &Bytes) -> bool {
        false
    }

    /// The peer's MTU, or 0 if it has gone.
    fn mtu(_peer: u8) -> u16 {
        0
    }

    /// How strongly the peer is heard, in dBm.
    fn rssi(_peer: u8) -> Result<i8> {
        Err(Errno::NO_DEVICE)
    }

    /// Starts to drop a peer.
    fn disconnect(_peer: u8) {}
}
