//! The arguments of `fetch`.

use alloc::vec::Vec;

use gust_core::args::{self, Options};
use gust_core::buffer::encoding::Encoding;
use gust_core::classes::{is_object, symbol};
use gust_core::errors;
use gust_engine::{Grow, Result, Value, ValueExt};
use gust_hal::limits::setting;
use gust_http::url::Url;

use super::exchange::{
    Exchange, METHOD, ORIGIN, PAYLOAD, REDIRECT_MODE, REQUEST, SIGNAL, TIMEOUT, TLS_OPTIONS, URL,
};
use crate::Host;
use crate::http_message::{MAX_HEAD, headers, outgoing, type_error};
use crate::net::link::Target;
use crate::net::text::{fill, latin1, native_copy};
use crate::sockets::record::Record;
use crate::sockets::script::{self, property};

const DEFAULT_TIMEOUT: u32 = 30_000;
pub const DEFAULT_MAX_BODY: u32 =
    setting(option_env!("CONFIG_GUST_FETCH_MAX_BODY"), 4 << 20) as u32;

/// Those whose case does not matter: with no body, with one, and refused.
const METHODS: &str = "GET HEAD | POST PUT PATCH DELETE OPTIONS | CONNECT TRACE";

/// Where a URL leads.
pub struct Place<H: Host> {
    pub target: Target<H>,
    pub is_secure: bool,
    pub authority: H::Value,
    pub path: H::Value,
}

/// An exchange that has yet to start.
#[inline(never)]
pub fn read<H: Host>(url: &H::Value, init: &H::Value) -> Result<Exchange<H>> {
    let (exchange, request) = (Exchange::<H>::new(), Record::<H>::private());
    let option = |key| property(init, key);
    let options = Options::<H>::lenient(init, "fetch");
    if !init.is_nullish() && !is_object(init) {
        return Err(options.must_be("the options", "an object"));
    }
    locate(&request, &url.to_text()?, Encoding::Utf8)?;

    let mut method = options.get("method")?.unwrap_or_else(|| H::Value::string("GET"));
    method = headers::token::<H>(&method, "fetch: the method")?;
    let mut upper = method.to_name();
    upper.make_ascii_uppercase();
    let kind = args::position(&upper, METHODS);
    request.set(METHOD, &if kind.is_some() { H::Value::string(&upper) } else { method });
    headers::each_given::<H>(&option("headers")?, &mut |name, value| {
        headers::append(&request, name, value)
    })?;
    let body = option("body")?;
    if kind == Some(2) || kind == Some(0) && !body.is_nullish() {
        let problem = if kind == Some(2) { " is not supported" } else { " cannot have a body" };
        return Err(type_error::<H>(&["fetch: ", &upper, problem]));
    }
    let start =
        if is_object(&body) { body.get_by(&symbol("asyncIterator")?)? } else { body.clone() };
    let payload =
        if start.is_function() { start.call(&body, &[]) } else { to_bytes(&request, &body) };
    request.set(PAYLOAD, &payload?);

    let mode = options.choice("redirect", "follow | manual | error")?;
    request.set_number(REDIRECT_MODE, mode.unwrap_or(0) as u32);
    request.set(TLS_OPTIONS, options.get("tls")?.as_ref().unwrap_or(init));
    let numbers = [
        ("timeout", DEFAULT_TIMEOUT),
        ("maxBodySize", DEFAULT_MAX_BODY),
        ("maxHeaderSize", MAX_HEAD),
    ];
    for (field, &(key, default)) in (TIMEOUT..).zip(&numbers) {
        let given = options.get(key)?.map(|it| script::whole::<H>(&it, key, u32::MAX));
        exchange.set_number(field, given.unwrap_or(Ok(default))?);
    }
    let signal = option("signal")?;
    if !signal.is_nullish() && !property(&signal, "addEventListener")?.is_function() {
        return Err(options.must_be("signal", "an AbortSignal"));
    }
    exchange.set(SIGNAL, &signal);
    exchange.set(REQUEST, &request.0);
    Ok(exchange)
}

/// A body as a byte array, or `undefined` for none. Text gives `record` a `Content-Type`.
#[inline(never)]
pub fn to_bytes<H: Host>(record: &Record<H>, body: &H::Value) -> Result<H::Value> {
    let nothing = H::Value::undefined();
    if body.is_nullish() {
        return Ok(nothing);
    } else if body.span().is_some() {
        return outgoing::to_bytes::<H>(body, &nothing);
    }
    // Known by its name, so that a build needs no URL service.
    let is_form =
        is_object(body) && body.get_by(&symbol("toStringTag")?)?.to_name() == "URLSearchParams";
    let media_type = match is_form {
        true => "application/x-www-form-urlencoded;charset=UTF-8",
        false => "text/plain;charset=UTF-8",
    };
    headers::add_default(record, "Content-Type", &H::Value::string(media_type))?;
    outgoing::to_bytes::<H>(&body.to_text()?, &nothing)
}

/// Moves a request to a URL, which may be relative to the one that it has.
#[inline(never)]
pub fn locate<H: Host>(
    request: &Record<H>,
    url: &H::Value,
    encoding: Encoding,
) -> Result<Place<H>> {
    let bytes = |text: &H::Value| native_copy(&encoding.to_byte_array(text)?, usize::MAX);
    let (base, reference, mut room) = (bytes(&request.get(URL))?, bytes(url)?, Vec::new());
    let size = base.len() + reference.len() + 1;
    H::Value::if_room(room.grow_exactly(size))?;
    room.resize(size, 0);
    let url = Url::resolve(&base, &reference, &mut room).ok_or_else(|| {
        let form = "http[s]://host[:port][/path][?query], with no line break, user or password";
        errors::must_be::<H>("fetch: the URL", form)
    })?;
    let authority = latin1(url.authority)?;
    let path = H::Value::string_from_units(&|sink| url.write_target(&mut |it| sink(it.into())))?;
    let origin = fill(if url.is_secure { "https://%" } else { "http://%" }, &[&authority])?;
    request.set(URL, &fill("%%", &[&origin, &path])?);
    request.set(ORIGIN, &origin);
    let target = Target::new(&latin1(url.host)?, url.port, url.is_secure);
    Ok(Place { target, is_secure: url.is_secure, authority, path })
}
