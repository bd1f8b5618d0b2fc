//! Between JSON and CBOR. A byte string is written as a Buffer is: `{"type":"Buffer","data":[1,2]}`.

use gust_ocf::cbor::{self, Head, Item, Writer};
use gust_ocf::limits::{BODY, DEPTH};
use serde_json::{Value, json};

use crate::Result;

pub fn from_cbor(bytes: &[u8]) -> Result<Value> {
    let value = cbor::Value::parse(bytes, usize::MAX);
    value.map(from_value).map_err(|_| "the answer is not CBOR that JSON can hold".into())
}

fn joined(string: cbor::Value) -> Vec<u8> {
    let mut bytes = Vec::new();
    string.pieces(&mut |piece| bytes.extend(piece));
    bytes
}

fn text(string: cbor::Value) -> String {
    String::from_utf8_lossy(&joined(string)).into_owned()
}

pub fn from_value(value: cbor::Value) -> Value {
    match value.item() {
        Item::Null => Value::Null,
        Item::Boolean(boolean) => boolean.into(),
        Item::Integer(integer) if integer.abs() <= 2f64.powi(53) => (integer as i64).into(),
        Item::Integer(number) | Item::Float(number) => number.into(),
        Item::Text => text(value).into(),
        Item::Bytes => json!({ "type": "Buffer", "data": joined(value) }),
        Item::Array(elements) => elements.map(from_value).collect(),
        Item::Map(mut entries) => {
            std::iter::from_fn(|| Some((text(entries.next()?), from_value(entries.next()?))))
                .collect()
        }
    }
}

pub fn to_cbor(text: &str) -> Result<Vec<u8>> {
    let value: Value = serde_json::from_str(text)
        .map_err(|error| format!("the properties are not JSON: {error}"))?;
    if !value.is_object() && !value.is_array() {
        return Err("the properties must be a JSON object, such as '{\"value\": true}'".into());
    }
    let mut bytes = vec![0; BODY];
    let mut writer = Writer::new(&mut bytes, 0);
    write(&value, false, &mut writer);
    let length = writer.length();
    match bytes.get(..length).filter(|bytes| cbor::Value::parse(bytes, usize::MAX).is_ok()) {
        Some(bytes) => Ok(bytes.to_vec()),
        None => Err(format!("the properties are past {BODY} bytes or {DEPTH} levels")),
    }
}

fn as_buffer(value: &Value) -> Option<Vec<u8>> {
    let data = value["data"].as_array()?;
    let bytes = data.iter().map(|byte| u8::try_from(byte.as_u64()?).ok());
    (value["type"] == "Buffer" && value.as_object()?.len() == 2).then(|| bytes.collect())?
}

fn write(value: &Value, is_float: bool, writer: &mut Writer) {
    if let Some(bytes) = as_buffer(value) {
        writer.head(Head::Bytes(bytes.len()));
        return writer.raw(&bytes);
    }
    match value {
        Value::Null => writer.head(Head::Null),
        Value::Bool(boolean) => writer.head(Head::Boolean(*boolean)),
        Value::Number(number) => writer.head(match number.as_i64() {
            Some(integer) if !is_float => Head::Integer(integer),
            _ => Head::Float(number.as_f64().unwrap_or(f64::NAN)),
        }),
        Value::String(text) => writer.text(text.as_bytes()),
        Value::Array(elements) => {
            // IoTivity-Lite refuses an array of both integers and floats.
            let has_float = elements.iter().any(Value::is_f64);
            writer.head(Head::Array(elements.len()));
            elements.iter().for_each(|element| write(element, has_float, writer));
        }
        Value::Object(entries) => {
            writer.head(Head::Map(entries.len()));
            for (key, value) in entries {
                writer.text(key.as_bytes());
                write(value, false, writer);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn values() -> impl Strategy<Value = Value> {
        let integers = || (-(1i64 << 53)..=1 << 53).prop_map(Value::from);
        let leaf = prop_oneof![
            Just(Value::Null),
            any::<bool>().prop_map(Value::from),
            any::<String>().prop_map(Value::from),
            any::<Vec<u8>>().prop_map(|data| json!({ "type": "Buffer", "data": data })),
            // Kept apart, since one float makes floats of its neighbours.
            prop::collection::vec(integers(), 0..30).prop_map(Value::from),
            prop::collection::vec(prop::num::f64::NORMAL, 0..30).prop_map(Value::from),
            (integers(), prop::num::f64::NORMAL).prop_map(|(i, f)| json!({ "i": i, "f": f })),
        ];
        leaf.prop_recursive(5, 48, 6, |inner| {
            prop_oneof![
                prop::collection::vec(inner.clone(), 0..6).prop_map(Value::from),
                prop::collection::vec((any::<String>(), inner), 0..6).prop_map(Value::from_iter),
            ]
        })
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn every_value_round_trips(value in values()) {
            let properties = json!({ "value": value });
            prop_assert_eq!(from_cbor(&to_cbor(&properties.to_string()).unwrap()), Ok(properties));
        }
    }

    #[test]
    fn floats_take_64_bits_and_spread_through_an_array() {
        assert_eq!(to_cbor("[7]").unwrap(), [0x81, 7]);
        assert_eq!(to_cbor("[7.0]").unwrap(), [0x81, 0xfb, 0x40, 0x1c, 0, 0, 0, 0, 0, 0]);
        assert_eq!(from_cbor(&to_cbor("[1, 2.5]").unwrap()).unwrap().to_string(), "[1.0,2.5]");
    }
}
