//! `require('upload')`: an uploaded script's say in its own trial.

use gust_engine::{Result, Value, ValueExt};

use crate::Host;
use crate::cache::{self, Cached};

/// The trial that a platform puts an uploaded script through. The defaults suit one that has none.
pub trait Trial {
    /// Whether the script would be rolled back if it failed now.
    fn is_on() -> bool {
        false
    }

    /// Ends the trial, if there is one, and keeps the script.
    fn confirm() {}

    /// Lends `reader` the reason for the last rollback, which is empty if there has been none.
    fn with_last_reason<R>(reader: impl FnOnce(&str) -> R) -> R {
        reader("")
    }
}

pub(crate) fn module<H: Host>() -> Result<H::Value> {
    cache::once::<H>(Cached::Upload, || {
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
