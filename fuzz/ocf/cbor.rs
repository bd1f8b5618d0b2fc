//! Any bytes as a body, as a listing of links, and as an endpoint.

#![no_main]

use gust_ocf::cbor::{Head, Item, Value, Writer};
use gust_ocf::{Endpoint, links};

fn write(value: Value, writer: &mut Writer) {
    let mut string = Vec::new();
    value.pieces(&mut |piece| string.extend(piece));
    let item = value.item();
    writer.head(match item.clone() {
        Item::Null => Head::Null,
        Item::Boolean(boolean) => Head::Boolean(boolean),
        Item::Integer(integer) => Head::Integer(integer as i64),
        Item::Float(float) => Head::Float(float),
        Item::Text => Head::Text(str::from_utf8(&string).unwrap().len()),
        Item::Bytes => Head::Bytes(string.len()),
        Item::Array(children) => Head::Array(children.count()),
        Item::Map(children) => Head::Map(children.count() / 2),
    });
    writer.raw(&string);
    if let Item::Array(children) | Item::Map(children) = item {
        children.for_each(|child| write(child, writer));
    }
}

fn encode(value: Value) -> Vec<u8> {
    let mut bytes = vec![0; 3 * value.bytes().len()];
    let mut writer = Writer::new(&mut bytes, 0);
    write(value, &mut writer);
    let length = writer.length();
    bytes[..length].to_vec()
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    if let Some(endpoint) = Endpoint::parse(input) {
        assert_eq!(Endpoint::parse(&endpoint.origin()), Some(endpoint));
    }
    if let Ok(value) = Value::parse(input, 4096) {
        // What is accepted can be read in full, and means the same once it has been written again.
        let once = encode(value);
        assert_eq!(encode(Value::parse(&once, 4096).unwrap()), once);
        let source = Endpoint::parse(b"coap://10.0.0.1").unwrap();
        links::each(value, source, &mut |link| {
            assert!(link.path.starts_with('/') && !link.endpoints.is_empty());
            assert!(!link.route.address.is_multicast());
        });
    }
});
