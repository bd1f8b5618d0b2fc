//! The motor in the simulator, which only says what it does.

use gust_services::pump::driver::Motor;

pub struct Driver;

impl Motor for Driver {
    fn set_running(is_running: bool) -> gust_hal::Result {
        println!("pump: {}", if is_running { "on" } else { "off" });
        Ok(())
    }
}
