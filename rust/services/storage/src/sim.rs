//! The quota is the command line's.

use gust_services::storage::driver::{QUOTA, StorageQuota};

pub struct Driver;

impl StorageQuota for Driver {
    fn bytes() -> usize {
        crate::host::options().storage_quota.unwrap_or(QUOTA)
    }
}
