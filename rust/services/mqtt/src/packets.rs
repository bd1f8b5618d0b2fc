//! Packets from a script's arguments, and as the objects that it gets.

use gust_core::buffer::{self, contents, encoding::Encoding};
use gust_core::classes::is_object;
use gust_core::errors;
use gust_engine::{Bytes, Result, Span, Value, ValueExt};
use gust_mqtt::property::{self, Form, Property};
use gust_mqtt::{Kind, Message, Packet, Reader, Writer, topic};

use super::client::Client;
use super::options::{self, flag};
use crate::Host;
use crate::net::text::all_units;
use crate::sockets::script;

/// The most properties, and codes of a SUBACK, that a script is shown of one packet. Each takes
/// several times more heap than the bytes that it came in.
const MAX_SHOWN: usize = 64;

/// A payload as a byte array.
#[inline(never)]
fn payload<H: Host>(value: &H::Value, label: &str) -> Result<H::Value> {
    match value.span() {
        Some(span) => H::Value::byte_view(&span),
        None if value.is_string() => Encoding::Utf8.to_byte_array(value),
        None => Err(errors::must_be::<H>(label, "a string or a Buffer")),
    }
}

/// Likewise for a field that follows its length. Text must be a string.
#[inline(never)]
pub fn field<H: Host>(value: &H::Value, label: &str, is_binary: bool) -> Result<H::Value> {
    let is_text = value.is_string() && all_units(value, |unit| unit != 0);
    if !is_binary && !is_text {
        return Err(errors::must_be::<H>(label, "a string without U+0000"));
    }
    let bytes = payload::<H>(value, label)?;
    if contents(&bytes).len() > 0xffff {
        return Err(errors::must_be::<H>(label, "at most 65535 bytes"));
    }
    Ok(bytes)
}

/// A message or a will, read from a script's values.
pub struct Draft<V> {
    topic: V,
    payload: V,
    qos: u8,
    retain: bool,
    properties: V,
}

impl<V: Value> Draft<V> {
    #[inline(never)]
    pub fn new<H: Host<Value = V>>(
        client: &Client<H>,
        topic: &V,
        data: &V,
        options: &V,
        allowed: &[u8],
    ) -> Result<Self> {
        Ok(Self {
            topic: field::<H>(topic, "the topic", false)?,
            payload: if data.is_nullish() {
                data.clone()
            } else {
                payload::<H>(data, "the message")?
            },
            qos: options::whole::<H>(options, "qos", 0, 2)? as u8,
            retain: flag(options, "retain", false)?,
            properties: client.properties(options, allowed)?,
        })
    }

    pub fn has_valid_topic(&self) -> bool {
        topic::is_valid(contents(&self.topic), false)
    }

    #[inline(never)]
    pub fn message(&self) -> Message<'_> {
        Message {
            topic: contents(&self.topic),
            payload: contents(&self.payload),
            qos: self.qos,
            retain: self.retain,
            properties: contents(&self.properties),
        }
    }
}

impl<H: Host> Client<H> {
    /// A Buffer with what `write` writes. That is run twice, so it must run no script code.
    #[inline(never)]
    pub fn build(&self, write: &dyn Fn(&mut Writer)) -> Result<H::Value> {
        let is_v5 = self.session().is_v5();
        let mut counter = Writer::new(&[], is_v5);
        write(&mut counter);
        let bytes = buffer::allocate::<H>(counter.length)?;
        write(&mut Writer::new(contents(&bytes), is_v5));
        Ok(bytes)
    }

    /// Those of `options.properties` that are `allowed`, as a Buffer or `undefined`.
    #[inline(never)]
    pub fn properties(&self, options: &H::Value, allowed: &[u8]) -> Result<H::Value> {
        let (given, mut list) = (script::property(options, "properties")?, H::Value::undefined());
        for &id in allowed {
            let (name, form) = (property::name(id), Form::of(id).unwrap_or(Form::Pair));
            let value = script::property(&given, name)?;
            let mut add = |key: &Bytes, value: &H::Value| {
                let (number, bytes) = match form {
                    Form::Flag => (value.is_truthy().into(), H::Value::undefined()),
                    Form::Text | Form::Binary | Form::Pair => {
                        (0, field::<H>(value, name, form == Form::Binary)?)
                    }
                    _ => (script::whole::<H>(value, name, u32::MAX)?, H::Value::undefined()),
                };
                let property = Property { id, form, number, key, bytes: contents(&bytes) };
                if !property.is_in_range() {
                    return Err(errors::out_of_range::<H>(name));
                }
                list = self.build(&|writer| {
                    writer.bytes(contents(&list));
                    writer.property(&property);
                })?;
                Ok(())
            };
            if value.is_nullish() || !self.session().is_v5() {
                continue;
            } else if form != Form::Pair {
                add(&[], &value)?;
            } else if !is_object(&value) {
                return Err(errors::must_be::<H>(name, "an object"));
            } else {
                value.each_entry(&mut |key, values| {
                    let key = field::<H>(key, name, false)?;
                    each(values, &mut |value| add(contents(&key), value))
                })?;
            }
        }
        Ok(list)
    }

    /// The object for a packet that lies at the end of the Buffer `holder`.
    #[inline(never)]
    pub fn describe(&self, packet: &Packet, holder: &H::Value) -> Result<H::Value> {
        let object = H::Value::object();
        let put_number = |key, number: u32| object.put(key, H::Value::uint(number));
        let put_flag = |key, flag| object.put(key, H::Value::boolean(flag));
        let is_v5 = self.session().is_v5();
        object.put("cmd", H::Value::string(packet.kind.name()));
        put_flag("retain", packet.is_retained());
        put_number("qos", packet.qos().into());
        put_flag("dup", packet.is_duplicate());
        put_number("length", packet.body.len() as u32);
        match packet.kind {
            Kind::Publish => {
                object.put("topic", Encoding::Utf8.read(packet.topic)?);
                object.put("payload", tail(holder, packet.payload.len())?);
            }
            Kind::Connack => {
                put_flag("sessionPresent", packet.has_session);
                put_number(if is_v5 { "reasonCode" } else { "returnCode" }, packet.code.into());
            }
            Kind::Suback | Kind::Unsuback => {
                let granted = H::Value::array();
                for code in packet.payload.iter().take(MAX_SHOWN) {
                    granted.push(&H::Value::int(code.get().into()));
                }
                object.put("granted", granted);
            }
            Kind::Puback | Kind::Pubrec | Kind::Pubrel | Kind::Pubcomp | Kind::Disconnect
                if is_v5 =>
            {
                put_number("reasonCode", packet.code.into());
            }
            _ => {}
        }
        if packet.id != 0 {
            put_number("messageId", packet.id.into());
        }
        if !packet.properties.is_empty() {
            object.put("properties", describe_properties::<H>(packet.properties)?);
        }
        Ok(object)
    }

    /// Likewise for a Buffer that this client has built.
    #[inline(never)]
    pub fn describe_own(&self, bytes: &H::Value) -> Result<H::Value> {
        let packet = Packet::parse_whole(contents(bytes), self.session().is_v5());
        packet.map_or(Ok(H::Value::undefined()), |packet| self.describe(&packet, bytes))
    }
}

/// Visits each element of an array, or any other value itself.
#[inline(never)]
pub fn each<V: Value>(values: &V, visit: &mut dyn FnMut(&V) -> Result) -> Result {
    match values.array_length() {
        Some(length) => (0..length).try_for_each(|index| visit(&values.get_index(index)?)),
        None => visit(values),
    }
}

/// A Buffer that shares the last bytes of another, so that a message is never in memory twice.
#[inline(never)]
fn tail<V: Value>(holder: &V, length: usize) -> Result<V> {
    let Some(Span { buffer, offset, length: whole }) = holder.span() else {
        return Ok(V::undefined());
    };
    let view = V::byte_view(&Span { buffer, offset: offset + whole - length, length })?;
    view.set_prototype(&holder.get_prototype()?);
    Ok(view)
}

#[inline(never)]
fn describe_properties<H: Host>(bytes: &Bytes) -> Result<H::Value> {
    let (object, pairs, mut reader) = (H::Value::object(), H::Value::object(), Reader::new(bytes));
    let mut count = 0;
    while let Some(property) = reader.property() {
        let mut key = H::Value::string(property::name(property.id));
        count += 1;
        if count > MAX_SHOWN {
            object.put("omitted", H::Value::uint((count - MAX_SHOWN) as u32));
            continue;
        }
        let mut value = match property.form {
            Form::Flag => H::Value::boolean(property.number != 0),
            Form::Text | Form::Pair => Encoding::Utf8.read(property.bytes)?,
            Form::Binary => buffer::resized::<H>(property.bytes, property.bytes.len())?,
            _ => H::Value::uint(property.number),
        };
        let mut owner = &object;
        if property.form == Form::Pair {
            object.define_by(&key, &pairs, gust_engine::Property::Plain);
            (owner, key) = (&pairs, Encoding::Utf8.read(property.key)?);
        }
        // One that is repeated becomes an array.
        if matches!(property.form, Form::Pair | Form::Variable) && owner.has_own(&key)? {
            let (all, earlier) = (H::Value::array(), owner.get_by(&key)?);
            each(&earlier, &mut |one| {
                all.push(one);
                Ok(())
            })?;
            all.push(&value);
            value = all;
        }
        owner.define_by(&key, &value, gust_engine::Property::Plain);
    }
    Ok(object)
}
