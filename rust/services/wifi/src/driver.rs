//! What keeps the [`Link`], and carries out its commands.

use gust_hal::Micros;

use super::model::{Link, Mac};

/// The station's place on its network.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Address {
    pub address: [u8; 4],
    pub netmask: [u8; 4],
    pub gateway: [u8; 4],
}

/// A platform's Wi-Fi.
pub trait Wifi {
    /// Lends the link, with interrupts held off. Afterwards, if it has something to
    /// [announce](Link::announce), the owner of [`super::RESOURCE`] is notified.
    fn with_link<R>(action: impl FnOnce(&mut Link) -> R) -> R;

    /// Has the link asked for its next step, since something about it has changed.
    fn wake();

    /// For a platform that has no other thread: does what is due, and brings `deadline` forward to
    /// what is due next.
    fn before_wait(deadline: Option<Micros>) -> Option<Micros> {
        deadline
    }

    /// The station's address, if it has one.
    fn address() -> Option<Address>;

    /// The station's own hardware address, if there is a radio.
    fn mac() -> Option<Mac>;

    /// Lends the emulated radio, and then passes on what it has to say.
    #[cfg(CONFIG_GUST_EMULATED_BOARD)]
    fn with_radio<R>(action: impl FnOnce(&mut super::emulated::Radio) -> R) -> R;
}
