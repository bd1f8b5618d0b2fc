//! The serial port of the emulated board. Bytes take no time on its line.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::sync::LazyLock;

use gust_hal::board::{Named, Namespace};
use gust_hal::{Bytes, Handle, Platform, Result};
use gust_services::uart::driver::{Config, Receiver, Uart};

use crate::hooks::Hooks;
use crate::host::{self, Sim};
use crate::names;

static NAMESPACE: LazyLock<Namespace> = LazyLock::new(|| names::namespace("uart", 0, &[]));

struct Open {
    handle: Handle,
    flow_control: bool,
    receiver: Receiver,
}

thread_local! {
    static OPEN: RefCell<Option<Open>> = const { RefCell::new(None) };
    static SENT: RefCell<VecDeque<u8>> = RefCell::default();
}

pub struct Driver;

impl Named for Driver {
    fn namespace() -> &'static Namespace {
        &NAMESPACE
    }
}

impl Uart for Driver {
    fn open(_: u8, config: Config, handle: Handle) -> Result {
        OPEN.set(Some(Open {
            handle,
            flow_control: config.flow_control,
            receiver: Receiver::new(),
        }));
        Ok(())
    }

    fn close(_: u8) {
        OPEN.set(None);
    }

    fn write(_: u8, bytes: &Bytes) -> Result {
        SENT.with_borrow_mut(|sent| sent.extend(bytes.iter().map(Cell::get)));
        Ok(())
    }

    fn with_receiver<R>(_: u8, action: impl FnOnce(&mut Receiver) -> R) -> Option<R> {
        OPEN.with_borrow_mut(|open| open.as_mut().map(|open| action(&mut open.receiver)))
    }
}

pub fn inject(bytes: &[u8]) -> usize {
    OPEN.with_borrow_mut(|open| {
        let Some(open) = open else {
            return bytes.len();
        };
        let count =
            if open.flow_control { bytes.len().min(open.receiver.room()) } else { bytes.len() };
        open.receiver.push(&bytes[..count]);
        if count > 0 && open.receiver.announce() {
            Sim::with_mailbox(|mailbox| mailbox.post_latest(open.handle, 0));
        }
        count
    })
}

pub fn collect(into: &mut [u8]) -> usize {
    SENT.with_borrow_mut(|sent| std::io::Read::read(sent, into).unwrap_or(0))
}

impl Hooks for Driver {
    /// Moves in as much of the terminal's input as an open port has room for, so none of it is lost.
    fn before_wait() {
        if let Some(room) = Self::with_receiver(0, |receiver| receiver.room()) {
            let bytes = host::terminal().read(room);
            inject(&bytes);
        }
    }
}
