//! What the service needs of a platform.

/// The pump's motor.
pub trait Motor {
    /// Starts or stops it.
    fn set_running(is_running: bool) -> gust_hal::Result;
}
