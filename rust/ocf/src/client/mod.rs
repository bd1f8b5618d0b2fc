//! The client. Each peer has one request to answer at a time (RFC 7252, 4.7), and the oldest is next.

mod exchange;
mod search;
mod uri;

use exchange::{Exchange, Phase, Purpose};
use search::Search;

use crate::coap::{Code, Message, Token};
use crate::limits::{BODY, REQUESTS};
use crate::messaging::{Delivery, REQUEST_LINES, Wire};
use crate::pool::slot;
use crate::{Endpoint, Error, Generation, Ticket};

/// What to ask a peer.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    /// Whom.
    pub peer: Endpoint,
    /// GET, POST, PUT or DELETE.
    pub method: Code,
    /// The path and any query, percent-encoded.
    pub uri: &'a str,
    /// CBOR, or nothing.
    pub body: &'a [u8],
    /// The generation to try first. If the peer refuses it, the other is tried.
    pub generation: Generation,
    /// Whether a GET also starts an observation.
    pub observe: bool,
}

impl<'a> Request<'a> {
    /// A plain GET.
    pub fn get(peer: Endpoint, uri: &'a str) -> Self {
        Self {
            peer,
            method: Code::GET,
            uri,
            body: &[],
            generation: Generation::Ocf,
            observe: false,
        }
    }
}

/// A whole response.
pub struct Answer<'a> {
    /// Who sent it.
    pub peer: Endpoint,
    /// Its status.
    pub status: Code,
    /// Its body, which has not been checked. That of an error is left out.
    pub body: &'a [u8],
    /// The generation that the peer spoke.
    pub generation: Generation,
    /// Whether notifications may follow.
    pub is_observing: bool,
}

/// Why there is no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    /// The peer was silent.
    TimedOut,
    /// The request could not be sent.
    Unreachable,
    /// The peer reset it.
    Rejected,
    /// The blocks did not fit together.
    Garbled,
    /// The body is longer than [`BODY`].
    TooLarge,
    /// The shared memory had no room for the body.
    MemoryFull,
}

/// A family of tokens: four random bytes, and then a number.
#[derive(Clone, Copy)]
struct Tokens(u32);

impl Tokens {
    fn at(self, number: u16) -> Token {
        let ([a, b, c, d], [e, f]) = (self.0.to_le_bytes(), number.to_le_bytes());
        Token::new(&[a, b, c, d, e, f]).unwrap_or_default()
    }

    fn include(self, token: &Token) -> bool {
        matches!(*token.bytes(), [a, b, c, d, _, _] if u32::from_le_bytes([a, b, c, d]) == self.0)
    }
}

pub struct Client {
    exchanges: [Option<Exchange>; REQUESTS],
    search: Option<Search>,
}

impl Client {
    #[inline(always)]
    pub const fn new() -> Self {
        Self { exchanges: [const { None }; REQUESTS], search: None }
    }

    pub fn reset(&mut self) {
        self.exchanges.fill_with(|| None);
        self.search = None;
    }

    fn find(&self, test: &dyn Fn(&Exchange) -> bool) -> Option<usize> {
        self.exchanges.iter().position(|row| row.as_ref().is_some_and(test))
    }

    fn open(
        &mut self,
        wire: &mut Wire,
        request: &Request,
        ticket: Ticket,
        purpose: Purpose,
    ) -> Result<usize, Error> {
        let index = self.exchanges.iter().position(Option::is_none).ok_or(Error::TableFull)?;
        let tokens = Tokens(wire.outside.random());
        self.exchanges[index] = Some(Exchange::new(index, request, ticket, purpose, tokens));
        Ok(index)
    }

    fn close(&mut self, wire: &mut Wire, index: usize) {
        self.step(wire, index, &|exchange, _| exchange.phase = Phase::Over);
    }

    /// Acts on an exchange. Then removes it if it is over, and sends its peer whatever is next.
    fn step(
        &mut self,
        wire: &mut Wire,
        mut index: usize,
        action: &dyn Fn(&mut Exchange, &mut Wire),
    ) {
        let mut action = action;
        while let Some(exchange) = &mut self.exchanges[index] {
            action(exchange, wire);
            let peer = exchange.peer;
            if exchange.phase == Phase::Over {
                self.exchanges[index] = None;
                wire.hang_up(REQUEST_LINES + index);
                for first in [slot::URI, slot::UPLOAD, slot::DOWNLOAD] {
                    wire.pool.clear(first + index);
                }
            }
            let Some(next) = self.next_for(peer) else {
                return;
            };
            (index, action) = (next, &Exchange::send);
        }
    }

    fn next_for(&self, peer: Endpoint) -> Option<usize> {
        let mut next: Option<(Ticket, usize)> = None;
        for (index, row) in self.exchanges.iter().enumerate() {
            match row.as_ref().filter(|it| it.peer == peer).map(|it| (it.phase, it.ticket)) {
                Some((Phase::Asking, _)) => return None,
                Some((Phase::Queued, ticket)) if next.is_none_or(|(oldest, _)| ticket < oldest) => {
                    next = Some((ticket, index));
                }
                _ => {}
            }
        }
        next.map(|(_, index)| index)
    }

    pub fn request(&mut self, wire: &mut Wire, request: &Request) -> Result<Ticket, Error> {
        let uri = uri::check(request.uri)?;
        if request.body.len() > BODY {
            return Err(Error::TooLong);
        }
        let ticket = wire.ticket();
        let purpose = if request.observe { Purpose::Register } else { Purpose::Once };
        let index = self.open(wire, request, ticket, purpose)?;
        wire.set(slot::URI + index, uri)
            .and_then(|()| wire.set(slot::UPLOAD + index, request.body))
            .inspect_err(|_| self.close(wire, index))?;
        self.step(wire, index, &|_, _| {});
        Ok(ticket)
    }

    pub fn stop_observing(&mut self, wire: &mut Wire, ticket: Ticket) -> Result<(), Error> {
        let index = self.find(&|it| it.ticket == ticket && it.purpose == Purpose::Observe);
        self.step(wire, index.ok_or(Error::Gone)?, &Exchange::cancel);
        Ok(())
    }

    pub fn is_own_search(&self, token: &Token) -> bool {
        self.search.as_ref().is_some_and(|search| search.tokens.include(token))
    }

    fn owner(&self, peer: Endpoint, token: &Token) -> Option<usize> {
        self.find(&|exchange| exchange.has_token(token) && exchange.peer == peer)
    }

    /// Whether a token is that of the request on `line`, as a piggybacked answer's must be.
    pub fn is_on_line(&self, line: usize, peer: Endpoint, token: &Token) -> bool {
        self.owner(peer, token).is_some_and(|index| REQUEST_LINES + index == line)
    }

    pub fn expects(&self, peer: Endpoint, token: &Token) -> bool {
        self.is_own_search(token) || self.owner(peer, token).is_some()
    }

    /// Whether a notification has overtaken the blocks of the one before. Left unacknowledged, it
    /// comes again, and neither is lost.
    pub fn is_too_early(&self, wire: &Wire, peer: Endpoint, token: &Token) -> bool {
        let is_fetching = |index| !wire.pool.get(slot::DOWNLOAD + index).is_empty();
        self.owner(peer, token).is_some_and(is_fetching) && token.bytes().ends_with(&[0, 0])
    }

    pub fn receive(&mut self, wire: &mut Wire, peer: Endpoint, message: &Message) {
        if let Some(index) = self.owner(peer, &message.header.token) {
            self.step(wire, index, &|exchange, wire| exchange.receive(wire, message));
        } else if self.is_own_search(&message.header.token) {
            self.receive_found(wire, peer, message);
        }
    }

    /// A request that is not acknowledged runs out of time well before its line does.
    pub fn conclude(&mut self, wire: &mut Wire, index: usize, delivery: Delivery) {
        if delivery == Delivery::Rejected {
            self.step(wire, index, &|exchange, wire| exchange.fail(wire, Failure::Rejected));
        }
    }

    pub fn tick(&mut self, wire: &mut Wire) {
        for index in 0..REQUESTS {
            self.step(wire, index, &Exchange::tick);
        }
        if let Some(search) = &mut self.search {
            search.tick(wire);
        }
    }
}
