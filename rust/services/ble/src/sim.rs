//! The simulator uses no controller. Scripts meet the central of the `sim` module instead.

pub struct Driver;

impl gust_services::ble::driver::Ble for Driver {}
