//! Zephyr's entropy driver.

use gust_hal::{Bytes, Result};
use gust_services::crypto::driver::Entropy;

use super::call;
use crate::sys;

/// A script cannot be stopped inside the driver, and some drivers are slow.
const MOST_AT_ONCE: usize = 256;

pub struct Driver;

impl Entropy for Driver {
    fn fill(bytes: &Bytes) -> Result {
        bytes.chunks(MOST_AT_ONCE).try_for_each(|part| {
            let start = part.as_ptr().cast_mut().cast();
            // SAFETY: it writes only that many bytes, and cells may be written through a shared reference.
            call(|| unsafe { sys::gust_entropy_fill(start, part.len() as u16) }).map(drop)
        })
    }
}
