//! Zephyr's Bluetooth host, if the build has one.

#[cfg(CONFIG_GUST_BLE_RADIO)]
mod advertising;
#[cfg(CONFIG_GUST_BLE_RADIO)]
mod host;
#[cfg(CONFIG_GUST_BLE_RADIO)]
mod peers;
#[cfg(CONFIG_GUST_BLE_RADIO)]
mod requests;
#[cfg(CONFIG_GUST_BLE_RADIO)]
mod table;

pub struct Driver;

#[cfg(not(CONFIG_GUST_BLE_RADIO))]
impl gust_services::ble::driver::Ble for Driver {}
