//! The SPI controllers of the emulated board. Their devices are the `emulated` service's.

use std::sync::LazyLock;

use gust_hal::board::{Named, Namespace};
use gust_hal::{Bytes, Errno, Result};
use gust_services::emulated::buses;
use gust_services::spi::driver::{Format, Spi};

use crate::host::Sim;
use crate::names;

static SPI_NAMES: LazyLock<Namespace> = LazyLock::new(|| names::namespace("spi", 0, &[]));

pub struct Driver;

impl Named for Driver {
    fn namespace() -> &'static Namespace {
        &SPI_NAMES
    }
}

impl Spi for Driver {
    fn open(_: u8) -> Result {
        Ok(())
    }

    fn transfer(
        bus: u8,
        target: u8,
        _: Format,
        write: Option<&Bytes>,
        read: Option<&Bytes>,
    ) -> Result {
        let is_done = buses::spi_transfer::<Sim>(bus, target, write, read);
        is_done.then_some(()).ok_or(Errno::IO)
    }
}
