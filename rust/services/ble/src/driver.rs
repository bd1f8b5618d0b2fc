//! A Bluetooth LE host: one advertiser, a table of attributes, and its peers.
//!
//! The caller lays the table out and holds every value. Each host keeps its peers in a
//! [`Links`](super::model::links::Links), whose events it passes on.

use core::ops::Range;

use gust_hal::limits::setting;
use gust_hal::{Bytes, Errno, Result};

use super::model::access::AttError;
use super::model::address::Address;
use super::model::advertising::Advertisement;
use super::model::exchange::MAX_VALUE;
use super::model::links::Event;
use super::model::subscriptions::Target;
use super::model::table::Attribute;

/// The attributes that the table has room for.
pub const ATTRIBUTES: usize = setting(option_env!("CONFIG_GUST_BLE_MAX_ATTRIBUTES"), 96);

/// Notifications that can wait for each peer.
pub const NOTIFY_QUEUE: usize = setting(option_env!("CONFIG_GUST_BLE_NOTIFY_QUEUE_SIZE"), 32);

/// The connections that the platform's host has room for.
pub const PEERS: usize = setting(option_env!("CONFIG_GUST_BLE_PEERS"), 1);

/// What [`Ble::start`] gives if bonds are to be kept, and there is nowhere to keep them.
pub const NO_STORAGE: Errno = Errno(30);

/// This device, as its peers know it.
#[derive(Clone, Copy)]
pub struct Identity {
    /// Its address.
    pub address: Address,
    /// Whether that is static random, and not public.
    pub is_random: bool,
}

/// The Bluetooth host. Its news is an event for the service's resource.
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

    /// Takes one event, and a write's data. If there may be more, the mailbox is notified again.
    fn next_event(_data: &mut [u8; MAX_VALUE]) -> Option<Event> {
        None
    }

    /// Replaces the advertisement. Gives `false` if it needs an [`Event::Vacancy`] first.
    fn advertise(_advertisement: &Advertisement) -> Result<bool> {
        Err(Errno::NO_DEVICE)
    }

    /// Ends the advertisement, if there is one.
    fn stop_advertising() -> Result {
        Ok(())
    }

    /// The power of advertisements, in dBm.
    fn tx_power() -> Option<i8> {
        None
    }

    /// Fills in a row that is not published. [`Errno::UNSUPPORTED`] if it needs pairing in vain.
    fn define(_index: u16, _attribute: &Attribute) -> Result {
        Err(Errno::NO_DEVICE)
    }

    /// Shows peers the rows of one service.
    fn publish(_rows: Range<u16>) -> Result {
        Err(Errno::NO_DEVICE)
    }

    /// Takes that service away, and refuses a request for it that is still waiting.
    fn withdraw(_rows: Range<u16>) {}

    /// Answers a request, with a read's data. Gives `false` if it is too late.
    fn answer(_id: u32, _answer: core::result::Result<&Bytes, AttError>) -> bool {
        false
    }

    /// Starts to send as much of a value as fits, without waiting. A peer takes one at a time.
    fn send(_target: Target, _data: &Bytes) -> bool {
        false
    }

    /// The peer's MTU, or 0 if it has gone.
    fn mtu(_peer: u8) -> u16 {
        0
    }

    /// How strongly the peer is heard, in dBm.
    fn rssi(_peer: u8) -> Option<i8> {
        None
    }

    /// Starts to drop a peer.
    fn disconnect(_peer: u8) {}
}
