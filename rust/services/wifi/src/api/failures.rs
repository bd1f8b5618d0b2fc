//! The errors that promises reject with.

use gust_core::errors::{self, Decimal, ErrorKind};
use gust_engine::{Result, Value, ValueExt};
use gust_hal::Errno;

use crate::Host;
use crate::wifi::model::Failure;

const NO_MEMORY: Errno = Errno(12);

/// The `code`, and what went wrong.
fn words(failure: Failure) -> (&'static str, &'static str) {
    match failure {
        Failure::WrongPassword => ("EACCES", "wrong password"),
        Failure::NeedsPassword => ("EACCES", "the network needs a password"),
        Failure::IsOpen => ("EACCES", "the network is open; to join it anyway, give no password"),
        Failure::NotFound => ("ENOTFOUND", "no such network is in range"),
        Failure::TimedOut => ("ETIMEDOUT", "timed out"),
        Failure::NoAddress => ("EADDRNOTAVAIL", "joined, but DHCP gave no address in time"),
        Failure::Refused => ("ECONNREFUSED", "it failed, and the driver did not say why"),
        Failure::UnsupportedSecurity => {
            ("ENOTSUP", "WEP and enterprise networks are not supported")
        }
        Failure::Canceled => ("ECANCELED", "canceled by disconnect()"),
        Failure::NotConnected => ("ENOTCONN", "not connected"),
        Failure::PointIsOn => ("EBUSY", "this radio is an access point; stop that first"),
        Failure::TooManyRequests => ("EBUSY", "too many requests are waiting; await them first"),
        Failure::NoNetworkKnown => ("ENOENT", "no network is saved; give an ssid"),
        Failure::Storage(code) => (code.name(), code.text()),
        Failure::Driver(Errno::NO_DEVICE) => {
            ("ENODEV", "there is no Wi-Fi interface; enable the radio in devicetree")
        }
        Failure::Driver(Errno::UNSUPPORTED) => ("ENOTSUP", "the driver cannot do this"),
        Failure::Driver(Errno::INVALID) => ("EINVAL", "the driver refused the settings"),
        Failure::Driver(Errno::BUSY) => ("EBUSY", "the driver is busy"),
        Failure::Driver(NO_MEMORY) => (
            "ENOMEM",
            "out of memory, or of addresses; see CONFIG_NET_IF_MAX_IPV4_COUNT and \
             CONFIG_NET_IF_UNICAST_IPV4_ADDR_COUNT",
        ),
        Failure::Driver(_) => ("EIO", "the driver failed with errno "),
    }
}

/// As in `wifi.connect 'home': wrong password (EACCES)`. `ssid` is a string, or `undefined`.
#[inline(never)]
pub fn error<H: Host>(operation: &str, ssid: &H::Value, failure: Failure) -> Result<H::Value> {
    let (code, text) = words(failure);
    let (open, close) = if ssid.is_string() { (" '", "': ") } else { ("", ": ") };
    let context = if matches!(failure, Failure::Storage(_)) { "saving failed: " } else { "" };
    let number = match failure {
        Failure::Driver(errno) if text.ends_with(' ') => Some(Decimal::new(errno.0.into())),
        _ => None,
    };
    let (name, number) = (ssid.to_name(), number.as_ref().map_or("", Decimal::as_str));
    let parts = ["wifi.", operation, open, &name, close, context, text, number, " (", code, ")"];
    let error = errors::create::<H>(ErrorKind::Error, &parts)?;
    error.put("code", H::Value::string(code));
    if ssid.is_string() {
        error.put("ssid", ssid.clone());
    }
    Ok(error)
}
