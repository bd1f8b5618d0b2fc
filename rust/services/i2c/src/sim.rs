//! The I2C and SPI controllers of the emulated board. Their devices are the runtime's.

use std::sync::LazyLock;

use gust_hal::board::{Named, Namespace};
use gust_hal::i2c::{I2c, Speed};
use gust_hal::spi::{Format, Spi};
use gust_hal::{Bytes, Errno, Result};
use gust_runtime::emulated::buses;

use crate::host::Sim;
use crate::names;

static I2C_NAMES: LazyLock<Namespace> = LazyLock::new(|| names::namespace("i2c", 0, &[]));
static SPI_NAMES: LazyLock<Namespace> = LazyLock::new(|| names::namespace("spi", 0, &[]));

fn succeeded(is_done: bool) -> Result {
    if is_done { Ok(()) } else { Err(Errno::IO) }
}

pub struct I2cBus;

impl Named for I2cBus {
    fn namespace() -> &'static Namespace {
        &I2C_NAMES
    }
}

impl I2c for I2cBus {
    fn open(_: u8) -> Result {
        Ok(())
    }

    fn transfer(
        _: u8,
        _: Speed,
        address: u8,
        write: Option<&Bytes>,
        read: Option<&Bytes>,
    ) -> Result {
        let message = |bytes: Option<_>, is_read| {
            bytes.is_none_or(|bytes| buses::i2c_message::<Sim>(address, is_read, bytes))
        };
        succeeded(message(write, false) && message(read, true))
    }
}

pub struct SpiBuses;

impl Named for SpiBuses {
    fn namespace() -> &'static Namespace {
        &SPI_NAMES
    }
}

impl Spi for SpiBuses {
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
        succeeded(buses::spi_transfer::<Sim>(bus, target, write, read))
    }
}
