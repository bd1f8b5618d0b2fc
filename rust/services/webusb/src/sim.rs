//! The emulated board's port.

pub type Driver = gust_services::emulated::usb::Device<crate::host::Sim>;
