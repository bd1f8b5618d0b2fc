//! What a request asks of a script, and what its answer is on the wire.

use gust_ocf::{Code, Ticket};

/// In the body of a create, this holds the fields of an init that OCF has no key for.
pub const EXTRAS: &str = "x.org.gust.init";

/// With the operation and the cause, this many bits of a ticket fill an object's tag.
const TICKET_BITS: u32 = 21;
const TICKET_MASK: u32 = (1 << TICKET_BITS) - 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    Retrieve,
    Update,
    Delete,
    Create,
}

/// What a request says, as far as that tells operations apart.
#[derive(Clone, Copy)]
pub struct Signs {
    pub method: Code,
    /// Its path is that of a resource.
    pub has_resource: bool,
    /// Its query has `if=oic.if.create`.
    pub names_create: bool,
    /// Its body has `rt`.
    pub has_types: bool,
}

impl Operation {
    pub const ALL: [Self; 4] = [Self::Retrieve, Self::Update, Self::Delete, Self::Create];

    /// The operation, and whether the resource at the path is its target. `None` is "not found".
    pub fn of(signs: Signs) -> Option<(Self, bool)> {
        let Signs { method, has_resource, names_create, has_types } = signs;
        let operation = match method {
            Code::GET => Self::Retrieve,
            Code::DELETE => Self::Delete,
            // OIC 1.1 creates a resource by writing to its path.
            _ if names_create || !has_resource && (method == Code::PUT || has_types) => {
                return Some((Self::Create, has_resource && method != Code::PUT));
            }
            _ => Self::Update,
        };
        has_resource.then_some((operation, true))
    }

    pub fn success(self) -> Code {
        [Code::CONTENT, Code::CHANGED, Code::DELETED, Code::CREATED][self as usize]
    }
}

/// The status for an error with this `name`.
pub fn failure(name: &[u8]) -> Code {
    match name {
        b"NotFoundError" => Code::NOT_FOUND,
        b"NotSupportedError" => Code::METHOD_NOT_ALLOWED,
        b"SecurityError" => Code::UNAUTHORIZED,
        _ => Code::SERVER_ERROR,
    }
}

/// Why a script is given a request, which says where its answer goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// A peer waits for it.
    Peer(Ticket),
    /// An observer has vanished, and nobody waits.
    Departure,
    /// Programs for zephyr.js never notify, so they are asked. The answer goes to the observers.
    Poll,
}

/// All that is kept of a request.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Exchange {
    pub operation: Operation,
    pub cause: Cause,
}

impl Exchange {
    /// What stands in the place of one that has had its answer.
    pub const OVER: u32 = 3 << 2;

    /// As 25 bits.
    pub fn pack(self) -> u32 {
        let (cause, ticket) = match self.cause {
            Cause::Peer(ticket) => (0, ticket.0 & TICKET_MASK),
            Cause::Departure => (1, 0),
            Cause::Poll => (2, 0),
        };
        ticket << 4 | cause << 2 | self.operation as u32
    }

    /// Reverses that. A request is open for seconds only, so its ticket is the last one up to
    /// `latest` that ends in these bits.
    pub fn unpack(bits: u32, latest: Ticket) -> Option<Self> {
        let age = latest.0.wrapping_sub(bits >> 4) & TICKET_MASK;
        let cause = match bits >> 2 & 3 {
            0 => Cause::Peer(Ticket(latest.0.wrapping_sub(age) & i32::MAX as u32)),
            1 => Cause::Departure,
            2 => Cause::Poll,
            _ => return None,
        };
        Some(Self { operation: Operation::ALL[bits as usize & 3], cause })
    }
}

#[cfg(test)]
mod tests {
    use super::Operation::*;
    use super::*;

    #[test]
    fn a_write_is_a_create_by_its_interface_or_by_its_missing_resource() {
        for (method, has_resource, names_create, has_types, expected) in [
            (Code::GET, true, true, false, Some((Retrieve, true))),
            (Code::GET, false, false, false, None),
            (Code::DELETE, true, true, true, Some((Delete, true))),
            (Code::POST, true, false, true, Some((Update, true))),
            (Code::PUT, true, false, true, Some((Update, true))),
            (Code::POST, true, true, false, Some((Create, true))),
            (Code::PUT, true, true, false, Some((Create, false))),
            (Code::PUT, false, false, false, Some((Create, false))),
            (Code::POST, false, false, true, Some((Create, false))),
            (Code::POST, false, false, false, None),
        ] {
            let signs = Signs { method, has_resource, names_create, has_types };
            assert_eq!(Operation::of(signs), expected, "{method:?} {has_resource} {names_create}");
        }
    }

    #[test]
    fn an_exchange_survives_its_tag_even_where_tickets_go_round() {
        assert_eq!(Exchange::unpack(Exchange::OVER, Ticket(1)), None);
        let last = i32::MAX as u32;
        for (ticket, latest) in [(1, 1), (7, 90), (TICKET_MASK, TICKET_MASK + 9), (last - 2, 5)] {
            for operation in Operation::ALL {
                for cause in [Cause::Peer(Ticket(ticket)), Cause::Departure, Cause::Poll] {
                    let exchange = Exchange { operation, cause };
                    assert!(exchange.pack() < 1 << 25);
                    assert_eq!(Exchange::unpack(exchange.pack(), Ticket(latest)), Some(exchange));
                }
            }
        }
    }
}
