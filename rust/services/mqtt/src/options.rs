//! A client's options. They are read again for each attempt to connect, so a script can change them.

use gust_core::Call;
use gust_core::buffer::contents;
use gust_core::classes::is_object;
use gust_core::errors::{self, ErrorKind};
use gust_engine::text::hex_digits;
use gust_engine::{Result, Value, ValueExt};
use gust_hal::limits::setting;
use gust_mqtt::url::{Transport, Url};
use gust_mqtt::{Connect, Setting, property as properties};
use gust_websocket::url::is_header_unit;

use super::client::{Client, OPTIONS};
use super::packets::{self, Draft};
use crate::Host;
use crate::net::link::STALL_MILLISECONDS;
use crate::net::text::all_units;
use crate::sockets::driver::Net;
use crate::sockets::owned::checked;
use crate::sockets::script::{self, property};

const MAX_PACKET_SIZE: u32 = setting(option_env!("CONFIG_GUST_MQTT_MAX_PACKET_SIZE"), 8192) as u32;
const QUEUE_SIZE: u32 = setting(option_env!("CONFIG_GUST_MQTT_QUEUE_SIZE"), 131072) as u32;
/// The session's clock wraps, so it can take no longer times.
const MAX_SETTING: u32 = (1 << 30) - 1;

/// The options that are numbers for the session, with their defaults.
/// The first three show in `client.options` even if they are not given.
const SETTINGS: [(&str, Setting, u32); 6] = [
    ("keepalive", Setting::KeepAlive, 60),
    ("connectTimeout", Setting::ConnectTimeout, 30_000),
    ("reconnectPeriod", Setting::ReconnectPeriod, 1000),
    ("maxReconnectPeriod", Setting::MaxReconnectPeriod, 30_000),
    ("maxPacketSize", Setting::MaxPacketSize, MAX_PACKET_SIZE),
    ("maxQueueSize", Setting::MaxQueueSize, QUEUE_SIZE),
];

/// An option that is a number up to `max`.
#[inline(never)]
pub fn whole<H: Host>(options: &H::Value, key: &str, default: u32, max: u32) -> Result<u32> {
    let value = property(options, key)?;
    if value.is_undefined() { Ok(default) } else { script::whole::<H>(&value, key, max) }
}

/// One that is true or false.
#[inline(never)]
pub fn flag<V: Value>(options: &V, key: &str, default: bool) -> Result<bool> {
    property(options, key)
        .map(|value| if value.is_undefined() { default } else { value.is_truthy() })
}

/// Checks an argument that is for options.
#[inline(never)]
pub fn given<H: Host>(options: &H::Value) -> Result<&H::Value> {
    if options.is_nullish() || is_object(options) {
        return Ok(options);
    }
    Err(errors::must_be::<H>("the options", "an object"))
}

/// Checks text that may go in a WebSocket's request, which it must not be able to break out of.
#[inline(never)]
pub fn check_line<H: Host>(text: &H::Value, label: &str) -> Result {
    if text.is_string() && all_units(text, is_header_unit) {
        return Ok(());
    }
    Err(errors::must_be::<H>(label, "a string with no line break or other control character"))
}

/// The client's own options: the defaults, then the parts of the URL, then what the script gave.
#[inline(never)]
pub fn gather<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let (options, url) = (H::Value::object(), call.arg(0));
    for (key, _, default) in SETTINGS.iter().take(3) {
        options.put(key, H::Value::uint(*default));
    }
    options.put("protocolVersion", H::Value::int(4));
    options.put("clean", H::Value::boolean(true));
    let given = given::<H>(call.arg((!is_object(url)).into()))?;
    if !is_object(url) && !url.is_nullish() {
        put_url::<H>(&options, url)?;
    }
    if is_object(given) {
        given.each_entry(&mut |key, value| {
            if !value.is_undefined() {
                options.define_by(key, value, gust_engine::Property::Plain);
            }
            Ok(())
        })?;
    }
    let client_id = options.get("clientId")?;
    if !client_id.is_truthy() && !flag(&options, "clean", true)? {
        return Err(errors::must_be::<H>("clientId", "given if clean is false"));
    } else if client_id.is_nullish() {
        let (mut random, mut id) = ([0; 12], *b"gust____________");
        checked::<H, _>(H::Net::random(&mut random), "make a clientId")?;
        for (digit, byte) in id[4..].iter_mut().zip(random) {
            *digit = hex_digits(byte)[1];
        }
        options.put("clientId", H::Value::string(str::from_utf8(&id).unwrap_or_default()));
    }
    Ok(options)
}

#[inline(never)]
fn put_url<H: Host>(options: &H::Value, url: &H::Value) -> Result {
    check_line::<H>(url, "the URL")?;
    let text = url.to_utf8()?;
    let url = Url::parse(text.as_bytes());
    let url = url.ok_or_else(|| errors::must_be::<H>("the URL", "like mqtt://host:1883"))?;
    url.port.inspect(|&port| options.put("port", H::Value::int(port.into())));
    let parts = [url.username, url.password, url.scheme, url.host, url.path];
    for (key, part) in ["username", "password", "protocol", "host", "path"].iter().zip(&parts) {
        let mut part = H::Value::try_string(str::from_utf8(part).unwrap_or_default())?;
        if matches!(*key, "username" | "password") {
            part = script::invoke(&H::Value::global(), "decodeURIComponent", &[part])?;
        }
        if part.is_truthy() {
            options.put(key, part);
        }
    }
    Ok(())
}

/// Where a broker is.
pub struct Place<V> {
    pub transport: Transport,
    pub host: V,
    pub port: u16,
}

impl<V: Value> Place<V> {
    #[inline(never)]
    pub fn of<H: Host<Value = V>>(options: &V) -> Result<Self> {
        let text = |key, default| {
            let value = options.get(key)?;
            let value = if value.is_nullish() { default } else { value };
            check_line::<H>(&value, key).map(|()| value)
        };
        let transport = Transport::named(&text("protocol", V::string("mqtt"))?.to_name())
            .ok_or_else(|| errors::must_be::<H>("the protocol", "mqtt, mqtts, ws or wss"))?;
        let is_missing_tls = !transport.is_secure && options.get("cert")?.is_truthy();
        if is_missing_tls {
            return Err(errors::must_be::<H>("the protocol", "mqtts or wss if there is a cert"));
        } else if transport.is_websocket && !cfg!(CONFIG_GUST_WS) {
            let message = "MQTT over WebSocket needs CONFIG_GUST_WS";
            return Err(errors::throw::<H>(ErrorKind::NotSupported, &[message]));
        }
        let host = text("hostname", text("host", V::string("localhost"))?)?;
        let port = whole::<H>(options, "port", transport.port().into(), 0xffff)? as u16;
        Ok(Self { transport, host, port })
    }
}

impl<H: Host> Client<H> {
    /// Gives the session its settings.
    #[inline(never)]
    pub fn configure(&self) -> Result {
        let (options, session) = (self.get(OPTIONS), self.session());
        let announced = whole::<H>(&options.get("properties")?, "maximumPacketSize", 0, u32::MAX)?;
        for &(key, setting, mut default) in &SETTINGS {
            let max = if matches!(setting, Setting::KeepAlive) { 0xffff } else { MAX_SETTING };
            if matches!(setting, Setting::MaxPacketSize) && announced > 0 {
                default = announced;
            }
            session.set(setting, whole::<H>(&options, key, default, max)?);
        }
        session.set(Setting::StallTimeout, STALL_MILLISECONDS.min(MAX_SETTING));
        session
            .set(Setting::RetriesRefusal, flag(&options, "reconnectOnConnackError", false)?.into());
        Ok(())
    }

    /// The CONNECT that the options ask for.
    #[inline(never)]
    pub fn greeting(&self) -> Result<H::Value> {
        let (options, session) = (self.get(OPTIONS), self.session());
        let field = |key| {
            let value = options.get(key)?;
            if value.is_nullish() {
                Ok(value)
            } else {
                packets::field::<H>(&value, key, key == "password")
            }
        };
        let (client_id, username, password) =
            (field("clientId")?, field("username")?, field("password")?);
        if username.is_nullish() && !password.is_nullish() && !session.is_v5() {
            return Err(errors::must_be::<H>("username", "given with a password"));
        }
        let will = options.get("will")?;
        let will = match given::<H>(&will)?.is_nullish() {
            true => None,
            false => {
                let (topic, payload) = (will.get("topic")?, will.get("payload")?);
                let draft = Draft::new(self, &topic, &payload, &will, properties::OF_WILL)?;
                if !draft.has_valid_topic() || draft.message().payload.len() > 0xffff {
                    let rule = "to a valid topic, and at most 65535 bytes";
                    return Err(errors::must_be::<H>("the will", rule));
                }
                Some(draft)
            }
        };
        let properties = self.properties(&options, properties::OF_CONNECT)?;
        let connect = Connect {
            client_id: contents(&client_id),
            is_clean: flag(&options, "clean", true)?,
            keep_alive: session.setting(Setting::KeepAlive) as u16,
            will: will.as_ref().map(Draft::message),
            username: username.bytes(),
            password: password.bytes(),
            properties: contents(&properties),
        };
        self.build(&|writer| writer.connect(&connect))
    }
}
