//! The global names.
//!
//! Each is an accessor that replaces itself with a plain property when it is first read or assigned,
//! so a script that only declares the name does not make its value. On firmware even the accessor is
//! made only when the script names it.

use gust_engine::{Result, Value, ValueExt};

use crate::errors::{self, ErrorKind};
use crate::members::{self, Table};
use crate::{Call, Host, Registry};

pub fn install<H: Host>() {
    let global = H::Value::global();
    global.put_hidden("global", global.clone());
    if !H::settings().eval {
        global.method("eval", |_| {
            let message = "eval is off; CONFIG_GUST_EVAL turns it on, or --eval on a PC";
            Err(errors::throw::<H>(ErrorKind::NotSupported, &[message]))
        });
    }
    members::promise::<H>(&global, table::<H>());
}

fn table<H: Host>() -> Table<H> {
    Table { rows: H::Services::globals(), function: || H::Value::function(resolve::<H>) }
}

fn resolve<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let Some((make, which)) = members::called::<H>(call, H::Services::globals()) else {
        return Ok(H::Value::undefined());
    };
    let value = match call.args.first() {
        Some(assigned) => assigned.clone(),
        None => make(call, which)?,
    };
    H::Value::global().put_hidden(which.name(), value.clone());
    Ok(value)
}
