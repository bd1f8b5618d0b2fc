//! A certificate as `getPeerCertificate()` gives it.

use core::cell::Cell;
use core::net::IpAddr;

use gust_core::buffer::{contents, encoding::Encoding};
use gust_engine::text::hex_digits;
use gust_engine::{Bytes, Result, Value, ValueExt};

use crate::Host;
use crate::sockets::address;
use crate::tls::model::certificate::{Certificate, DNS_NAME, IP_ADDRESS, Time, attributes};
use crate::tls::model::der::Values;

/// The object for a Buffer of DER. It is empty if that is.
#[inline(never)]
pub fn describe<H: Host>(raw: H::Value) -> Result<H::Value> {
    let object = H::Value::object();
    let Some(certificate) = Certificate::parse(contents(&raw)) else {
        return Ok(object);
    };
    object.put("subject", name(certificate.subject)?);
    object.put("issuer", name(certificate.issuer)?);
    if let Some(names) = certificate.alternative_names() {
        object.put("subjectaltname", alternative_names(names)?);
    }
    object.put("valid_from", time(certificate.not_before)?);
    object.put("valid_to", time(certificate.not_after)?);
    #[cfg(CONFIG_GUST_CRYPTO)]
    {
        let digest = crate::crypto::model::sha256(contents(&raw)).map(Cell::new);
        object.put("fingerprint256", hex(&digest, Some(':'))?);
    }
    let serial = match certificate.serial {
        [sign, rest @ ..] if sign.get() == 0 && !rest.is_empty() => rest,
        whole => whole,
    };
    object.put("serialNumber", hex(serial, None)?);
    object.put("raw", raw);
    Ok(object)
}

/// An attribute that comes more than once is an array.
#[inline(never)]
fn name<V: Value>(name: Values) -> Result<V> {
    let object = V::object();
    for (key, value) in attributes(name) {
        let value: V = Encoding::Utf8.read(value)?;
        if !object.has_own(&V::string(key))? {
            object.put(key, value);
            continue;
        }
        match object.get(key)? {
            list if list.array_length().is_some() => list.push(&value),
            first => object.put(key, V::array_of(&[first, value])),
        }
    }
    Ok(object)
}

fn alternative_names<V: Value>(names: Values) -> Result<V> {
    // One with a comma or a space could pass for two.
    let is_plain = |byte: &Cell<u8>| byte.get().is_ascii_graphic() && byte.get() != b',';
    V::string_from_chars(&|sink| {
        let mut separator = "";
        for (tag, value) in names {
            let address = to_address(value).filter(|_| tag == IP_ADDRESS).map(address::text);
            let (label, text, bytes) = match &address {
                Some(text) => ("IP Address:", text.as_str(), &[][..]),
                None if tag == DNS_NAME && value.iter().all(is_plain) => ("DNS:", "", value),
                None => continue,
            };
            [separator, label, text].iter().flat_map(|part| part.chars()).for_each(&mut *sink);
            bytes.iter().for_each(|byte| sink(byte.get().into()));
            separator = ", ";
        }
    })
}

fn to_address(bytes: &Bytes) -> Option<IpAddr> {
    let byte = |index| bytes.get(index).map_or(0, Cell::get);
    match bytes.len() {
        4 => Some(core::array::from_fn::<u8, 4, _>(byte).into()),
        16 => Some(core::array::from_fn::<u8, 16, _>(byte).into()),
        _ => None,
    }
}

/// As in `Jan  1 00:00:00 2020 GMT`.
#[inline(never)]
fn time<V: Value>(Time([century, year, month, day, hour, minute, second]): Time) -> Result<V> {
    const MONTHS: &str = "JanFebMarAprMayJunJulAugSepOctNovDec";
    V::string_from_chars(&|sink| {
        MONTHS.chars().skip(3 * usize::from(month - 1)).take(3).for_each(&mut *sink);
        let pairs = [day, hour, minute, second, century, year];
        for (index, (pair, before)) in
            pairs.into_iter().zip([" ", " ", ":", ":", " ", ""]).enumerate()
        {
            before.chars().for_each(&mut *sink);
            sink(if index == 0 && pair < 10 { ' ' } else { (b'0' + pair / 10).into() });
            sink((b'0' + pair % 10).into());
        }
        " GMT".chars().for_each(sink);
    })
}

#[inline(never)]
fn hex<V: Value>(bytes: &Bytes, separator: Option<char>) -> Result<V> {
    V::string_from_chars(&|sink| {
        for (index, byte) in bytes.iter().enumerate() {
            separator.into_iter().filter(|_| index > 0).for_each(&mut *sink);
            hex_digits(byte.get())
                .into_iter()
                .for_each(|digit| sink(digit.to_ascii_uppercase().into()));
        }
    })
}
