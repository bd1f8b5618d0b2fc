//! `URL` and `URLSearchParams`. The parser is the `gust-url` crate.

pub(crate) mod search_params;
#[allow(clippy::module_inception, reason = "it is the class of that name")]
pub(crate) mod url;

use gust_core::{Service, tags};

use crate::Host;
use crate::ids::url::class;

/// How a `URL` is printed.
#[derive(Default)]
pub struct Urls;

impl<H: Host> Service<H> for Urls {
    fn shown_accessors(object: &H::Value) -> Option<&'static str> {
        tags::is_class(object, class::URL).then_some(url::SHOWN)
    }
}
