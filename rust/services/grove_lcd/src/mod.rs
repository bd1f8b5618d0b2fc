//! `require('grove_lcd')`, which is all in `grove_lcd.js`, on the i2c module.

use gust_core::cache;
use gust_engine::Result;

use crate::Host;
use crate::ids::grove_lcd::cached;

pub(crate) fn module<H: Host>() -> Result<H::Value> {
    cache::once::<H>(cached::GROVE_LCD, || {
        cache::run_own::<H>("grove_lcd.js", gust_core::timers::pause_function::<H>())
    })
}
