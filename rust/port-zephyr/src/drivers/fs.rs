//! The volume.

/// The volume.
pub struct Volume;

impl gust_hal::fs::Fs for Volume {}
