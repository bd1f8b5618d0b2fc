//! A source of entropy.

use gust_hal::{Bytes, Result};

/// Values that nobody can predict.
pub trait Entropy {
    /// Fills `bytes`, or fails with `NO_DEVICE` if the platform has no real source.
    fn fill(bytes: &Bytes) -> Result;
}
