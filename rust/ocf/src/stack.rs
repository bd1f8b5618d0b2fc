//! Joins the layers.

use core::ops::DerefMut;

use crate::client::Client;
use crate::coap::{Kind, Malformed, Message};
use crate::limits::{DATAGRAM, HAS_CLIENT, HAS_SERVER};
use crate::messaging::{Delivery, LINES, Messaging, NEVER, OBSERVER_LINES, REQUEST_LINES, Wire};
use crate::pool::{Bounds, Pool, slot};
use crate::server::Server;
use crate::{
    Code, Endpoint, Error, Identity, Millis, Outside, Request, Resource, ResourceId, Ticket,
    Transport,
};

/// One device. `M` is its memory, such as a `Vec<u8>` or a `&mut [u8]`.
pub struct Stack<M> {
    memory: M,
    bounds: Bounds,
    messaging: Messaging,
    server: Server,
    client: Client,
}

impl<M: DerefMut<Target = [u8]>> Stack<M> {
    /// A stack that is only a client so far. See [`MEMORY`](crate::limits::MEMORY).
    // Inlined with its parts, or each would copy its kilobytes of tables through a frame of its own.
    #[inline(always)]
    pub const fn new(memory: M) -> Self {
        Self {
            memory,
            bounds: [0; slot::COUNT + 1],
            messaging: Messaging::new(),
            server: Server::new(),
            client: Client::new(),
        }
    }

    /// Starts afresh in other memory, without a word to any peer. Old tickets stay dead.
    pub fn reset(&mut self, memory: M) {
        self.memory = memory;
        self.bounds.fill(0);
        self.messaging.reset();
        self.server.reset();
        self.client.reset();
    }

    /// When [`Turn::tick`] is next needed.
    pub fn deadline(&self) -> Option<Millis> {
        Some(self.messaging.deadline).filter(|&deadline| deadline != NEVER)
    }

    /// Lends the stack for calls made at the time `now`.
    ///
    /// # Panics
    /// If the memory cannot hold one datagram.
    pub fn at<'a>(&'a mut self, now: Millis, outside: &'a mut dyn Outside) -> Turn<'a> {
        let (out, memory) = self.memory.split_at_mut(DATAGRAM);
        let pool = Pool { memory, bounds: &mut self.bounds };
        let wire = Wire { now, pool, outside, out, messaging: &mut self.messaging };
        Turn { wire, server: &mut self.server, client: &mut self.client }
    }
}

/// A stack at one moment.
pub struct Turn<'a> {
    wire: Wire<'a>,
    server: &'a mut Server,
    client: &'a mut Client,
}

impl Turn<'_> {
    /// Takes a datagram.
    pub fn receive(&mut self, peer: Endpoint, datagram: &[u8]) {
        if peer.port == 0 || peer.address.is_multicast() {
            return;
        }
        let message = match Message::parse(datagram) {
            Ok(message) => message,
            Err(Malformed::Reject(id)) => return self.reject(peer, id),
            Err(Malformed::Ignore) => return,
        };
        let header = &message.header;
        let is_confirmable = header.kind == Kind::Confirmable;
        let is_whole = datagram.len() <= DATAGRAM;
        let is_answer = header.code.is_response() && message.refusal.is_none() && is_whole;

        if matches!(header.kind, Kind::Acknowledgement | Kind::Reset) {
            let is_reset = header.kind == Kind::Reset;
            if (header.code == Code::EMPTY || is_answer && !is_reset)
                && let Some(line) = self.wire.settle(peer, header.id)
            {
                self.conclude(
                    line,
                    if is_reset { Delivery::Rejected } else { Delivery::Acknowledged },
                );
                if HAS_CLIENT && is_answer && self.client.is_on_line(line, peer, &header.token) {
                    self.client.receive(&mut self.wire, peer, &message);
                }
            }
        } else if let Some(index) = self.wire.recall(peer, header.id) {
            if is_confirmable && !self.wire.send_stored(peer, slot::REPLY + index) {
                self.server.note_acknowledged(peer, header.id);
                self.wire.signal(peer, Kind::Acknowledgement, header.id, 0);
            }
        } else if HAS_SERVER && header.code.is_request() && self.server.is_serving() {
            if !(HAS_CLIENT && self.client.is_own_search(&header.token)) {
                self.server.receive(&mut self.wire, peer, &message, datagram);
            }
        } else if HAS_CLIENT && is_answer && self.client.expects(peer, &header.token) {
            if is_confirmable && self.client.is_too_early(&self.wire, peer, &header.token) {
                return;
            }
            self.wire.remember(peer, header);
            if is_confirmable {
                self.wire.signal(peer, Kind::Acknowledgement, header.id, 0);
            }
            self.client.receive(&mut self.wire, peer, &message);
        } else if is_confirmable || message.number(crate::coap::option::OBSERVE).is_some() {
            self.reject(peer, header.id);
        }
    }

    fn reject(&mut self, peer: Endpoint, id: u16) {
        if peer.transport != Transport::Group {
            self.wire.signal(peer, Kind::Reset, id, 0);
        }
    }

    fn conclude(&mut self, line: usize, delivery: Delivery) {
        if HAS_CLIENT && let Some(index) = line.checked_sub(REQUEST_LINES) {
            self.client.conclude(&mut self.wire, index, delivery);
        } else if HAS_SERVER && let Some(index) = line.checked_sub(OBSERVER_LINES) {
            self.server.conclude(&mut self.wire, index, delivery);
        }
    }

    /// Does all that is due.
    pub fn tick(&mut self) {
        self.wire.messaging.deadline = NEVER;
        for line in 0..LINES {
            if self.wire.retransmit(line) {
                self.conclude(line, Delivery::TimedOut);
            }
        }
        if HAS_SERVER {
            self.server.tick(&mut self.wire);
        }
        if HAS_CLIENT {
            self.client.tick(&mut self.wire);
        }
    }

    /// Starts serving, or changes what the core resources say.
    pub fn serve(&mut self, identity: &Identity) -> Result<(), Error> {
        self.server.resources.set_identity(&mut self.wire, identity)
    }

    /// Sets the IPv4 and the IPv6 endpoint that links advertise.
    pub fn advertise(&mut self, endpoints: [Option<Endpoint>; 2]) {
        self.server.resources.endpoints = endpoints;
    }

    /// Adds a resource, whose requests arrive as events.
    pub fn register(&mut self, resource: &Resource) -> Result<ResourceId, Error> {
        self.server.resources.add(&mut self.wire, resource)
    }

    /// Removes a resource. Its observers get what is queued for them, and then 4.04.
    pub fn unregister(&mut self, resource: ResourceId) {
        self.server.unregister(&mut self.wire, resource);
    }

    /// Says that serving a request has effects, and gives its sender unless it has been answered.
    ///
    /// A plain unicast GET is remembered only if this is called before the next datagram. Otherwise
    /// its duplicate arrives as a request of its own (RFC 7252, 4.5).
    pub fn claim(&mut self, request: Ticket) -> Option<Endpoint> {
        self.server.claim(&mut self.wire, request)
    }

    /// Answers a request, with CBOR or nothing. An error ends an observation that it started.
    pub fn respond(&mut self, request: Ticket, status: Code, body: &[u8]) -> Result<(), Error> {
        self.server.respond(&mut self.wire, request, status, body)
    }

    /// Queues a notification. The result says whether older ones were dropped to make room.
    pub fn notify(&mut self, observer: Ticket, body: &[u8]) -> Result<bool, Error> {
        self.server.notify(&mut self.wire, observer, body)
    }

    /// Asks a peer, once earlier requests to it have settled. One event settles the request.
    pub fn request(&mut self, request: &Request) -> Result<Ticket, Error> {
        self.client.request(&mut self.wire, request)
    }

    /// Ends an observation that has had its first answer. One more event settles this.
    pub fn stop_observing(&mut self, observation: Ticket) -> Result<(), Error> {
        self.client.stop_observing(&mut self.wire, observation)
    }

    /// Multicasts a GET now, and again in both generations until [`Self::stop_searching`]. So a
    /// device that is present keeps answering. There is one search: asking for the same URI again
    /// keeps its ticket, and another URI takes its place.
    pub fn search(&mut self, uri: &str) -> Result<Ticket, Error> {
        self.client.search(&mut self.wire, uri)
    }

    /// Ends the search.
    pub fn stop_searching(&mut self) {
        self.client.stop_searching(&mut self.wire);
    }
}
