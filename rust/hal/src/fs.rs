//! One volume of files.

/// The volume.
pub trait Fs {}
