//! The PC's entropy.

use gust_hal::{Bytes, Errno, Result};
use gust_services::crypto::driver::Entropy;

pub struct Driver;

impl Entropy for Driver {
    fn fill(bytes: &Bytes) -> Result {
        let mut staging = vec![0; bytes.len()];
        getrandom::getrandom(&mut staging).map_err(|_| Errno::IO)?;
        bytes.iter().zip(staging).for_each(|(cell, byte)| cell.set(byte));
        Ok(())
    }
}
