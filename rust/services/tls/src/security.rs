//! A script's TLS options once they are checked, and the sessions that are opened with them.

use gust_core::buffer::{self, contents, encoding::Encoding};
use gust_core::classes::elements;
use gust_core::errors::{self, Decimal, ErrorKind};
use gust_engine::{Result, Value, ValueExt};
use gust_hal::posix::Code;

use super::driver::{Detail, Part, Settings, Tls};
use super::model::failure::{Failure, alert_words};
use crate::Host;
use crate::sockets::address;
use crate::sockets::driver::Socket;
use crate::sockets::record::{Field, Record};

// The first four are lists of byte arrays.
pub const AUTHORITIES: Field = 0;
pub const CHAIN: Field = 1;
pub const KEY: Field = 2;
pub const PROTOCOLS: Field = 3;
pub const TAG: Field = 4;
/// A client's `servername`.
pub const NAME: Field = 5;
/// A client's `checkServerIdentity`.
pub const CHECK: Field = 6;
/// A server's `requestCert`.
pub const WANTS_CERTIFICATE: Field = NAME;
/// A server's `handshakeTimeout`.
pub const TIMEOUT: Field = CHECK;

/// Opens a session: a client's for a `host`, or with `undefined` a server's.
/// A client's `security` is `true` if it has no options.
pub fn open<H: Host>(
    socket: Socket,
    security: &H::Value,
    host: &H::Value,
) -> Result<core::result::Result<(), Failure>> {
    let (is_server, has_options) = (host.is_undefined(), security.is_object());
    let kept = if has_options { Record::<H>(security.clone()) } else { Record::private() };
    let settings = Settings {
        is_server,
        verifies_peer: !is_server || kept.has(WANTS_CERTIFICATE),
        host_is_address: address::parse(host).is_some(),
        may_exceed_firmware: !has_options,
        tag: kept.number(TAG).map(|tag| tag as i32),
        now: H::Tls::now(),
    };
    let name = Encoding::Utf8.to_byte_array(host)?;
    let lists = [
        (AUTHORITIES, Part::Authority),
        (CHAIN, Part::Certificate),
        (KEY, Part::Key),
        (PROTOCOLS, Part::Protocol),
    ];
    let add = |part, bytes: &H::Value| H::Tls::add(socket, part, contents(bytes));
    let open = || {
        H::Tls::open(socket, &settings)?;
        for (field, part) in lists {
            elements(&kept.get(field)).try_for_each(|bytes| add(part, &bytes))?;
        }
        if is_server { Ok(()) } else { add(Part::Host, &name) }
    };
    Ok(open())
}

/// A field of a link's security, which has none if it is only `true`.
#[inline(never)]
pub fn option<H: Host>(security: &H::Value, field: Field) -> H::Value {
    if security.is_object() {
        Record::<H>(security.clone()).get(field)
    } else {
        H::Value::undefined()
    }
}

/// A detail of a session as a Buffer, which is empty if there is no session.
#[inline(never)]
pub fn detail<H: Host>(socket: Option<Socket>, detail: Detail) -> Result<H::Value> {
    let describe = |into| socket.map_or(0, |socket| H::Tls::describe(socket, detail, into));
    let bytes = buffer::allocate::<H>(describe(&[]))?;
    describe(contents(&bytes));
    Ok(bytes)
}

/// Likewise as a string, or `false` if it is empty.
#[inline(never)]
pub fn text<H: Host>(socket: Option<Socket>, which: Detail) -> Result<H::Value> {
    let text: H::Value = Encoding::Utf8.read(contents(&detail::<H>(socket, which)?))?;
    Ok(if text.is_truthy() { text } else { H::Value::boolean(false) })
}

/// The error for a handshake with `peer`, which is a name or an address.
#[inline(never)]
pub fn error<H: Host>(failure: Failure, peer: &H::Value, security: &H::Value) -> Result<H::Value> {
    const OPERATION: &str = "TLS handshake with";
    let name = peer.to_utf8()?;
    let (prefix, (code, reason), alert) = match failure {
        Failure::Socket(code) => return errors::posix::<H>(code, OPERATION, &name),
        Failure::Tls(reason) => ("", reason.words(), None),
        Failure::Alert(alert) => ("ERR_SSL_", alert_words(alert), Some(Decimal::new(alert.into()))),
    };
    let (label, alert) = alert.as_ref().map_or(("", ""), |it| (", alert ", it.as_str()));
    let parts = [OPERATION, " ", &name, ": ", reason, " (", prefix, code, label, alert, ")"];
    let error = errors::create::<H>(ErrorKind::Error, &parts)?;
    error.put("code", H::Value::string_from_parts(&[prefix, code])?);
    if matches!(failure, Failure::Tls(reason) if reason.is_a_check()) {
        error.put("reason", H::Value::try_string(reason)?);
        error.put("host", peer.clone());
    }
    if security.is_object() {
        return Ok(error);
    }
    // Scripts that give a WebSocket no options know every such failure by this one code.
    let plain = errors::posix::<H>(Code::Tls, "", "")?;
    plain.put_hidden("message", error.get("message")?);
    plain.put_hidden("cause", error);
    Ok(plain)
}
