//! Bodies that the server is receiving or sending in blocks (RFC 7959).

use super::reply::Route;
use crate::coap::{Block, Code, Message, option};
use crate::limits::{BODY, EXCHANGES};
use crate::messaging::{Body, Wire};
use crate::pool::slot;
use crate::{Endpoint, Generation, Millis};

/// A transfer is dropped when its peer has been silent for this long.
const PATIENCE: u32 = 30_000;

pub struct Transfer {
    peer: Endpoint,
    target: u32,
    /// The status of a response, or [`Code::CONTINUE`] for a request.
    status: Code,
    /// That of the body. Blocks that differ in it must not be joined (RFC 7959, 2.3).
    generation: Generation,
    expires: Millis,
}

pub struct Transfers(pub [Option<Transfer>; EXCHANGES]);

impl Transfers {
    fn find(&self, route: &Route) -> Option<usize> {
        self.0.iter().position(|row| {
            row.as_ref().is_some_and(|row| row.target == route.target && row.peer == route.peer)
        })
    }

    /// Starts a transfer. If there is no free row, the one that has waited longest gives way.
    fn open(&mut self, wire: &mut Wire, route: &Route, status: Code) -> usize {
        let index = self.find(route).unwrap_or_else(|| {
            let expiry = |row: &Option<Transfer>| row.as_ref().map_or(0, |row| row.expires);
            self.0
                .iter()
                .enumerate()
                .min_by_key(|(_, row)| expiry(row))
                .map_or(0, |(index, _)| index)
        });
        let Route { peer, target, generation, .. } = *route;
        self.close(wire, index);
        self.0[index] =
            Some(Transfer { peer, target, status, generation, expires: wire.after(PATIENCE) });
        index
    }

    pub fn close(&mut self, wire: &mut Wire, index: usize) {
        self.0[index] = None;
        wire.pool.clear(slot::TRANSFER + index);
    }

    /// Adds a block to a request's body, and gives the row. After the last, the caller closes that.
    pub fn receive(
        &mut self,
        wire: &mut Wire,
        route: &Route,
        block: Block,
        message: &Message,
    ) -> Result<usize, Code> {
        let payload = message.payload;
        let format = message.number(option::CONTENT_FORMAT).and_then(Generation::of_format);
        if payload.len() > block.size() || block.has_more() && payload.len() < block.size() {
            return Err(Code::BAD_REQUEST);
        }
        let index = match block.offset() {
            0 => {
                let generation = format.unwrap_or(route.generation);
                self.open(wire, &Route { generation, ..*route }, Code::CONTINUE)
            }
            _ => self.find(route).ok_or(Code::INCOMPLETE)?,
        };
        let slot = slot::TRANSFER + index;
        let refusal = match &mut self.0[index] {
            Some(row)
                if row.status == Code::CONTINUE
                    && format.is_none_or(|format| format == row.generation)
                    && wire.pool.get(slot).len() == block.offset() =>
            {
                row.expires = wire.after(PATIENCE);
                if block.offset() + payload.len() > BODY {
                    Code::TOO_LARGE
                } else if wire.append_spare(slot, payload).is_err() {
                    Code::UNAVAILABLE
                } else {
                    return Ok(index);
                }
            }
            _ => Code::INCOMPLETE,
        };
        self.close(wire, index);
        Err(refusal)
    }

    /// Keeps a response whose later blocks will be asked for, if there is room.
    pub fn keep(&mut self, wire: &mut Wire, route: &Route, status: Code, body: Body) {
        let index = self.open(wire, route, status);
        if wire.store(slot::TRANSFER + index, body).is_err() {
            self.close(wire, index);
        }
    }

    /// Answers from a kept response, if there is one, and says whether blocks remain.
    pub fn send(&mut self, wire: &mut Wire, route: &Route) -> Option<bool> {
        let index = self.find(route)?;
        let row = self.0[index].as_mut().filter(|row| row.status != Code::CONTINUE)?;
        row.expires = wire.after(PATIENCE);
        let body: Body = &|pool, writer| writer.raw(pool.get(slot::TRANSFER + index));
        let has_more =
            Route { generation: row.generation, ..*route }.reply(wire, row.status, body, None);
        if !has_more {
            self.close(wire, index);
        }
        Some(has_more)
    }

    pub fn tick(&mut self, wire: &mut Wire) {
        for index in 0..EXCHANGES {
            if self.0[index].as_ref().is_some_and(|row| wire.has_come(row.expires)) {
                self.close(wire, index);
            }
        }
    }
}
