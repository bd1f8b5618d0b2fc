//! The board's USB controller, or the emulated board's port.

#[cfg(not(CONFIG_GUST_EMULATED_BOARD))]
mod device;

#[cfg(not(CONFIG_GUST_EMULATED_BOARD))]
pub use device::Driver;

#[cfg(CONFIG_GUST_EMULATED_BOARD)]
pub type Driver = gust_services::emulated::usb::Device<crate::host::Zephyr>;
