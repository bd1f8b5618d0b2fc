//! `require('grove_lcd')`, which is all in `grove_lcd.js`, on the i2c module.

use gust_engine::Result;

use crate::Host;
use crate::cache::{self, Cached};

pub fn module<H: Host>() -> Result<H::Value> {
    cache::once::<H>(Cached::GroveLcd, || {
        cache::run_own::<H>("grove_lcd.js", super::timers::pause_function::<H>())
    })
}
