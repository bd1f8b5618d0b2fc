//! `require('upload')`: an uploaded script's say in its own trial.

pub mod driver;

use gust_core::cache;
use gust_engine::{Result, Value, ValueExt};

use self::driver::Trial;
use crate::Host;
use crate::ids::upload::cached;

pub(crate) fn module<H: Host>() -> Result<H::Value> {
    cache::once::<H>(cached::UPLOAD, || {
        let upload = H::Value::object();
        upload.method("isOnTrial", |_| Ok(H::Value::boolean(H::Trial::is_on())));
        upload.method("confirm", |_| {
            H::Trial::confirm();
            Ok(H::Value::undefined())
        });
        upload.method("lastRollback", |_| {
            Ok(H::Trial::with_last_reason(|reason| match reason {
                "" => H::Value::undefined(),
                reason => H::Value::string(reason),
            }))
        });
        Ok(upload)
    })
}
