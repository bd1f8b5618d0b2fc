//! A USB device with one vendor interface, which browsers can open.

use gust_hal::limits::setting;
use gust_hal::{Bytes, Result};

/// Bytes that can wait for a USB host.
pub const WEBUSB_BUFFER: usize = setting(option_env!("CONFIG_GUST_WEBUSB_BUFFER_SIZE"), 511);

/// The one WebUSB device. Its news is an event for `resource::WEB_USB`.
pub trait WebUsb {
    /// Whether packets can come from anywhere but the script itself.
    const HAS_OUTSIDE_HOST: bool = true;

    /// Connects to the bus.
    fn start() -> Result;

    /// Disconnects, and forgets the landing page and all that was queued either way.
    fn stop();

    /// Sets the landing page, of at most 252 bytes.
    fn set_url(url: &Bytes);

    /// Queues all of `bytes` for the host, or none if they do not fit.
    fn write(bytes: &Bytes) -> bool;

    /// The length of the packet that has come, if one has. The host is held back until it is taken.
    fn packet_length() -> Option<usize>;

    /// Takes that packet, or as much of it as `into` holds.
    fn take_packet(into: &Bytes);
}
