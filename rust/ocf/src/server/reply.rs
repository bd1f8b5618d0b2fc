//! Sends one response.

use crate::cbor::Writer;
use crate::coap::{Block, Code, Header, Kind, OCF_VERSION, Token, option};
use crate::limits::BODY;
use crate::messaging::{Body, Wire};
use crate::{Endpoint, Generation};

/// The seconds after which a busy server asks to be tried again.
const RETRY_AFTER: u32 = 2;

pub const NO_BODY: Body = &|_, _| {};

/// All that a response needs to know of its request.
#[derive(Clone, Copy)]
pub struct Route {
    pub peer: Endpoint,
    /// The kind of the response, and the id and token of the request.
    pub kind: Kind,
    pub id: u16,
    pub token: Token,
    pub generation: Generation,
    pub may_be_multicast: bool,
    /// A hash of the method, the path and the query, whose order does not count.
    pub target: u32,
    /// The block of the response that was asked for.
    pub wanted: Option<Block>,
    /// The block of the request that is being answered.
    pub received: Option<Block>,
}

impl Route {
    /// Sends a status alone.
    pub fn conclude(&self, wire: &mut Wire, status: Code) {
        self.reply(wire, status, NO_BODY, None);
    }

    /// Sends a response, and says whether blocks of its body remain. A notification has its
    /// sequence number and its line in `observed`.
    pub fn reply(
        &self,
        wire: &mut Wire,
        mut code: Code,
        body: Body,
        observed: Option<(u32, usize)>,
    ) -> bool {
        let block = self.wanted.unwrap_or(Block::FIRST);
        let total = wire.load(body, block.offset(), block.size());
        let rest = total.saturating_sub(block.offset());
        if rest == 0 && block.offset() > 0 && code.is_success() {
            code = Code::BAD_OPTION;
        }
        if self.may_be_multicast && !code.is_success() {
            return false;
        }
        let (length, has_more) = (rest.min(block.size()), rest > block.size());
        let is_part = length > 0 && length < total;
        let tag = is_part.then(|| Writer::digest_of(|writer| body(&wire.pool, writer)));

        let id = if self.kind == Kind::Acknowledgement { self.id } else { wire.message_id() };
        let header = Header { kind: self.kind, code, id, token: self.token };
        let message = wire.compose(&header, length, &|_, options| {
            if let Some(tag) = tag {
                options.option(option::ETAG, &tag.to_be_bytes());
            }
            if let Some((sequence, _)) = observed {
                options.number(option::OBSERVE, sequence);
            }
            if length > 0 {
                options.number(option::CONTENT_FORMAT, self.generation.format());
            }
            if code == Code::UNAVAILABLE {
                options.number(option::MAX_AGE, RETRY_AFTER);
            }
            if is_part || length > 0 && self.wanted.is_some() {
                options.number(option::BLOCK2, block.at(block.offset(), has_more).0);
            }
            if let Some(received) = self.received.filter(|_| code.is_success()) {
                options.number(option::BLOCK1, received.0);
            }
            if is_part {
                options.number(option::SIZE2, total as u32);
            }
            if code == Code::TOO_LARGE {
                options.number(option::SIZE1, BODY as u32);
            }
            if length > 0 && self.generation == Generation::Ocf {
                options.number(option::CONTENT_VERSION, OCF_VERSION);
            }
        });
        let line = match observed {
            Some((_, line)) => line,
            None if self.kind == Kind::Confirmable => wire.response_line(),
            None => 0,
        };
        wire.transmit(self.peer, &header, message, line);
        has_more
    }
}
