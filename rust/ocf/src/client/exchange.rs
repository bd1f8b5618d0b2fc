//! One request of the client, through its blocks in both directions and any notifications after it.

use super::{Answer, Failure, Request, Tokens, uri};
use crate::coap::{Block, Code, Header, Kind, Message, OCF_VERSION, Token, option};
use crate::limits::BODY;
use crate::messaging::{NEVER, REQUEST_LINES, Wire};
use crate::pool::slot;
use crate::{Endpoint, Event, Generation, Millis, Ticket, digest};

/// How long a peer has for each answer.
const ANSWER_TIME: u32 = 15_000;

/// An observation that has been quiet for this long registers again, in case the server forgot it.
const REFRESH_AFTER: u32 = 60_000;

/// After this long, any sequence number is taken as fresh (RFC 7641, 3.4).
const SEQUENCE_LIFETIME: Millis = 128_000;

/// How often in a row a body that keeps changing, or a refresh that is not answered, starts again.
const RESTARTS: u8 = 4;

/// With a longer URI, smaller blocks keep a datagram within IPv6's least MTU.
const SHORT_URI: usize = 128;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Once,
    /// The rest of a reply to the search.
    Search,
    /// An observation that has had no answer yet.
    Register,
    Observe,
    Cancel,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Phase {
    /// It has a message to send, when the peer has no other to answer.
    Queued,
    Asking,
    /// It waits for notifications.
    Listening,
    Over,
}

pub struct Exchange {
    pub ticket: Ticket,
    pub peer: Endpoint,
    pub purpose: Purpose,
    pub phase: Phase,
    index: usize,
    method: Code,
    generation: Generation,
    has_changed_generation: bool,
    tokens: Tokens,
    /// Each message has a new token, so that a late answer cannot be mistaken for the next.
    /// Number 0 is kept for observing.
    step: u16,
    sending: Block,
    receiving: Block,
    tag: u32,
    restarts: u8,
    /// The latest sequence number and its time, if the server is notifying.
    sequence: Option<(u32, Millis)>,
    /// The answer to a refresh is news only if its body is.
    is_refreshing: bool,
    last_body: u32,
    due: Millis,
}

impl Exchange {
    pub fn new(
        index: usize,
        request: &Request,
        ticket: Ticket,
        purpose: Purpose,
        tokens: Tokens,
    ) -> Self {
        Self {
            ticket,
            peer: request.peer,
            purpose,
            phase: Phase::Queued,
            index,
            method: request.method,
            generation: request.generation,
            has_changed_generation: false,
            tokens,
            step: 0,
            sending: Block(Block::FIRST.0 - u32::from(request.uri.len() > SHORT_URI)),
            receiving: Block::FIRST,
            tag: 0,
            restarts: 0,
            sequence: None,
            is_refreshing: false,
            last_body: 0,
            due: NEVER,
        }
    }

    fn observes(&self) -> bool {
        matches!(self.purpose, Purpose::Register | Purpose::Observe)
    }

    pub fn has_token(&self, token: &Token) -> bool {
        self.tokens.include(token)
    }

    pub fn send(&mut self, wire: &mut Wire) {
        let (index, generation) = (self.index, self.generation);
        let received = wire.pool.get(slot::DOWNLOAD + index).len();
        let observe = match self.purpose {
            _ if received > 0 => None,
            Purpose::Register | Purpose::Observe => Some(0),
            Purpose::Cancel => Some(1),
            _ => None,
        };
        self.step = self.step.wrapping_add(1).max(1);
        let token = self.tokens.at(if observe.is_some() { 0 } else { self.step });

        let (offset, size) = (self.sending.offset(), self.sending.size());
        let total = match received {
            0 => {
                wire.load(&|pool, writer| writer.raw(pool.get(slot::UPLOAD + index)), offset, size)
            }
            _ => 0,
        };
        let rest = total.saturating_sub(offset);
        self.sending = self.sending.at(offset, rest > size);
        let header =
            Header { kind: Kind::Confirmable, code: self.method, id: wire.message_id(), token };
        let message = wire.compose(&header, rest.min(size), &|pool, options| {
            if let Some(observe) = observe {
                options.number(option::OBSERVE, observe);
            }
            uri::write(pool.get(slot::URI + index), option::URI_PATH, options);
            if total > 0 {
                options.number(option::CONTENT_FORMAT, generation.format());
            }
            uri::write(pool.get(slot::URI + index), option::URI_QUERY, options);
            options.number(option::ACCEPT, generation.format());
            if received > 0 {
                options.number(option::BLOCK2, self.receiving.at(received, false).0);
            }
            if total > size {
                options.number(option::BLOCK1, self.sending.0);
                options.number(option::SIZE1, total as u32);
            }
            if generation == Generation::Ocf {
                options.number(option::ACCEPT_VERSION, OCF_VERSION);
                if total > 0 {
                    options.number(option::CONTENT_VERSION, OCF_VERSION);
                }
            }
        });
        (self.phase, self.due) = (Phase::Asking, wire.after(ANSWER_TIME));
        // Once the peer has answered, a failure to send is only a loss.
        if !wire.transmit(self.peer, &header, message, REQUEST_LINES + index) && self.step == 1 {
            self.fail(wire, Failure::Unreachable);
        }
    }

    /// Abandons the message in flight, and moves on.
    fn enter(&mut self, wire: &mut Wire, phase: Phase) {
        wire.hang_up(REQUEST_LINES + self.index);
        self.phase = phase;
        self.due = if phase == Phase::Listening { wire.after(REFRESH_AFTER) } else { NEVER };
    }

    fn start_again(&mut self, wire: &mut Wire) {
        wire.pool.clear(slot::DOWNLOAD + self.index);
        self.sending = self.sending.at(0, false);
        self.is_refreshing = self.purpose == Purpose::Observe;
        self.enter(wire, Phase::Queued);
    }

    /// Starts again if that is safe and has not been done too often.
    fn retry(&mut self, wire: &mut Wire, failure: Failure) {
        self.restarts += 1;
        if self.method != Code::GET || self.restarts > RESTARTS {
            return self.fail(wire, failure);
        }
        self.start_again(wire);
    }

    pub fn fail(&mut self, wire: &mut Wire, failure: Failure) {
        wire.outside.event(Event::Failed(self.ticket, failure));
        self.phase = Phase::Over;
    }

    pub fn cancel(&mut self, wire: &mut Wire) {
        self.purpose = Purpose::Cancel;
        self.start_again(wire);
    }

    pub fn tick(&mut self, wire: &mut Wire) {
        match self.phase {
            _ if !wire.has_come(self.due) => {}
            Phase::Listening => self.start_again(wire),
            _ if self.purpose == Purpose::Observe => self.retry(wire, Failure::TimedOut),
            _ => self.fail(wire, Failure::TimedOut),
        }
    }

    /// Takes a response with one of this exchange's tokens, and ignores it if it is out of date.
    pub fn receive(&mut self, wire: &mut Wire, message: &Message) {
        let header = &message.header;
        let sequence = message.number(option::OBSERVE).filter(|_| header.code.is_success());
        let is_asking = self.phase == Phase::Asking;
        if header.token != self.tokens.at(0) {
            if is_asking && header.token == self.tokens.at(self.step) {
                self.take(wire, message);
            }
        } else if self.observes() {
            // A server that has restarted counts afresh, so the answer to a refresh is not compared.
            if let (Some(new), Some((old, time))) = (sequence, self.sequence)
                && !(self.is_refreshing
                    && is_asking
                    && wire.pool.get(slot::DOWNLOAD + self.index).is_empty())
                && !(1..1 << 23).contains(&(new.wrapping_sub(old) & 0xff_ffff))
                && wire.now <= time + SEQUENCE_LIFETIME
            {
                return;
            }
            self.sequence = sequence.map(|sequence| (sequence, wire.now));
            // This supersedes a body that is being fetched.
            wire.pool.clear(slot::DOWNLOAD + self.index);
            self.step = self.step.wrapping_add(1);
            self.take(wire, message);
        } else if self.purpose == Purpose::Cancel
            && is_asking
            && (sequence.is_none() || header.kind == Kind::Acknowledgement)
        {
            self.take(wire, message);
        }
    }

    /// Takes the response that was awaited.
    pub fn take(&mut self, wire: &mut Wire, message: &Message) {
        let (status, slot) = (message.header.code, slot::DOWNLOAD + self.index);
        let received = wire.pool.get(slot).len();
        if matches!(status, Code::NOT_ACCEPTABLE | Code::UNSUPPORTED_FORMAT | Code::BAD_OPTION)
            && received == 0
            && matches!(self.purpose, Purpose::Once | Purpose::Register)
            && !core::mem::replace(&mut self.has_changed_generation, true)
        {
            self.generation = self.generation.other();
            return self.start_again(wire);
        }
        if !status.is_success() {
            // The body may have shrunk since its last block.
            if received > 0 && matches!(status, Code::BAD_OPTION | Code::INCOMPLETE) {
                return self.retry(wire, Failure::Garbled);
            }
            return self.finish(wire, message, &[]);
        }
        if self.sending.has_more() {
            let Some(echo) = message.number(option::BLOCK1).map(Block) else {
                return self.fail(wire, Failure::Garbled);
            };
            let smaller = if echo.size() < self.sending.size() { echo } else { self.sending };
            self.sending = smaller.at(self.sending.offset() + self.sending.size(), false);
            return self.enter(wire, Phase::Queued);
        }

        let block = message.number(option::BLOCK2).map_or(Block::FIRST, Block);
        let tag = message.values(option::ETAG).next().map(|tag| digest(0, tag));
        let payload = message.payload;
        if block.offset() != received
            || received > 0 && tag.is_some_and(|tag| tag != self.tag)
            || block.has_more() && payload.len() != block.size()
            || status == Code::CONTINUE
        {
            return self.retry(wire, Failure::Garbled);
        }
        if received == 0 && !block.has_more() {
            return self.finish(wire, message, payload);
        }
        if received + payload.len() > BODY {
            return self.fail(wire, Failure::TooLarge);
        }
        if wire.append_spare(slot, payload).is_err() {
            return self.fail(wire, Failure::MemoryFull);
        }
        (self.receiving, self.tag) = (block, tag.unwrap_or(self.tag));
        if block.has_more() {
            self.enter(wire, Phase::Queued)
        } else {
            self.finish(wire, message, &[])
        }
    }

    /// Reports an answer. Its body is `payload`, unless that came in blocks.
    fn finish(&mut self, wire: &mut Wire, message: &Message, payload: &[u8]) {
        let (status, slot) = (message.header.code, slot::DOWNLOAD + self.index);
        let body =
            if payload.is_empty() && status.is_success() { wire.pool.get(slot) } else { payload };
        let is_observing = self.observes() && self.sequence.is_some() && status.is_success();
        let hash = digest(0, body);
        let is_old = status == Code::VALID || self.is_refreshing && hash == self.last_body;
        if !(is_old && is_observing && self.purpose == Purpose::Observe) {
            let format = message.number(option::CONTENT_FORMAT);
            let generation = format.and_then(Generation::of_format).unwrap_or(self.generation);
            let answer = Answer { peer: self.peer, status, body, generation, is_observing };
            wire.outside.event(Event::Answer(self.ticket, answer));
            self.last_body = hash;
        }
        wire.pool.clear(slot);
        (self.purpose, self.is_refreshing, self.restarts) = (Purpose::Observe, false, 0);
        self.enter(wire, if is_observing { Phase::Listening } else { Phase::Over });
    }
}
