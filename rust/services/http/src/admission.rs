//! Which connections a server keeps. Those that ask for nothing make way for those that do.

use gust_core::classes::elements;
use gust_engine::Result;

use super::connection::{self, Connection, WEIGHT};
use super::server::Limit;
use crate::Host;
use crate::net::server::{self, Server};
use crate::sockets::record::{Field, Record};

/// A server's connections, in the order in which they began to wait for their latest request.
pub const CONNECTIONS: Field = server::FIRST_FREE;
/// How long a connection may be idle before it counts against its server's share of those.
pub const GRACE: u32 = 1000;
/// About what the two strings of a header take of the script heap, besides their text.
pub const HEADER_WEIGHT: usize = 32;

/// Takes a connection from a listener. If its server is full, the one that has waited longest for a
/// request goes instead, and the listener is still ready in the next round.
pub fn accept<H: Host>(listener: &Record<H>) -> Result {
    let server = Server(listener.child(server::SERVER));
    if server.connections() >= Limit::Connections.of(&server)? {
        for connection in elements(&server.get(CONNECTIONS)) {
            let connection = Connection::<H>(Record(connection));
            if !connection.is_busy() {
                return connection.link().abort();
            }
        }
    }
    server::accept(listener, connection::handle::<H>)
}

/// Closes an idle connection if more than a third of those that its server may have are idle.
pub fn trim<H: Host>(connection: &Connection<H>) -> Result {
    let (server, mut idle) = (connection.server(), 0);
    for other in elements(&server.get(CONNECTIONS)) {
        idle += u32::from(Connection::<H>(Record(other)).is_idle());
    }
    let is_spare = connection.is_idle() && idle > Limit::Connections.of(&server)?.div_ceil(3);
    if is_spare { connection.link().abort() } else { Ok(()) }
}

/// Notes what a connection's head takes, and says whether it may. Together, heads have room for a
/// third of the connections to have the largest. One within its even share of that always may.
#[inline(never)]
pub fn weigh<H: Host>(connection: &Connection<H>, weight: usize) -> Result<bool> {
    connection.set_number(WEIGHT, weight as u32);
    let (server, mut total) = (connection.server(), 0_u32);
    let count = Limit::Connections.of(&server)?.max(1);
    let room = Limit::HeadSize.of(&server)?.saturating_mul(count.div_ceil(3).max(2));
    if weight as u32 > room / count {
        for other in elements(&server.get(CONNECTIONS)) {
            total = total.saturating_add(Record::<H>(other).number(WEIGHT).unwrap_or(0));
        }
    }
    Ok(total <= room)
}

/// Moves a connection to the end of its server's list, or takes it off.
#[inline(never)]
pub fn list<H: Host>(connection: &Connection<H>, stays: bool) {
    let (server, value) = (connection.server(), &connection.0.0);
    server.remove(CONNECTIONS, 0, Some(value));
    if stays {
        server.push(CONNECTIONS, value);
    }
}
