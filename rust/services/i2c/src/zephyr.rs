//! I2C.

use gust_hal::{Bytes, Result};
use gust_services::i2c::driver::{I2c, Speed};

use super::call;
use crate::board::i2c::COUNT;
use crate::shared::Shared;
use crate::{board, sys};

/// In the order of [`Speed`].
const SPEEDS: [u32; 4] =
    [sys::I2C_SPEED_STANDARD, sys::I2C_SPEED_FAST, sys::I2C_SPEED_FAST_PLUS, sys::I2C_SPEED_HIGH];

/// The speed that each bus was last asked for. Some drivers restart the controller to set one.
static REQUESTED: [Shared<Option<Speed>>; COUNT] = [const { Shared::new(None) }; COUNT];

named!(i2c);

impl I2c for Driver {
    fn open(bus: u8) -> Result {
        board::ready(&board::i2c::DEVICES, bus).map(drop)
    }

    fn transfer(
        bus: u8,
        speed: Speed,
        address: u8,
        write: Option<&Bytes>,
        read: Option<&Bytes>,
    ) -> Result {
        let device = board::ready(&board::i2c::DEVICES, bus)?;
        if let Some(requested) =
            REQUESTED.get(usize::from(bus)).filter(|requested| requested.get() != Some(speed))
        {
            requested.set(Some(speed));
            // A driver that takes none of them keeps the devicetree's speed.
            let set = |&speed: &u32| {
                // SAFETY: the device is a ready I2C controller.
                call(|| unsafe { sys::i2c_configure(device, sys::gust_i2c_mode(speed)) }).is_ok()
            };
            SPEEDS.iter().take(speed as usize + 1).rev().any(set);
        }

        let (address, out) = (address.into(), write.unwrap_or_default());
        // SAFETY: likewise. Cells may be written through a shared reference, and the transfer ends
        // before the borrows do.
        call(|| unsafe {
            match read.map(|into| (into.as_ptr().cast_mut(), into.len())) {
                None => sys::i2c_write(device, out.as_ptr().cast(), out.len() as u32, address),
                Some((into, size)) if write.is_none() => {
                    sys::i2c_read(device, into.cast(), size as u32, address)
                }
                Some((into, size)) => sys::i2c_write_read(
                    device,
                    address,
                    out.as_ptr().cast(),
                    out.len(),
                    into.cast(),
                    size,
                ),
            }
        })
    }
}
