//! Sockets that never block, and the interface that they use.
//!
//! A socket's owner lists it as a `resource::SOCKET`, and says with
//! [`Net::watch`] what it is waiting for. For as long as any of that holds, each wait of the event
//! loop queues one event for the owner, whose value is the [`Readiness`].

use core::net::{IpAddr, Ipv4Addr, SocketAddr};

use gust_hal::Bytes;
use gust_hal::posix::Result;

/// An open socket.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Socket(pub u8);

/// What a socket speaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Protocol {
    /// TCP.
    Tcp,
    /// UDP.
    Udp,
}

/// A version of IP. A socket has one: an IPv6 socket takes no IPv4 traffic.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    /// IPv4.
    V4,
    /// IPv6.
    V6,
}

impl Family {
    /// IPv6, or else IPv4.
    pub fn new(is_v6: bool) -> Self {
        if is_v6 { Self::V6 } else { Self::V4 }
    }

    /// The family of an address.
    pub fn of(address: IpAddr) -> Self {
        if address.is_ipv4() { Self::V4 } else { Self::V6 }
    }

    /// The address that stands for any of the default interface's.
    pub fn any(self) -> IpAddr {
        match self {
            Self::V4 => [0u8; 4].into(),
            Self::V6 => [0u8; 16].into(),
        }
    }
}

/// What a socket is ready for, as bits. One that has failed or hung up is ready for all that is
/// watched, and the next call on it says why.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Readiness(pub u8);

impl Readiness {
    /// Nothing.
    pub const NONE: Self = Self(0);
    /// There is data, the end of it, or a connection to accept.
    pub const READ: Self = Self(1);
    /// There is room to send, or an attempt to connect has moved on.
    pub const WRITE: Self = Self(2);

    /// Either, both or neither.
    pub fn new(read: bool, write: bool) -> Self {
        Self(u8::from(read) * Self::READ.0 + u8::from(write) * Self::WRITE.0)
    }

    /// Whether this has any bit of `other`.
    pub fn has(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

/// An option of a socket that is on or off.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Switch {
    /// Share the port with other sockets that do, or with connections that have just closed.
    ReuseAddress,
    /// Send small segments at once.
    NoDelay,
    /// Probe a connection that is silent.
    KeepAlive,
    /// Allow datagrams to a broadcast address.
    Broadcast,
}

/// The state of the emulated board's link.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Link {
    /// It works.
    Up,
    /// It has no carrier, which ends every connection.
    Down,
    /// It has a carrier, but loses every packet.
    Silent,
}

/// What DHCP gave the default interface.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lease {
    /// Its address.
    pub address: Ipv4Addr,
    /// The mask of its subnet.
    pub subnet: Ipv4Addr,
    /// Its router.
    pub gateway: Ipv4Addr,
}

/// The network stack. A call that would have to wait fails with
/// [`WouldBlock`](gust_hal::posix::Code::WouldBlock).
pub trait Net {
    /// Whether this build has TLS, which the `tls` service lays over these sockets.
    const HAS_TLS: bool = cfg!(CONFIG_GUST_TLS);

    /// For a stack that, unlike Zephyr's, can send to a peer that has closed its side: whether the
    /// peer has, even if there is still some of its data to read.
    const PEER_HAS_ENDED: Option<fn(Socket) -> bool> = None;

    /// Whether this build can look names up.
    const HAS_RESOLVER: bool = true;

    /// About how many sockets can be open at once.
    const CAPACITY: usize;

    /// Opens a socket, or fails with [`FamilyUnsupported`](gust_hal::posix::Code::FamilyUnsupported).
    fn open(protocol: Protocol, family: Family) -> Result<Socket>;

    /// Closes a socket. What the stack has accepted is still sent, for a limited time.
    /// A number that is no open socket's is ignored.
    fn close(socket: Socket);

    /// Sets what the owner of a socket is waiting for. At first that is nothing.
    fn watch(socket: Socket, wanted: Readiness);

    /// Sets an option.
    fn set(socket: Socket, switch: Switch, on: bool) -> Result;

    /// Binds to an address of this device, or to [`Family::any`]. Port 0 picks a free one.
    fn bind(socket: Socket, address: SocketAddr) -> Result;

    /// What a socket is bound to.
    fn local_address(socket: Socket) -> Result<SocketAddr>;

    /// Starts taking connections. A backlog of 0 is the stack's default.
    fn listen(socket: Socket, backlog: u16) -> Result;

    /// Takes a connection, and gives its socket and its peer.
    fn accept(socket: Socket) -> Result<(Socket, SocketAddr)>;

    /// Starts to connect. Watch for [`Readiness::WRITE`], and then call [`Net::finish_connect`].
    fn connect(socket: Socket, peer: SocketAddr) -> Result;

    /// Succeeds once the connection is made.
    fn finish_connect(socket: Socket) -> Result;

    /// Sends as much of a stream as there is room for, and says how much that was.
    fn send(socket: Socket, bytes: &Bytes) -> Result<usize>;

    /// Takes bytes of a stream, and says how many. 0 is its end.
    fn receive(socket: Socket, into: &Bytes) -> Result<usize>;

    /// Sends a datagram. A group or a link-local address is reached through the default interface.
    fn send_to(socket: Socket, bytes: &Bytes, peer: SocketAddr) -> Result;

    /// The length of the datagram that is next.
    fn datagram_length(socket: Socket) -> Result<usize>;

    /// Takes a datagram, and gives its whole length and sender. What `into` cannot hold is discarded.
    fn receive_from(socket: Socket, into: &Bytes) -> Result<(usize, SocketAddr)>;

    /// Joins or leaves a multicast group on the default interface.
    fn set_membership(socket: Socket, group: IpAddr, is_member: bool) -> Result;

    /// Whether the default interface is up and has an address. When that or an address changes,
    /// each owner of a `resource::INTERFACE` gets an event.
    fn is_up() -> bool;

    /// The address of the default interface. It is link-local only if there is no other.
    fn address(family: Family) -> Option<IpAddr>;

    /// Puts an address in the place of the default interface's one of that family.
    fn set_address(address: IpAddr) -> Result;

    /// Starts DHCPv4, unless it is running.
    fn start_dhcp() -> Result;

    /// The lease, once there is one.
    fn lease() -> Option<Lease>;

    /// Begins or ends an outage. Only for the emulated board.
    fn set_link(state: Link);

    /// How many sockets the stack has in use, for anyone.
    fn sockets_in_use() -> usize;

    /// Starts to look a host name up, and gives the number of that search. When it is over, the owner
    /// of its `resource::LOOKUP` gets an event. After a failure with `TooManyOpen`, each owner of a
    /// `resource::RESOLVER` gets one when there may be room.
    fn start_lookup(name: &str, family: Family) -> Result<u8>;

    /// The result of a search.
    fn lookup_result(search: u8) -> Result<IpAddr>;

    /// Forgets a search, over or not. A number that is no search's is ignored.
    fn end_lookup(search: u8);

    /// Fills `bytes` with values that a peer cannot predict.
    fn random(bytes: &mut [u8]) -> Result;
}
