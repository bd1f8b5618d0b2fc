//! The simulator uses no controller. Scripts meet the central of the `sim` module instead.

pub struct Stack;

impl gust_hal::ble::Ble for Stack {}
