//! Multicast discovery, and presence: a search that goes on is how a client knows who is there.

use super::exchange::{Exchange, Purpose};
use super::{Client, Request, Tokens, uri};
use crate::coap::{Code, Header, Kind, Message, OCF_VERSION, option};
use crate::endpoint::ipv6_group;
use crate::limits::SCOPE;
use crate::messaging::Wire;
use crate::pool::slot;
use crate::{Endpoint, Error, GROUPS, Generation, Millis, PORT, Ticket, Transport};

/// The generations take turns. OCF is first, by long enough for most devices to have answered.
const FIRST_GAP: u32 = 300;

/// The gap doubles up to this, so that a device of either generation is asked within four seconds.
const LONGEST_GAP: u32 = 1800;

pub struct Search {
    ticket: Ticket,
    pub tokens: Tokens,
    generation: Generation,
    gap: u32,
    due: Millis,
}

impl Search {
    /// Says whether either family could be sent to.
    fn send(&mut self, wire: &mut Wire) -> bool {
        let generation = self.generation;
        let token = self.tokens.at(generation as u16);
        let mut is_sent = false;
        for address in [GROUPS[0], ipv6_group(SCOPE as u16)] {
            // IoTivity-Lite drops an id that it has seen, even from another address.
            let id = wire.message_id();
            let header = Header { kind: Kind::NonConfirmable, code: Code::GET, id, token };
            let message = wire.compose(&header, 0, &|pool, options| {
                uri::write(pool.get(slot::SEARCH), option::URI_PATH, options);
                uri::write(pool.get(slot::SEARCH), option::URI_QUERY, options);
                options.number(option::ACCEPT, generation.format());
                if generation == Generation::Ocf {
                    options.number(option::ACCEPT_VERSION, OCF_VERSION);
                }
            });
            let group = Endpoint { port: PORT, address, transport: Transport::Plain };
            is_sent |= wire.transmit(group, &header, message, 0);
        }
        self.generation = generation.other();
        self.due = wire.after(self.gap);
        self.gap = LONGEST_GAP.min(2 * self.gap);
        is_sent
    }

    pub fn tick(&mut self, wire: &mut Wire) {
        if wire.has_come(self.due) {
            self.send(wire);
        }
    }
}

impl Client {
    pub fn search(&mut self, wire: &mut Wire, uri: &str) -> Result<Ticket, Error> {
        let uri = uri::check(uri)?;
        if wire.pool.get(slot::SEARCH) != uri {
            self.stop_searching(wire);
            wire.set(slot::SEARCH, uri)?;
        }
        let (ticket, tokens) = match &self.search {
            Some(search) => (search.ticket, search.tokens),
            None => (wire.ticket(), Tokens(wire.outside.random())),
        };
        let search = Search { ticket, tokens, generation: Generation::Ocf, gap: FIRST_GAP, due: 0 };
        if self.search.insert(search).send(wire) { Ok(ticket) } else { Err(Error::Unreachable) }
    }

    pub fn stop_searching(&mut self, wire: &mut Wire) {
        self.search = None;
        wire.pool.clear(slot::SEARCH);
        while let Some(index) = self.find(&|exchange| exchange.purpose == Purpose::Search) {
            self.close(wire, index);
        }
    }

    /// Takes a reply. If it is only the first block, the rest is fetched from its sender. One that
    /// finds no room is dropped, and comes again when the search is repeated.
    pub(super) fn receive_found(&mut self, wire: &mut Wire, peer: Endpoint, message: &Message) {
        let Some(search) = &self.search else {
            return;
        };
        let is_being_fetched = |it: &Exchange| it.purpose == Purpose::Search && it.peer == peer;
        if !message.header.code.is_success() || self.find(&is_being_fetched).is_some() {
            return;
        }
        let is_ocf = message.header.token == search.tokens.at(Generation::Ocf as u16);
        let generation = if is_ocf { Generation::Ocf } else { Generation::Oic };
        let request = Request { generation, ..Request::get(peer, "") };
        let ticket = search.ticket;
        if let Ok(index) = self.open(wire, &request, ticket, Purpose::Search) {
            match wire.store(slot::URI + index, &|pool, writer| writer.raw(pool.get(slot::SEARCH)))
            {
                Ok(()) => self.step(wire, index, &|exchange, wire| exchange.take(wire, message)),
                Err(_) => self.close(wire, index),
            }
        }
    }
}
