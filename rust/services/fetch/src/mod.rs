//! The global `fetch`, with `Headers` and `Response`.

mod exchange;
pub(crate) mod headers;
mod options;
mod receiving;
pub(crate) mod response;
mod sending;
mod whole;

use gust_core::promise;
use gust_engine::{Result, Value, ValueExt};

use crate::Host;

pub(crate) fn function<H: Host>() -> Result<H::Value> {
    let fetch = H::Value::function(|call| {
        promise::attempt(&|pledge| options::read::<H>(call.arg(0), call.arg(1))?.start(pledge))
    });
    fetch.put_hidden("name", H::Value::string("fetch"));
    Ok(fetch)
}
