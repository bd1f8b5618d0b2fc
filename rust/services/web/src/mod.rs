//! The globals that come from the web, other than URLs.

pub(crate) mod abort;
mod base64;
mod clone;
pub(crate) mod decoder;
pub(crate) mod encoder;
pub(crate) mod exception;

use core::cell::Cell;

use gust_core::{Service, tags};
use gust_engine::{Result, Value};

use crate::Host;
use crate::ids::web::class;

/// What these globals keep for one run.
#[derive(Default)]
pub struct State {
    aborted_signals: Cell<u32>,
}

impl<H: Host> Service<H> for State {
    fn shown_accessors(object: &H::Value) -> Option<&'static str> {
        let shown = [
            (class::ABORT_CONTROLLER, "signal"),
            (class::ABORT_SIGNAL, "aborted"),
            (class::TEXT_DECODER, decoder::SETTINGS),
        ];
        shown.into_iter().find(|(class, _)| tags::is_class(object, *class)).map(|(_, names)| names)
    }
}

pub(crate) fn atob<H: Host>() -> Result<H::Value> {
    Ok(H::Value::function(base64::atob::<H>))
}

pub(crate) fn btoa<H: Host>() -> Result<H::Value> {
    Ok(H::Value::function(base64::btoa::<H>))
}

pub(crate) fn structured_clone<H: Host>() -> Result<H::Value> {
    Ok(H::Value::function(clone::structured_clone::<H>))
}
