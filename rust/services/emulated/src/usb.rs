//! The USB port of the emulated board, and the host that `sim.usb` plays at it.

use alloc::collections::VecDeque;
use alloc::vec::Vec;
use core::cell::{Cell, RefMut};
use core::marker::PhantomData;

use gust_core::buffer::{self, contents};
use gust_core::errors::{self, ErrorKind};
use gust_engine::{Grow, Result, Value, ValueExt};
use gust_hal::Bytes;

use crate::ids::webusb::resource;
use crate::webusb::driver::{WEBUSB_BUFFER, WebUsb};
use crate::{Call, Host};

/// That of a full-speed bulk endpoint.
const PACKET_SIZE: usize = 64;

type Packet = heapless::Vec<u8, PACKET_SIZE>;

#[derive(Default)]
pub(crate) struct Link {
    is_connected: bool,
    url: heapless::Vec<u8, 252>,
    to_host: Vec<u8>,
    to_device: VecDeque<Packet>,
}

fn link<H: Host>() -> RefMut<'static, Link> {
    super::state::<H>().usb.borrow_mut()
}

fn announce<H: Host>() {
    if !link::<H>().to_device.is_empty() {
        H::with_mailbox(|mailbox| mailbox.notify(resource::WEB_USB.of(0)));
    }
}

/// What a port with the emulated board gives as its [`WebUsb`].
pub struct Device<H>(PhantomData<H>);

impl<H: Host> WebUsb for Device<H> {
    const HAS_OUTSIDE_HOST: bool = false;

    fn start() -> gust_hal::Result {
        link::<H>().is_connected = true;
        Ok(())
    }

    /// All of its state goes with the run, which by now may be in no state to be touched.
    fn stop() {}

    fn set_url(url: &Bytes) {
        link::<H>().url = url.iter().take(252).map(Cell::get).collect();
    }

    fn write(bytes: &Bytes) -> bool {
        let queued = &mut link::<H>().to_host;
        let fits = queued.len() + bytes.len() <= WEBUSB_BUFFER && queued.grow(bytes.len()).is_ok();
        if fits {
            queued.extend(bytes.iter().map(Cell::get));
        }
        fits
    }

    fn packet_length() -> Option<usize> {
        link::<H>().to_device.front().map(|packet| packet.len())
    }

    fn take_packet(into: &Bytes) {
        let packet = link::<H>().to_device.pop_front().unwrap_or_default();
        into.iter().zip(packet).for_each(|(cell, byte)| cell.set(byte));
        announce::<H>();
    }
}

/// `sim.usb`.
pub(crate) fn host<H: Host>() -> H::Value {
    let usb = H::Value::object();
    usb.method("send", send::<H>);
    usb.method("receive", |_| {
        let received = core::mem::take(&mut link::<H>().to_host);
        buffer::from_slice::<H>(&received)
    });
    usb.method("url", |_| {
        Ok(H::Value::string(str::from_utf8(&link::<H>().url).unwrap_or_default()))
    });
    usb
}

fn send<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let data = buffer::data::<H>(call.arg(0), "sim.usb.send: the data")?;
    if !link::<H>().is_connected {
        return Err(errors::throw::<H>(
            ErrorKind::InvalidAccess,
            &["sim.usb.send: nothing has required webusb"],
        ));
    }
    let packets = contents(&data).chunks(PACKET_SIZE);
    let reserved = link::<H>().to_device.grow(packets.len());
    H::Value::if_room(reserved)?;
    link::<H>()
        .to_device
        .extend(packets.map(|packet| packet.iter().map(Cell::get).collect::<Packet>()));
    announce::<H>();
    Ok(H::Value::undefined())
}
