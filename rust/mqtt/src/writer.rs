//! The packets that a client sends.

use core::cell::Cell;

use crate::property::{Form, Property};
use crate::{Bytes, Kind};

/// The longest body that a packet can have.
pub const MAX_LENGTH: u32 = (1 << 28) - 1;

/// What a PUBLISH or a will says.
pub struct Message<'a> {
    /// A [valid](crate::topic::is_valid) topic.
    pub topic: &'a Bytes,
    /// For a will, at most 65,535 bytes.
    pub payload: &'a Bytes,
    /// 0, 1 or 2.
    pub qos: u8,
    /// Whether the broker is to keep it for later subscribers.
    pub retain: bool,
    /// As [`Writer::property`] wrote them.
    pub properties: &'a Bytes,
}

/// What a CONNECT says. No field may have more than 65,535 bytes.
#[allow(missing_docs)]
pub struct Connect<'a> {
    pub client_id: &'a Bytes,
    pub is_clean: bool,
    /// In seconds.
    pub keep_alive: u16,
    pub will: Option<Message<'a>>,
    pub username: Option<&'a Bytes>,
    pub password: Option<&'a Bytes>,
    pub properties: &'a Bytes,
}

/// Writes as much as fits, and counts all. So a first pass into no room at all gives the size.
pub struct Writer<'a> {
    room: &'a Bytes,
    is_v5: bool,
    /// The bytes so far.
    pub length: usize,
}

impl<'a> Writer<'a> {
    /// One at the start of `room`. Only version 5 has properties and reason codes.
    pub fn new(room: &'a Bytes, is_v5: bool) -> Self {
        Self { room, is_v5, length: 0 }
    }

    /// Bytes as they are.
    #[inline(never)]
    pub fn bytes(&mut self, bytes: &Bytes) {
        let room = self.room.get(self.length..).unwrap_or_default();
        room.iter().zip(bytes).for_each(|(to, from)| to.set(from.get()));
        self.length += bytes.len();
    }

    /// An integer of up to four bytes.
    #[inline(never)]
    pub fn number(&mut self, number: u32, width: u32) {
        (0..width).rev().for_each(|place| self.bytes(&[Cell::new((number >> (8 * place)) as u8)]));
    }

    #[inline(never)]
    fn variable(&mut self, mut number: u32) {
        while number >= 0x80 {
            self.number(number | 0x80, 1);
            number >>= 7;
        }
        self.number(number, 1);
    }

    /// At most 65,535 bytes, after their count.
    #[inline(never)]
    pub fn binary(&mut self, bytes: &Bytes) {
        self.number(bytes.len() as u32, 2);
        self.bytes(bytes);
    }

    /// One of a list of properties.
    pub fn property(&mut self, property: &Property) {
        self.number(property.id.into(), 1);
        match property.form {
            Form::Variable => self.variable(property.number),
            Form::Text | Form::Binary => self.binary(property.bytes),
            Form::Pair => [property.key, property.bytes].iter().for_each(|it| self.binary(it)),
            form => self.number(property.number, form.width()),
        }
    }

    #[inline(never)]
    fn properties(&mut self, properties: &Bytes) {
        if self.is_v5 {
            self.variable(properties.len() as u32);
            self.bytes(properties);
        }
    }

    /// A packet with this first byte, whose body is what `body` writes.
    #[inline(never)]
    pub fn packet(&mut self, first: u8, body: &dyn Fn(&mut Writer)) {
        let mut counter = Writer::new(&[], self.is_v5);
        body(&mut counter);
        self.number(first.into(), 1);
        self.variable(counter.length as u32);
        body(self);
    }

    /// A CONNECT.
    pub fn connect(&mut self, connect: &Connect) {
        let Connect { will, username, password, .. } = connect;
        let flags = u8::from(username.is_some()) << 7
            | u8::from(password.is_some()) << 6
            | will.as_ref().map_or(0, |will| u8::from(will.retain) << 5 | will.qos << 3 | 4)
            | u8::from(connect.is_clean) << 1;
        self.packet(Kind::Connect.first_byte(), &|body| {
            body.binary(&b"MQTT".map(Cell::new));
            let version = 4 + u32::from(body.is_v5);
            body.number(version << 24 | u32::from(flags) << 16 | u32::from(connect.keep_alive), 4);
            body.properties(connect.properties);
            body.binary(connect.client_id);
            if let Some(will) = will {
                body.properties(will.properties);
                body.binary(will.topic);
                body.binary(will.payload);
            }
            username.inspect(|username| body.binary(username));
            password.inspect(|password| body.binary(password));
        });
    }

    /// A PUBLISH, for [`Session::admit`](crate::Session::admit) to give its identifier.
    pub fn publish(&mut self, message: &Message) {
        let first = Kind::Publish.first_byte() | message.qos << 1 | u8::from(message.retain);
        self.packet(first, &|body| {
            body.binary(message.topic);
            body.number(1, if message.qos > 0 { 2 } else { 0 });
            body.properties(message.properties);
            body.bytes(message.payload);
        });
    }

    /// Likewise a SUBSCRIBE or an UNSUBSCRIBE. `filters` has each as [binary](Self::binary),
    /// and for the former then the byte of its options.
    pub fn filters(&mut self, kind: Kind, properties: &Bytes, filters: &Bytes) {
        self.packet(kind.first_byte(), &|body| {
            body.number(1, 2);
            body.properties(properties);
            body.bytes(filters);
        });
    }

    /// A DISCONNECT.
    pub fn disconnect(&mut self, code: u8, properties: &Bytes) {
        self.packet(Kind::Disconnect.first_byte(), &|body| {
            body.number(code.into(), body.is_v5.into());
            body.properties(properties);
        });
    }
}

/// Writes a packet that has only an identifier, or with 0 nothing, and gives its part of `room`.
pub fn acknowledgement(kind: Kind, id: u16, room: &mut [u8; 4]) -> &Bytes {
    let length = if id == 0 { 0 } else { 2 };
    *room = [kind.first_byte(), length, (id >> 8) as u8, id as u8];
    Cell::from_mut(&mut room[..2 + usize::from(length)]).as_slice_of_cells()
}
