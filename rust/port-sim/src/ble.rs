//! Bluetooth.

pub struct Stack;

impl gust_hal::ble::Ble for Stack {}
