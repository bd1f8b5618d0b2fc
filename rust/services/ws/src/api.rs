//! The members of `WebSocket`.

use gust_core::buffer::{self, contents, encoding::Encoding};
use gust_core::errors::{self, Decimal, ErrorKind};
use gust_core::members::{Which, accessors, getters, named, table};
use gust_core::{Call, cache};
use gust_engine::{Builtin, Result, Value, ValueExt};
use gust_websocket::frame::{self, MAX_CONTROL, Opcode};
use gust_websocket::session::State;

use super::connection::{Connection, MAX_PAYLOAD, PROTOCOL, URL, WANTS_ARRAY_BUFFER};
use super::{browser, client, server};
use crate::Host;
use crate::ids::ws::cached;
use crate::sockets::script::{self, without_callback};

const NORMAL_CLOSURE: u16 = 1000;

/// The module, which is the constructor.
pub fn module<H: Host>() -> Result<H::Value> {
    cache::once::<H>(cached::WS, || {
        let members = table![
            named("send", send::<H>),
            named("ping pong", send_control::<H>),
            named("close", close::<H>),
            named("terminate", terminate::<H>),
            named("addEventListener", browser::add::<H>),
            named("removeEventListener", browser::remove::<H>),
            getters("readyState protocol url bufferedAmount", describe::<H>),
            getters::<H>("extensions", |_, _| Ok(H::Value::string(""))),
            accessors("binaryType", binary_type::<H>),
            accessors("onopen onmessage onerror onclose", browser::property::<H>),
            getters::<H>("CONNECTING OPEN CLOSING CLOSED", |_, which| {
                Ok(H::Value::int(which.index as i32))
            }),
        ];
        let constructor = H::Value::constructor(client::construct::<H>);
        let class = script::class::<H>("WebSocket", constructor, members)?;
        for (state, name) in (0..).zip(["CONNECTING", "OPEN", "CLOSING", "CLOSED"]) {
            class.put_readonly(name, H::Value::int(state));
        }
        let server = server::class::<H>()?;
        class.put("WebSocket", class.clone());
        class.put("WebSocketServer", server.clone());
        class.put("Server", server);
        Ok(class)
    })
}

fn send<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    let (call, callback) = without_callback(call);
    let options =
        if script::inherits_from_object(call.arg(1))? { call.arg(1) } else { call.undefined };
    let opcode = match script::property(options, "binary")? {
        binary if binary.is_truthy() => Some(Opcode::Binary),
        binary if binary.is_undefined() && !call.arg(0).is_string() => None,
        _ => Some(Opcode::Text),
    };
    let connection = Connection::<H>::of(&call)?;
    let limit = connection.number(MAX_PAYLOAD).unwrap_or(0);
    send_data(&connection, opcode, call.arg(0), limit, callback).map(|()| H::Value::undefined())
}

fn send_control<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    let (call, callback) = without_callback(call);
    let data = if call.arg(0).is_nullish() { H::Value::string("") } else { call.arg(0).clone() };
    let opcode = if which.index == 0 { Opcode::Ping } else { Opcode::Pong };
    let connection = Connection::<H>::of(&call)?;
    send_data(&connection, Some(opcode), &data, MAX_CONTROL as u32, callback)?;
    if opcode == Opcode::Pong {
        let mut session = connection.session();
        session.note_pong();
        connection.store(session);
    }
    Ok(H::Value::undefined())
}

/// Without an opcode, the bytes decide.
#[inline(never)]
fn send_data<H: Host>(
    connection: &Connection<H>,
    opcode: Option<Opcode>,
    data: &H::Value,
    limit: u32,
    callback: &H::Value,
) -> Result {
    let data = match data.span().filter(|_| data.builtin() == Builtin::ArrayBuffer) {
        Some(span) => H::Value::byte_view(&span)?,
        None => script::to_bytes::<H>(data, &H::Value::undefined())?,
    };
    let (bytes, session) = (contents(&data), connection.session());
    if bytes.len() > limit as usize {
        let limit = Decimal::new(limit);
        let parts = ["the data must be at most ", limit.as_str(), " bytes"];
        return Err(errors::throw::<H>(ErrorKind::Range, &parts));
    }
    match session.state() {
        State::Connecting => {
            let message = "the WebSocket is still connecting";
            Err(errors::named::<H>("InvalidStateError", &[message])?.throw())
        }
        State::Open => {
            connection.send(opcode.unwrap_or_else(|| session.opcode_for(bytes)), bytes, callback)
        }
        State::Closing | State::Closed => connection.link().refuse(callback, "send"),
    }
}

fn close<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    let (given, reason) = (call.arg(0), call.arg(1));
    let code = given.as_number().map_or(NORMAL_CLOSURE, |number| number as u32 as u16);
    if !(frame::is_close_code(code)
        && (given.is_undefined() || given.is(&H::Value::int(code.into()))))
    {
        let allowed = "1000-1003, 1007-1014 or 3000-4999";
        return Err(errors::must_be::<H>("close: the code", allowed));
    } else if !(reason.is_undefined() || reason.is_string()) {
        return Err(errors::must_be::<H>("close: the reason", "a string"));
    }
    let reason = Encoding::Utf8.to_byte_array(reason)?;
    let payload = script::joined::<H>(&buffer::from_slice::<H>(&code.to_be_bytes())?, &reason)?;
    if contents(&payload).len() > MAX_CONTROL {
        let message = "close: the reason must be at most 123 bytes";
        return Err(errors::throw::<H>(ErrorKind::Range, &[message]));
    }
    let connection = Connection::<H>::of(call)?;
    if connection.session().state() == State::Connecting {
        script::invoke(call.this, "terminate", &[])?;
    }
    connection.start_closing(contents(&payload)).map(|()| H::Value::undefined())
}

fn terminate<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    let connection = Connection::<H>::of(call)?;
    connection.advance(State::Closing);
    connection.link().abort().map(|()| H::Value::undefined())
}

fn describe<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    let connection = Connection::<H>::of(call)?;
    Ok(match which.index {
        0 => H::Value::int(connection.session().state() as i32),
        1 => connection.text(PROTOCOL),
        2 => connection.text(URL),
        _ => H::Value::uint(connection.link().state().queued() as u32),
    })
}

fn binary_type<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    let (connection, names) = (Connection::<H>::of(call)?, ["nodebuffer", "arraybuffer"]);
    if let Some(place) = names.iter().position(|name| call.arg(0).to_name() == *name) {
        connection.set_flag(WANTS_ARRAY_BUFFER, place == 1);
    }
    Ok(H::Value::string(names[usize::from(connection.has(WANTS_ARRAY_BUFFER))]))
}
