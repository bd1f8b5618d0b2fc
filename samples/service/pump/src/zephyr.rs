//! The motor on a board.

use gust_services::pump::driver::Motor;

use super::call;
use crate::sys;

pub struct Driver;

impl Motor for Driver {
    fn set_running(is_running: bool) -> gust_hal::Result {
        // SAFETY: it takes no pointer, and may be called from any thread.
        call(|| unsafe { sys::gust_pump_set(is_running) })
    }
}
