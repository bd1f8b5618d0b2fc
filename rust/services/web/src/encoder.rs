//! `TextEncoder`, which has no state.

use gust_core::buffer::encoding::Encoding;
use gust_core::members::{Which, accessors, methods, table};
use gust_core::{args, classes, errors};
use gust_engine::{Result, Value, ValueExt, text};

use crate::{Call, Host};

pub fn class<H: Host>() -> Result<H::Value> {
    let members = table![
        accessors::<H>("encoding", |_, _| Ok(H::Value::string("utf-8"))),
        methods("encode", encode::<H>),
        methods("encodeInto", encode_into::<H>),
    ];
    classes::class::<H>("TextEncoder", H::Value::constructor(classes::instance::<H>), &members)
}

fn encode<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    let given = call.arg(0);
    Encoding::Utf8.to_byte_array(&if given.is_undefined() {
        H::Value::string("")
    } else {
        given.to_text()?
    })
}

fn encode_into<H: Host>(call: &Call<H>, _: Which) -> Result<H::Value> {
    if !call.arg(0).is_string() {
        return Err(errors::must_be::<H>("encodeInto: the text", "a string"));
    }
    let target = args::bytes::<H>(call.arg(1), "encodeInto: the target")?;
    let written = Encoding::Utf8.write(call.arg(0), target);
    let mut read = 0;
    let bytes = target.iter().take(written).map(core::cell::Cell::get);
    text::decode_utf8(bytes, &mut |character| read += character.len_utf16());
    let result = H::Value::object();
    result.put("read", H::Value::uint(read as u32));
    result.put("written", H::Value::uint(written as u32));
    Ok(result)
}
