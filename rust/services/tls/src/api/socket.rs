//! What a `tls.TLSSocket` has beyond a `net.Socket`.

use gust_core::buffer::contents;
use gust_core::classes::instance_of_class;
use gust_core::members::{Which, getters, named, table};
use gust_core::{Call, cache, events};
use gust_engine::{Result, Value, ValueExt};

use super::{certificate, options};
use crate::Host;
use crate::ids::tls::cached;
use crate::net::api::socket::{self as plain, IS_SECURE, LINK, REMOTE};
use crate::net::link::Link;
use crate::sockets::driver::Socket;
use crate::sockets::record::{Kind, Record, USER};
use crate::sockets::script;
use crate::tls::driver::Detail;
use crate::tls::security;

pub fn class<H: Host>() -> Result<H::Value> {
    cache::once::<H>(cached::TLS_SOCKET, || {
        let members = table![
            getters::<H>("encrypted", |_, _| Ok(H::Value::boolean(true))),
            named("getPeerCertificate", peer_certificate::<H>),
            named("getProtocol", protocol::<H>),
            named("getCipher", cipher::<H>),
            // Every handshake is a full one.
            named::<H>("isSessionReused", |_, _| Ok(H::Value::boolean(false))),
        ];
        let constructor = H::Value::constructor(|call| {
            if call.arg(0).is_truthy() {
                return Err(options::unsupported::<H>("a socket that is already open"));
            }
            let object = script::instance::<H>(call)?;
            set_up::<H>(&object).map(|_| object)
        });
        super::extend::<H>(&plain::class::<H>()?, "TLSSocket", constructor, members)
    })
}

/// A new socket, and its record.
#[inline(never)]
pub fn create<H: Host>() -> Result<(H::Value, Record<H>)> {
    let object = instance_of_class(&class::<H>()?)?;
    set_up::<H>(&object).map(|socket| (object, socket))
}

/// Makes an object a socket that has never connected, and that never will without TLS.
#[inline(never)]
fn set_up<H: Host>(object: &H::Value) -> Result<Record<H>> {
    let socket = plain::set_up::<H>(object)?;
    socket.set_flag(IS_SECURE, true);
    object.put("authorized", H::Value::boolean(false));
    object.put("authorizationError", H::Value::null());
    object.put("alpnProtocol", H::Value::null());
    Ok(socket)
}

/// Notes on a socket what its handshake has settled, which outlasts the connection.
#[inline(never)]
pub fn establish<H: Host>(object: &H::Value, link: &Link<H>) -> Result {
    let socket = link.socket().ok();
    let has_proof = !contents(&security::detail::<H>(socket, Detail::Peer)?).is_empty();
    object.put("authorized", H::Value::boolean(has_proof));
    object.put("alpnProtocol", security::text::<H>(socket, Detail::Protocol)?);
    object.put("servername", security::text::<H>(socket, Detail::ServerName)?);
    Ok(())
}

/// Sets the `authorizationError` of a secure socket, if an error is for a failed check.
pub fn note_failure<H: Host>(socket: &Record<H>, error: &H::Value) -> Result {
    if socket.has(IS_SECURE) && script::property(error, "reason")?.is_string() {
        socket.get(USER).put("authorizationError", error.get("code")?);
    }
    Ok(())
}

/// Tells a server's object of a client whose handshake failed.
pub fn report<H: Host>(server: &H::Value, error: &H::Value, from: [H::Value; 2]) -> Result {
    const EVENT: &str = "tlsClientError";
    if !server.is_object() || events::count::<H>(server, &H::Value::string(EVENT))? == 0 {
        return Ok(());
    }
    let (object, socket) = create::<H>()?;
    socket.set(REMOTE, &from[0]);
    socket.set(REMOTE + 1, &from[1]);
    note_failure(&socket, error)?;
    events::dispatch::<H>(server, EVENT, &[error.clone(), object])
}

#[inline(never)]
fn session<H: Host>(call: &Call<H>) -> Result<Option<Socket>> {
    Ok(Record::<H>::of(call, Kind::Tcp)?.child(LINK).socket().ok())
}

fn peer_certificate<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    match session::<H>(call)? {
        None => Ok(H::Value::null()),
        socket => certificate::describe::<H>(security::detail::<H>(socket, Detail::Peer)?),
    }
}

fn protocol<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    let version = security::text::<H>(session::<H>(call)?, Detail::Version)?;
    Ok(if version.is_truthy() { version } else { H::Value::null() })
}

fn cipher<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    let suite = security::text::<H>(session::<H>(call)?, Detail::Cipher)?.to_name();
    if suite.is_empty() {
        return Ok(H::Value::null());
    }
    let words = || suite.as_bytes().split(|byte| matches!(byte, b'-' | b'_'));
    let standard = H::Value::string_from_chars(&|sink| {
        suite.chars().for_each(|letter| sink(if letter == '-' { '_' } else { letter }));
    })?;
    // OpenSSL's name has fewer words, and no dash before a key's size.
    let short = H::Value::string_from_chars(&|sink| {
        let kept = words().filter(|word| !matches!(*word, b"TLS" | b"WITH" | b"CBC"));
        for (index, word) in kept.enumerate() {
            if index > 0 && !word.first().is_some_and(u8::is_ascii_digit) {
                sink('-');
            }
            word.iter().for_each(|&byte| sink(byte.into()));
        }
    })?;
    let object = H::Value::object();
    object.put("name", short);
    object.put("standardName", standard);
    object.put("version", protocol::<H>(call, which)?);
    Ok(object)
}
