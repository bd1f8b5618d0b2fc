//! The quota is Kconfig's.

pub struct Driver;

impl gust_services::storage::driver::StorageQuota for Driver {}
