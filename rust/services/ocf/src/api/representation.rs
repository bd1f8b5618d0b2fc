//! What a resource shows of itself. Every answer and notification reads it afresh, and only here.

use gust_core::errors;
use gust_engine::{Kind, Result, Value, ValueExt};
use gust_ocf::limits::BODY;

use super::resources::{BASELINE, served_at};
use crate::Host;
use crate::ocf::model::registry::{Handlers, Served};
use crate::ocf::script::{self, elements, is_text};
use crate::ocf::values::{self, Floats};
use crate::ocf::words::Word;
use crate::ocf::{Attempt, state};

/// A vector of up to this many bytes is kept for the next answer.
const LARGEST_SPARE: usize = 80;

/// Gives the query. It is called before a translator or a collection is read, and not otherwise.
pub type Query<'a, V> = &'a mut dyn FnMut() -> Result<V>;

/// The translator's result, or `None` if there is no translator.
fn translated<H: Host>(
    served: &Served<H::Value>,
    query: Query<H::Value>,
) -> Result<Option<H::Value>> {
    if served.handlers.has(Handlers::TRANSLATOR) {
        let translator = Word::Translate.read::<H>(&served.record);
        if translator.is_function() {
            let result = translator.call(&served.resource, &[query()?])?;
            return Ok(Some(if result.is_truthy() { result } else { H::Value::object() }));
        }
    }
    Ok(None)
}

fn properties<H: Host>(resource: &H::Value) -> Result<H::Value> {
    let properties = Word::Properties.of::<H>(resource)?;
    Ok(if properties.kind() == Kind::Object { properties } else { H::Value::object() })
}

pub fn of<H: Host>(served: &Served<H::Value>, query: Query<H::Value>) -> Result<H::Value> {
    if let Some(result) = translated::<H>(served, query)? {
        return Ok(result);
    }
    let links = Word::Links.of::<H>(&served.resource)?;
    if links.is_truthy() {
        collection::<H>(&served.resource, links, &query()?)
    } else {
        properties::<H>(&served.resource)
    }
}

#[inline(never)]
fn collection<H: Host>(resource: &H::Value, links: H::Value, query: &H::Value) -> Result<H::Value> {
    let mut view = Word::If.of::<H>(query)?;
    if !view.is_truthy() {
        view = Word::Interfaces.of::<H>(resource)?.get_index(0)?;
    }
    let (is_batch, is_baseline) = (is_text(&view, "oic.if.b"), is_text(&view, BASELINE));
    if !is_batch && !is_baseline && !is_text(&view, "oic.if.ll") {
        return properties::<H>(resource);
    }
    if links.array_length().is_none_or(|length| length as usize > BODY) {
        return Err(errors::must_be::<H>("links", "an array that fits a body"));
    }
    let shown = H::Value::array();
    for link in elements(links) {
        shown.push(&show_link::<H>(link?, is_batch)?);
    }
    if is_baseline {
        return script::assign(&Word::Links.holding::<H>(&shown), &properties::<H>(resource)?);
    }
    Ok(shown)
}

/// `link` is a resource, or a link as OCF writes it.
fn show_link<H: Host>(link: H::Value, is_batch: bool) -> Result<H::Value> {
    let (path, href) = (Word::ResourcePath.of::<H>(&link)?, Word::Href.of::<H>(&link)?);
    if link.is_undefined() || href.is_truthy() && !is_batch {
        return Ok(link);
    }
    let path = if path.is_truthy() { path } else { href };
    let (shown, served) = (Word::Href.holding::<H>(&path), served_at::<H>(&path));
    if is_batch {
        let content = match &served {
            Some(served) => match translated::<H>(served, &mut || Ok(H::Value::object()))? {
                Some(result) => result,
                None => properties::<H>(&served.resource)?,
            },
            None => H::Value::object(),
        };
        Word::Rep.put::<H>(&shown, &content);
    } else {
        super::creation::put_kinds::<H>(&shown, served.as_ref().map_or(&link, |it| &it.resource))?;
    }
    Ok(shown)
}

/// Encodes what a resource sends, with its floats as floats, and lends that to `send`.
#[inline(never)]
pub fn encode<H: Host>(
    served: &Served<H::Value>,
    body: &H::Value,
    send: &dyn Fn(&[u8]) -> Attempt,
) -> Attempt {
    let state = state::<H>();
    let mut bytes = values::encode_into::<H>(state.spare.take(), body, &|| {
        let names = Word::FloatProperties.of::<H>(&served.resource)?;
        Ok(Floats { received: Word::Floats.read::<H>(&served.record), names })
    })?;
    let sent = send(&bytes);
    if bytes.capacity() <= LARGEST_SPARE && state.is_prepared.get() {
        bytes.clear();
        state.spare.set(bytes);
    }
    sent
}
