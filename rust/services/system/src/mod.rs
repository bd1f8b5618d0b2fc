//! `require('system')`.

#[cfg(CONFIG_GUST_EMULATED_BOARD)]
pub(crate) mod controls;
pub mod driver;
mod power;

use gust_core::{args, cache};
use gust_engine::text::{decode_utf8, hex_digits};
use gust_engine::{Result, Value, ValueExt};

use self::driver::{ResetReason, System};
use crate::ids::system::cached;
use crate::recovery::driver::Recovery;
use crate::{Call, Host};

const LONGEST_ID: usize = 16;

pub(crate) fn module<H: Host>() -> Result<H::Value> {
    cache::once::<H>(cached::SYSTEM, || {
        let system = H::Value::object();
        let reason = H::System::reset_reason().map_or("unknown", ResetReason::name);
        system.put_readonly("resetReason", H::Value::string(reason));
        system.put_readonly("deviceId", device_id::<H>()?);
        system.method("lastExit", last_exit::<H>);
        system.method("reboot", |_| H::System::reset(ResetReason::Software));
        system.method("powerOff", power::power_off::<H>);
        Ok(system)
    })
}

fn device_id<H: Host>() -> Result<H::Value> {
    let (mut id, mut digits) = ([0; LONGEST_ID], [[0; 2]; LONGEST_ID]);
    let length = H::System::device_id(&mut id);
    digits.iter_mut().zip(id).for_each(|(pair, byte)| *pair = hex_digits(byte));
    match digits.get(..length) {
        Some([]) | None => Ok(H::Value::undefined()),
        Some(digits) => text::<H>(digits.as_flattened()),
    }
}

/// A recorded text may have been cut within a character.
#[inline(never)]
fn text<H: Host>(bytes: &[u8]) -> Result<H::Value> {
    H::Value::string_from_chars(&|sink| decode_utf8(bytes.iter().copied(), sink))
}

fn last_exit<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let age = args::index_or::<H>(call.arg(0), 0, usize::MAX, "lastExit: the age")?;
    let Some(ending) = H::Recovery::ending(age) else {
        return Ok(H::Value::undefined());
    };
    let exit = H::Value::object();
    let texts = [
        ("reason", ending.reason().as_bytes()),
        ("script", ending.script()),
        ("message", ending.message()),
        ("stack", ending.stack()),
    ];
    for (key, bytes) in texts {
        exit.put(key, text::<H>(bytes)?);
    }
    exit.put("status", H::Value::int(ending.outcome().status()));
    exit.put("uptime", H::Value::number(ending.uptime() as f64 / 1e3));
    exit.put("count", H::Value::uint(ending.count()));
    Ok(exit)
}
