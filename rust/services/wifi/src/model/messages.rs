//! What passes between the link, a script and a driver.

use gust_hal::posix::Code;
use gust_hal::{Errno, Micros};

use super::{Mac, Network, Sighting, Signal, Ssid};

/// How to join a network.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Plan {
    /// Which.
    pub network: Network,
    /// Its security is only a guess, which a scan is to correct.
    pub finds_security: bool,
    /// It is to be saved, once it has been joined.
    pub saves: bool,
    /// It is to be joined again whenever it is lost.
    pub rejoins: bool,
    /// In milliseconds, from when the request's turn comes.
    pub timeout: u32,
}

/// An access point of the device's own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Point {
    /// What stations see.
    pub network: Network,
    /// The device's address there, in a /24.
    pub address: [u8; 4],
    /// It outlasts the script.
    pub is_kept: bool,
}

impl Point {
    /// The first address that stations are given. The device's own is well clear of those.
    pub fn pool(&self) -> [u8; 4] {
        let [a, b, c, host] = self.address;
        [a, b, c, if host < 100 { 100 } else { 10 }]
    }
}

/// What a script asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Request {
    Scan,
    Connect(Plan),
    /// A `Connect` that a later `Disconnect` has overtaken.
    Canceled,
    Disconnect,
    Measure,
    Forget,
    StartPoint(Point),
    StopPoint,
}

/// Why a request or an attempt failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Failure {
    WrongPassword,
    NeedsPassword,
    /// There is a password, and so the network that is open must be another of that name.
    IsOpen,
    NotFound,
    TimedOut,
    /// The network was joined, but gave no lease.
    NoAddress,
    /// The driver did not say why.
    Refused,
    UnsupportedSecurity,
    Canceled,
    NotConnected,
    /// The radio can be a station or an access point, and is the latter.
    PointIsOn,
    TooManyRequests,
    NoNetworkKnown,
    Driver(Errno),
    Storage(Code),
}

/// How a request or a command ended.
pub type Outcome = Result<(), Failure>;

/// What a script hears without asking.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum News {
    Connected(Ssid),
    Disconnected {
        ssid: Ssid,
        was_lost: bool,
    },
    /// Attempt number `attempt` will start in `delay` ms. The one before ended in `failure`.
    Rejoining {
        ssid: Ssid,
        attempt: u32,
        delay: u32,
        failure: Option<Failure>,
    },
    StationJoined(Mac),
    StationLeft(Mac),
}

/// What the platform is to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command {
    /// Start a scan.
    Scan,
    /// Start to join.
    Join(Network),
    /// Report [`Report::Addressed`] if the station has an address, and otherwise start DHCP.
    Address,
    /// Report [`Report::Measured`] before returning.
    Measure,
    /// Give up the lease, and have the driver leave the network or stop trying.
    Leave,
    /// Replace what is saved, unless it is the same: a script may ask for this at each boot.
    Store(Option<Network>),
    /// Start the access point, with its address. If the call fails, it leaves neither.
    Open(Point),
    /// Start its DHCP server, which leases the addresses from this one on.
    Serve([u8; 4]),
    /// Undo both.
    Close,
}

/// What the link needs next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// Carry this out, and say how it [returned](super::Link::returned).
    Do(Command),
    /// Nothing until then, or until something changes.
    Wait(Option<Micros>),
}

/// What a driver says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Report {
    Found(Sighting),
    Scanned(Outcome),
    Joined(Outcome),
    Addressed,
    Measured(Signal),
    Left,
    InterfaceDown,
    Opened(Outcome),
    StationJoined(Mac),
    StationLeft(Mac),
}
