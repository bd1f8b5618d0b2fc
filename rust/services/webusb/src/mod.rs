//! `require('webusb')`.

pub mod driver;

use gust_core::buffer::{self, contents};
use gust_core::errors::{self, ErrorKind};
use gust_core::handles::{self, Behaviour};
use gust_core::{Service, cache, events};
use gust_engine::{Result, Value, ValueExt};
use gust_hal::{Event, Resource};

use self::driver::WebUsb;
use crate::ids::webusb::{cached, resource};
use crate::{Call, Host};

/// What a URL descriptor can hold.
const MAX_URL: usize = 252;

pub(crate) fn module<H: Host>() -> Result<H::Value> {
    cache::once::<H>(cached::WEB_USB, || {
        let webusb = H::Value::instance_of(&events::prototype::<H>()?);
        webusb.put_hidden("_name", H::Value::string("webusb"));
        webusb.method("setURL", set_url::<H>);
        webusb.method("write", write::<H>);

        let behaviour = const {
            &Behaviour { deliver: deliver::<H>, is_heard: is_heard::<H>, name_key: "_name" }
        };
        handles::open::<H>(&webusb, resource::WEB_USB.of(0), behaviour)?;
        H::WebUsb::start().map_err(|errno| {
            handles::close::<H>(&webusb);
            errors::driver_failed::<H>("webusb", "the USB controller", errno)
        })?;
        Ok(webusb)
    })
}

fn is_heard<H: Host>(webusb: &H::Value) -> Result<bool> {
    Ok(H::WebUsb::HAS_OUTSIDE_HOST && events::is_heard::<H>(webusb, &[])?)
}

fn set_url<H: Host>(call: &Call<H>) -> Result<H::Value> {
    if !call.arg(0).is_string() {
        return Err(errors::must_be::<H>("setURL: the URL", "a string"));
    }
    let url = buffer::data::<H>(call.arg(0), "")?;
    if contents(&url).len() > MAX_URL {
        return Err(errors::throw::<H>(
            ErrorKind::Range,
            &["setURL: the URL must be at most 252 bytes"],
        ));
    }
    H::WebUsb::set_url(contents(&url));
    Ok(H::Value::undefined())
}

fn write<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let data = buffer::bytes::<H>(call.arg(0), "webusb: the data")?;
    if !H::WebUsb::write(contents(&data)) {
        let message = "webusb: too much is waiting for the host; write less, or raise CONFIG_GUST_WEBUSB_BUFFER_SIZE";
        return Err(errors::throw::<H>(ErrorKind::Range, &[message]));
    }
    Ok(H::Value::undefined())
}

fn deliver<H: Host>(webusb: &H::Value, _: Resource, _: Event) -> Result {
    let Some(length) = H::WebUsb::packet_length() else {
        return Ok(());
    };
    // The packet is taken even if there is no room for it, or the host would wait for ever.
    let packet = buffer::allocate::<H>(length);
    H::WebUsb::take_packet(packet.as_ref().map_or(&[], contents));
    events::dispatch::<H>(webusb, "read", &[packet?])
}

/// The USB device, once a script has required it.
#[derive(Default)]
pub struct Device;

impl<H: Host> Service<H> for Device {
    fn release(_: Resource) {
        H::WebUsb::stop();
    }
}
