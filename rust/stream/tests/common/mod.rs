//! A connection over a stream and blocks that are only memory.

use std::cell::Cell;
use std::collections::VecDeque;
use std::rc::Rc;

use gust_hal::posix::Code;
use gust_stream::embedded_io::{ErrorType, Read, Write};
use gust_stream::{Blocks, Connection, Failure, Input, Transport, Written};

pub const CHUNK: usize = 64;

#[derive(Default)]
pub struct Wire {
    pub incoming: VecDeque<u8>,
    pub has_ended: bool,
    pub outgoing: Vec<u8>,
    /// How much more it takes before it would block.
    pub window: usize,
    pub write_failure: Option<Code>,
    pub read_failure: Option<Code>,
}

impl ErrorType for Wire {
    type Error = Failure;
}

impl Read for Wire {
    fn read(&mut self, into: &mut [u8]) -> Result<usize, Failure> {
        match std::io::Read::read(&mut self.incoming, into).unwrap() {
            0 if !self.has_ended => Err(Failure(self.read_failure.unwrap_or(Code::WouldBlock))),
            count => Ok(count),
        }
    }
}

impl Write for Wire {
    fn write(&mut self, bytes: &[u8]) -> Result<usize, Failure> {
        let count = bytes.len().min(self.window);
        if count == 0 || self.write_failure.is_some() {
            return Err(Failure(self.write_failure.unwrap_or(Code::WouldBlock)));
        }
        self.window -= count;
        self.outgoing.extend(&bytes[..count]);
        Ok(count)
    }

    fn flush(&mut self) -> Result<(), Failure> {
        Ok(())
    }
}

impl Transport for Wire {}

#[derive(Debug, PartialEq)]
pub struct NoMemory;

#[derive(Default)]
pub struct Memory {
    pub blocks: Vec<Rc<[Cell<u8>]>>,
    pub is_exhausted: bool,
}

impl Blocks for Memory {
    type Block = Rc<[Cell<u8>]>;
    type Error = NoMemory;

    fn count(&self) -> usize {
        self.blocks.len()
    }

    fn get(&self, position: usize) -> Self::Block {
        self.blocks[position].clone()
    }

    fn add(&mut self, size: usize) -> Result<Self::Block, NoMemory> {
        if self.is_exhausted {
            return Err(NoMemory);
        }
        self.blocks.push(vec![Cell::new(0); size].into());
        Ok(self.get(self.count() - 1))
    }

    fn release(&mut self, count: usize) {
        self.blocks.drain(..count);
    }
}

pub struct Fixture {
    pub connection: Connection<CHUNK>,
    pub wire: Wire,
    pub memory: Memory,
}

impl Fixture {
    pub fn connecting() -> Self {
        let wire = Wire { window: usize::MAX, ..Default::default() };
        Self { connection: Connection::CONNECTING, wire, memory: Memory::default() }
    }

    pub fn open(window: usize) -> Self {
        let mut fixture = Self::connecting();
        fixture.connection.open();
        fixture.wire.window = window;
        fixture
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<Written, NoMemory> {
        let cells: Vec<_> = bytes.iter().copied().map(Cell::new).collect();
        self.connection.write(&mut self.wire, &mut self.memory, &cells)
    }

    /// Flushes, once the peer has made room for `window` bytes.
    pub fn flush(&mut self, window: usize) -> bool {
        self.wire.window = window;
        self.connection.flush(&mut self.wire, &mut self.memory)
    }

    /// Reads, once the peer has sent `bytes`.
    pub fn read(&mut self, bytes: &[u8]) -> Input {
        self.wire.incoming.extend(bytes);
        self.connection.read(&mut self.wire, &mut [0; CHUNK])
    }
}
