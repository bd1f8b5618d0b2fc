//! The I2C controllers of the emulated board. Their devices are the `emulated` service's.

use std::sync::LazyLock;

use gust_hal::board::{Named, Namespace};
use gust_hal::{Bytes, Errno, Result};
use gust_services::emulated::buses;
use gust_services::i2c::driver::{I2c, Speed};

use crate::host::Sim;
use crate::names;

static I2C_NAMES: LazyLock<Namespace> = LazyLock::new(|| names::namespace("i2c", 0, &[]));

pub struct Driver;

impl Named for Driver {
    fn namespace() -> &'static Namespace {
        &I2C_NAMES
    }
}

impl I2c for Driver {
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
        let is_done = message(write, false) && message(read, true);
        is_done.then_some(()).ok_or(Errno::IO)
    }
}
