//! `Response`, and the stream that is its `body`.

use gust_core::buffer::{self, contents};
use gust_core::members::{self, Which, getters, methods, table};
use gust_core::{Call, args, cache, classes, errors, promise};
use gust_engine::{Result, Value, ValueExt};

use super::exchange::{Exchange, HAS_RESPONSE};
use super::{headers as headers_api, options, whole};
use crate::Host;
use crate::http_message::body::{READER, RECEIVED, Use};
use crate::http_message::reader::{self, BODY};
use crate::http_message::{Role, headers, prototype, put_symbol};
use crate::ids::fetch::cached;
use crate::sockets::record::{Field, Record};
use crate::sockets::script::{invoke, property};

/// `null` if there is no body, and `undefined` until a script asks.
const STREAM: Field = BODY + 1;

pub fn class<H: Host>() -> Result<H::Value> {
    cache::once::<H>(cached::RESPONSE, || {
        let class = H::Value::constructor(|call| {
            construct::<H>(classes::instance::<H>(call)?, call.arg(0), call.arg(1), false)
        });
        let prototype = prototype::<H>(table![
            methods::<H>(whole::FORMS, |call, which| {
                promise::attempt(&|pledge| {
                    let exchange = Exchange::within(&Role::Response.of::<H>(call, which)?, BODY);
                    whole::start(&exchange, which.index, pledge)
                })
            }),
            getters("body bodyUsed", describe::<H>),
        ]);
        members::join_class("Response", &class, &prototype);
        class.method("json", |call| {
            let text =
                invoke(&H::Value::global().get("JSON")?, "stringify", &[call.arg(0).clone()])?;
            construct::<H>(
                classes::instance_of_class(&self::class::<H>()?)?,
                &text,
                call.arg(1),
                true,
            )
        });
        Ok(class)
    })
}

/// Makes an object the response of an exchange.
#[inline(never)]
pub fn set_up<H: Host>(
    object: H::Value,
    exchange: &Exchange<H>,
    has_body: bool,
    status: u16,
    reason: H::Value,
    headers: Record<H>,
) -> H::Value {
    let response = Role::Response.adopt::<H>(object);
    response.set(BODY, &exchange.0.0.0);
    if !has_body {
        response.set(STREAM, &H::Value::null());
    }
    let object = response.0;
    object.put_readonly("status", H::Value::int(status.into()));
    object.put_readonly("statusText", reason);
    object.put_readonly("ok", H::Value::boolean(status < 300));
    object.put_readonly("headers", headers.0);
    object.put_readonly("url", H::Value::string(""));
    object.put_readonly("redirected", H::Value::boolean(false));
    object
}

#[inline(never)]
fn construct<H: Host>(
    object: H::Value,
    body: &H::Value,
    init: &H::Value,
    is_json: bool,
) -> Result<H::Value> {
    let status = args::integer_or::<H>(&property(init, "status")?, 200, "the status")?;
    if !(200..600).contains(&status) {
        return Err(errors::out_of_range::<H>("the status"));
    }
    let reason = Some(property(init, "statusText")?).filter(|it| !it.is_undefined());
    let reason = headers::line::<H>(&reason.unwrap_or_else(|| H::Value::string("")), "statusText")?;
    let (headers, exchange) = (headers_api::create::<H>()?, Exchange::<H>::new());
    headers_api::add_all(&headers, &property(init, "headers")?)?;
    if is_json {
        headers::add_default(&headers, "Content-Type", &H::Value::string("application/json"))?;
    }
    let bytes = options::to_bytes(&headers, body)?;
    if let whole @ [_, ..] = contents(&bytes) {
        exchange.hold(&buffer::resized::<H>(whole, whole.len())?)?;
        exchange.set_number(RECEIVED, whole.len() as u32);
    }
    exchange.set_flag(HAS_RESPONSE, true);
    exchange.complete();
    Ok(set_up(object, &exchange, bytes.is_truthy(), status as u16, reason, headers))
}

fn describe<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    let response = Role::Response.of::<H>(call, which)?;
    if which.index == 1 {
        return Ok(H::Value::boolean(!Exchange::within(&response, BODY).is(Use::None)));
    }
    if response.get(STREAM).is_undefined() {
        let stream = Role::Stream.adopt::<H>(H::Value::instance_of(&stream_prototype::<H>()?));
        stream.set(BODY, &response.get(BODY));
        response.set(STREAM, &stream.0);
    }
    Ok(response.get(STREAM))
}

fn stream_prototype<H: Host>() -> Result<H::Value> {
    cache::once::<H>(cached::STREAM, || {
        let prototype = prototype::<H>(table![
            methods::<H>("getReader values", |call, which| {
                let exchange = Exchange::within(&Role::Stream.of::<H>(call, which)?, BODY);
                // A body that came whole has stopped listening to its signal.
                if let Err(thrown) = exchange.check_signal() {
                    exchange.fail(&H::Value::take_exception(thrown));
                }
                reader::open(&exchange)
            }),
            methods::<H>("cancel", |call, which| {
                promise::attempt(&|pledge| {
                    let exchange = Exchange::within(&Role::Stream.of::<H>(call, which)?, BODY);
                    reader::check_unlocked(&exchange)?;
                    exchange.put_to(Use::Discards)?;
                    promise::settle(pledge, Ok(H::Value::undefined()))
                })
            }),
            getters::<H>("locked", |call, which| {
                let exchange = Exchange::within(&Role::Stream.of::<H>(call, which)?, BODY);
                Ok(H::Value::boolean(exchange.has(READER) || exchange.is(Use::Flows)))
            }),
        ]);
        put_symbol(&prototype, "asyncIterator", prototype.get("values")?).map(|()| prototype)
    })
}
