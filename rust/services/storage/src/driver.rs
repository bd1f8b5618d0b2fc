//! How much a platform lets `localStorage` hold.

use gust_hal::limits::setting;

/// The quota of this firmware, or on a PC the option's default.
pub const QUOTA: usize = setting(option_env!("CONFIG_GUST_STORAGE_QUOTA"), 8192);

/// The limit on the store.
pub trait StorageQuota {
    /// The most bytes that all items may take.
    fn bytes() -> usize {
        QUOTA
    }
}
