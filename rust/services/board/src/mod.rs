//! `require('board')` and the `Board` constructor.

use gust_core::cache;
use gust_engine::{Result, Value, ValueExt};

use crate::Host;
use crate::ids::board::cached;

pub(crate) fn module<H: Host>() -> Result<H::Value> {
    cache::once::<H>(cached::BOARD, || {
        let native = H::Value::object();
        native.put("name", H::Value::string(H::settings().board));
        native.put("os", H::Value::string(H::settings().os));
        cache::run_own::<H>("board.js", native)
    })
}

pub(crate) fn constructor<H: Host>() -> Result<H::Value> {
    module::<H>()?.get("constructor")
}
