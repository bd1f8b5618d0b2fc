//! What scripts call, and what calls them back.

/// Calls the platform's host, or the emulated one on a board that has no controller.
macro_rules! radio {
    ($method:ident($($argument:expr),*)) => {{
        use $crate::ble::driver::Ble;
        match () {
            #[cfg(CONFIG_GUST_EMULATED_BOARD)]
            () if !H::Ble::has_controller() => {
                $crate::ble::api::emulated::Emulated::<H>::$method($($argument),*)
            }
            () => H::Ble::$method($($argument),*),
        }
    }};
}

pub mod bleno;
#[cfg(CONFIG_GUST_EMULATED_BOARD)]
pub mod centrals;
mod classes;
mod describe;
#[cfg(CONFIG_GUST_EMULATED_BOARD)]
mod emulated;
mod peers;
#[cfg(CONFIG_GUST_BLE_PERIPHERAL_API)]
pub mod peripheral;
mod requests;
mod stack;
mod values;

use core::cell::{Cell, RefCell};

use super::driver::{self, Identity, NOTIFY_QUEUE};
use super::model::address::Address;
use super::model::advertising::Advertiser;
use super::model::outbox::Outbox;
use super::model::subscriptions::Subscriptions;
use super::model::table::Table;
use crate::Host;
use values::Stored;

/// The connections of the emulated host.
const EMULATED_PEERS: usize = if cfg!(CONFIG_GUST_EMULATED_BOARD) { 4 } else { 0 };
const PEERS: usize = if driver::PEERS > EMULATED_PEERS { driver::PEERS } else { EMULATED_PEERS };

/// Which module's conventions an object follows.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Dialect {
    Bleno,
    Peripheral,
}

/// A script's characteristic or descriptor.
#[derive(Clone)]
struct Owner<V> {
    object: V,
    dialect: Dialect,
}

#[derive(Clone, Copy)]
struct Peer {
    number: u8,
    address: Address,
}

/// Some peers, with the newest last.
type Peers = heapless::Vec<Peer, PEERS>;

/// What both modules share for one run.
pub struct Stack<H: Host> {
    /// What `netconfig.setBleAddress` was given.
    pub wanted_address: Cell<Option<Address>>,
    power: Cell<stack::Power>,
    /// Set once the radio has started.
    identity: Cell<Option<Identity>>,
    /// The modules, in the order in which they were required.
    modules: Cell<[Option<Dialect>; 2]>,
    advertiser: RefCell<Advertiser>,
    table: RefCell<Table<Stored<H::Value>>>,
    peers: RefCell<Peers>,
    subscriptions: RefCell<Subscriptions<Owner<H::Value>>>,
    outbox: RefCell<Outbox<Stored<H::Value>, PEERS, NOTIFY_QUEUE>>,
    is_reporting_loss: Cell<bool>,
    #[cfg(CONFIG_GUST_EMULATED_BOARD)]
    emulated: RefCell<emulated::State<H::Value>>,
}

impl<H: Host> Default for Stack<H> {
    #[inline(always)]
    fn default() -> Self {
        Self {
            wanted_address: Default::default(),
            power: Default::default(),
            identity: Default::default(),
            modules: Default::default(),
            advertiser: Default::default(),
            table: Default::default(),
            peers: Default::default(),
            subscriptions: Default::default(),
            outbox: Default::default(),
            is_reporting_loss: Default::default(),
            #[cfg(CONFIG_GUST_EMULATED_BOARD)]
            emulated: Default::default(),
        }
    }
}

impl<H: Host> Stack<H> {
    /// Lets go of every JavaScript value.
    pub fn clear(&self) {
        self.table.take();
        self.subscriptions.take();
        self.outbox.take();
        #[cfg(CONFIG_GUST_EMULATED_BOARD)]
        self.emulated.take();
    }
}

#[inline(always)]
fn state<H: Host>() -> &'static Stack<H> {
    &H::runtime().services.ble.stack
}
