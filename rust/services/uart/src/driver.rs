//! Serial ports.

use gust_hal::board::Named;
use gust_hal::limits::setting;
use gust_hal::{Bytes, Handle, Result};
use heapless::Deque;

/// Received bytes that each serial port can hold.
pub const UART_BUFFER: usize = setting(option_env!("CONFIG_GUST_UART_BUFFER_SIZE"), 256);

/// The parity bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Parity {
    None,
    Even,
    Odd,
}

/// The line settings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Config {
    /// Bits per second.
    pub baud: u32,
    /// From 5 to 8.
    pub data_bits: u8,
    /// 1 or 2.
    pub stop_bits: u8,
    /// The parity bit.
    pub parity: Parity,
    /// RTS and CTS are used.
    pub flow_control: bool,
}

impl Config {
    /// 115200 baud, 8N1.
    pub const DEFAULT: Self = Self {
        baud: 115_200,
        data_bits: 8,
        stop_bits: 1,
        parity: Parity::None,
        flow_control: false,
    };
}

/// The bytes that a port has received and its script has not yet taken.
///
/// With flow control the port stops reading when this is full, which holds the sender back. Without
/// it nothing can, so the newest bytes are dropped and counted.
#[derive(Default)]
pub struct Receiver {
    bytes: Deque<u8, UART_BUFFER>,
    lost: u32,
    /// An event is on its way to the script, and will find whatever else has come by then.
    is_announced: bool,
}

impl Receiver {
    /// An empty one.
    pub const fn new() -> Self {
        Self { bytes: Deque::new(), lost: 0, is_announced: false }
    }

    /// Forgets everything, in place: this can be too large for a stack.
    pub fn clear(&mut self) {
        self.bytes.clear();
        self.acknowledge();
    }

    /// How many bytes are waiting.
    pub fn waiting(&self) -> usize {
        self.bytes.len()
    }

    /// How many more fit.
    pub fn room(&self) -> usize {
        UART_BUFFER - self.bytes.len()
    }

    /// Adds bytes from the line.
    pub fn push(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            if self.bytes.push_back(byte).is_err() {
                self.note_loss();
            }
        }
    }

    /// Counts one byte as lost.
    pub fn note_loss(&mut self) {
        self.lost = self.lost.saturating_add(1);
    }

    /// Whether the caller must now post an event, since there is news and none is on its way.
    pub fn announce(&mut self) -> bool {
        (!self.bytes.is_empty() || self.lost > 0)
            && !core::mem::replace(&mut self.is_announced, true)
    }

    /// Notes that the event has arrived, and gives the count of bytes lost since the last one.
    pub fn acknowledge(&mut self) -> u32 {
        self.is_announced = false;
        core::mem::take(&mut self.lost)
    }

    /// Takes the oldest bytes, as many as `into` holds.
    pub fn take(&mut self, into: &Bytes) {
        into.iter().for_each(|cell| cell.set(self.bytes.pop_front().unwrap_or(0)));
    }
}

/// The serial ports of a board.
pub trait Uart: Named {
    /// Sets a port up and starts receiving, with an empty [`Receiver`] and events for `handle`.
    fn open(port: u8, config: Config, handle: Handle) -> Result;

    /// Stops receiving, and puts back the settings that the port had. Harmless if it is not open.
    fn close(port: u8);

    /// Waits until the port has taken all of `bytes`.
    fn write(port: u8, bytes: &Bytes) -> Result;

    /// Lends an open port's receiver, with interrupts held off. If flow control had stopped
    /// reception and there is room afterwards, it goes on.
    fn with_receiver<R>(port: u8, action: impl FnOnce(&mut Receiver) -> R) -> Option<R>;
}
