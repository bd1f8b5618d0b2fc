//! A decoder with its memory, for the tests and the fuzz targets.

use std::cell::Cell;

use gust_websocket::frame::Opcode;
use gust_websocket::{Assembler, Bytes, Decoder, Event, Role, Violation};

pub const LIMIT: usize = 70_000;

pub type Decoded = (Vec<(Opcode, Vec<u8>)>, Option<Violation>);

#[derive(Default)]
struct Memory(Vec<Cell<u8>>);

impl Assembler for Memory {
    fn reserve(&mut self, length: usize, _: bool) -> bool {
        assert!(length <= LIMIT);
        self.0.resize(length, Cell::new(0));
        true
    }

    fn room(&self) -> &Bytes {
        &self.0
    }
}

pub fn cells(bytes: &[u8]) -> Vec<Cell<u8>> {
    bytes.iter().copied().map(Cell::new).collect()
}

pub fn plain(cells: &Bytes) -> Vec<u8> {
    cells.iter().map(Cell::get).collect()
}

/// Decodes `stream`, cut into pieces of these lengths in turn.
pub fn decode(role: Role, stream: &[u8], lengths: &[usize]) -> Decoded {
    let (mut decoder, mut memory) = (Decoder::new(role, LIMIT), Memory::default());
    let (stream, mut events) = (cells(stream), Vec::new());
    let mut rest = &stream[..];
    for &length in lengths.iter().cycle() {
        if rest.is_empty() {
            break;
        }
        let mut piece;
        (piece, rest) = rest.split_at(length.clamp(1, rest.len()));
        loop {
            match decoder.feed(&mut piece, &mut memory) {
                Ok(Some(Event::Message(opcode, length))) => {
                    events.push((opcode, plain(&memory.0[..length])));
                }
                Ok(Some(Event::Control(opcode, payload))) => events.push((opcode, plain(payload))),
                Ok(None) => break assert!(piece.is_empty()),
                Err(violation) => return (events, Some(violation)),
            }
        }
    }
    (events, None)
}
