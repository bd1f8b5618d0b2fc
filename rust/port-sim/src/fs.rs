//! The volume.

/// The volume.
pub struct Volume;

impl gust_hal::fs::Fs for Volume {}

/// Chooses the folder of this thread.
pub fn use_folder(_folder: Option<std::path::PathBuf>) {}
