//! `text()`, `json()`, `arrayBuffer()` and `bytes()`.

use gust_core::buffer::{self, contents, encoding::Encoding};
use gust_core::errors::{self, Decimal, ErrorKind};
use gust_core::promise;
use gust_engine::{Result, Value, ValueExt};

use super::exchange::{Exchange, MAX_BODY, PLEDGE, WHOLE, WHOLE_FORM};
use crate::Host;
use crate::http_message::body::{RECEIVED, Use};
use crate::http_message::{reader, type_error};
use crate::sockets::script::invoke;

/// The methods, whose places are the forms of a whole body.
pub const FORMS: &str = "text json arrayBuffer bytes";

/// Starts to gather a body, for a pledge.
pub fn start<H: Host>(exchange: &Exchange<H>, form: usize, pledge: &H::Value) -> Result {
    if !exchange.is(Use::None) {
        return Err(type_error::<H>(&["the body has already been read"]));
    }
    reader::check_unlocked(exchange)?;
    exchange.check_signal()?;
    exchange.restart_timer()?;
    exchange.set(PLEDGE, pledge);
    exchange.set_number(WHOLE_FORM, form as u32);
    exchange.put_to(Use::Flows)
}

/// Takes what has come, and settles the pledge if that is the last.
pub fn gather<H: Host>(exchange: &Exchange<H>) -> Result {
    if !exchange.has(PLEDGE) {
        return Ok(());
    }
    if let Err(thrown) = add_piece(exchange) {
        exchange.fail(&H::Value::take_exception(thrown));
    }
    if !exchange.is_over() {
        return Ok(());
    }
    let whole = exchange.take(WHOLE);
    let outcome = exchange.check().and_then(|()| convert(exchange, whole));
    promise::settle(&exchange.take(PLEDGE), outcome)
}

/// All that has been received is in the whole, or in this piece.
fn add_piece<H: Host>(exchange: &Exchange<H>) -> Result {
    let (piece, remaining) = (exchange.take_piece()?, exchange.decoder().remaining());
    let (received, limit) = (exchange.number(RECEIVED).unwrap_or(0), exchange.number(MAX_BODY));
    let least = received.saturating_add(remaining.unwrap_or(0));
    let limit = limit.filter(|&limit| limit > 0).unwrap_or(u32::MAX);
    if least > limit {
        let limit = Decimal::new(limit);
        let advice = " bytes; read it in pieces, or raise maxBodySize";
        let parts = ["the body has more than ", limit.as_str(), advice];
        return Err(errors::throw::<H>(ErrorKind::Range, &parts));
    }
    let (mut whole, bytes) = (exchange.get(WHOLE), contents(&piece));
    if bytes.len() == least as usize {
        exchange.set(WHOLE, &piece);
        return Ok(());
    } else if contents(&whole).len() < received as usize {
        // With room to spare, many small chunks are not copied again for each.
        let size =
            if remaining.is_some() { least } else { limit.min(least.saturating_add(least / 2)) };
        whole = buffer::resized::<H>(contents(&whole), size as usize)?;
        exchange.set(WHOLE, &whole);
    }
    let start = (received as usize).saturating_sub(bytes.len());
    buffer::move_bytes(bytes, contents(&whole).get(start..).unwrap_or_default());
    Ok(())
}

fn convert<H: Host>(exchange: &Exchange<H>, mut whole: H::Value) -> Result<H::Value> {
    let (form, length) =
        (exchange.number(WHOLE_FORM), exchange.number(RECEIVED).unwrap_or(0) as usize);
    if form >= Some(2) {
        if whole.is_undefined() || contents(&whole).len() != length {
            whole = buffer::resized::<H>(contents(&whole), length)?;
        }
        return if form == Some(2) { whole.get("buffer") } else { Ok(whole) };
    }
    let text = Encoding::Utf8.read(match contents(&whole).get(..length).unwrap_or_default() {
        [a, b, c, rest @ ..] if [a.get(), b.get(), c.get()] == [0xef, 0xbb, 0xbf] => rest,
        all => all,
    })?;
    // What is parsed can have its room.
    drop(whole);
    if form == Some(0) {
        Ok(text)
    } else {
        invoke(&H::Value::global().get("JSON")?, "parse", &[text])
    }
}
