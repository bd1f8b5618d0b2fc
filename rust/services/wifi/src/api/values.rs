//! The link's state, as JavaScript values. No password is ever among them.

use gust_core::errors::Decimal;
use gust_engine::text::hex_digits;
use gust_engine::{Name, Result, Value, ValueExt};

use crate::Host;
use crate::wifi::driver::Wifi;
use crate::wifi::model::{Mac, Network, Security, Signal, Ssid, Status};

/// A name, with U+FFFD for what is not UTF-8.
#[inline(never)]
pub fn name<V: Value>(ssid: &Ssid) -> Result<V> {
    V::string_from_chars(&|sink| {
        for chunk in ssid.as_bytes().utf8_chunks() {
            chunk.valid().chars().for_each(&mut *sink);
            if !chunk.invalid().is_empty() {
                sink(char::REPLACEMENT_CHARACTER);
            }
        }
    })
}

/// As in `'02:00:5e:10:00:01'`.
#[inline(never)]
pub fn mac<V: Value>(mac: &Mac) -> V {
    let mut text = Name::new();
    for &byte in mac {
        let [high, low] = hex_digits(byte);
        [high, low, b':'].into_iter().for_each(|digit| _ = text.push(digit.into()));
    }
    text.pop();
    V::string(&text)
}

/// As in `'192.168.4.1'`.
#[inline(never)]
pub fn address<V: Value>(address: [u8; 4]) -> V {
    let mut text = Name::new();
    for octet in address {
        _ = text.push_str(Decimal::new(octet.into()).as_str());
        _ = text.push('.');
    }
    text.pop();
    V::string(&text)
}

/// `{ssid, security}`, with what is known of its signal.
#[inline(never)]
fn describe<V: Value>(ssid: &Ssid, security: Security, signal: Option<Signal>) -> Result<V> {
    let object = V::object();
    object.put("ssid", name(ssid)?);
    object.put("security", V::string(security.name()));
    if let Some(signal) = signal {
        object.put("bssid", mac(&signal.bssid));
        object.put("channel", V::int(signal.channel.into()));
        object.put("rssi", V::int(signal.rssi.into()));
    }
    Ok(object)
}

/// `{ssid, security, channel}`.
pub fn offered<V: Value>(network: &Network) -> Result<V> {
    let object = describe::<V>(&network.ssid, network.security, None)?;
    object.put("channel", V::int(network.channel.into()));
    Ok(object)
}

/// What `scan` gives.
pub fn sightings<H: Host>() -> Result<H::Value> {
    let list = H::Value::array();
    let at = |index| H::Wifi::with_link(|link| link.sightings().as_slice().get(index).copied());
    for one in (0_usize..).map_while(at) {
        list.push(&describe(&one.ssid, one.security, Some(one.signal))?);
    }
    let is_truncated = H::Wifi::with_link(|link| link.sightings().is_truncated());
    list.put_hidden("truncated", H::Value::boolean(is_truncated));
    Ok(list)
}

/// `wifi.saved()`.
pub fn saved<H: Host>() -> Result<H::Value> {
    let saved = H::Wifi::with_link(|link| link.saved());
    saved.map_or(Ok(H::Value::null()), |saved| describe(&saved.ssid, saved.security, None))
}

/// The access point, or `null`.
pub fn point<H: Host>() -> Result<H::Value> {
    let Some((point, stations)) = H::Wifi::with_link(|link| link.point()) else {
        return Ok(H::Value::null());
    };
    let (object, list) = (offered::<H::Value>(&point.network)?, H::Value::array());
    stations.iter().for_each(|station| list.push(&mac(station)));
    object.put("address", address(point.address));
    object.put("stations", list);
    Ok(object)
}

/// `wifi.status()`.
pub fn status<H: Host>() -> Result<H::Value> {
    let status = H::Wifi::with_link(|link| link.status());
    let (object, state) = match status {
        Status::Disconnected => (H::Value::object(), "disconnected"),
        Status::Connecting(network) => {
            let object = H::Value::object();
            object.put("ssid", name(&network.ssid)?);
            (object, "connecting")
        }
        Status::Connected(network, signal) => {
            (describe(&network.ssid, network.security, signal)?, "connected")
        }
    };
    let is_connected = matches!(status, Status::Connected(..));
    object.put("state", H::Value::string(state));
    object.put("connected", H::Value::boolean(is_connected));
    if is_connected && let Some(own) = H::Wifi::address() {
        object.put("address", address(own.address));
        object.put("netmask", address(own.netmask));
        object.put("gateway", address(own.gateway));
    }
    object.put("mac", H::Wifi::mac().map_or_else(H::Value::null, |own| mac(&own)));
    object.put("accessPoint", point::<H>()?);
    Ok(object)
}
