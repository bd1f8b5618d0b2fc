//! A whole packet, checked and taken apart.

use crate::reason::FAILURE;
use crate::{Bytes, Reader, Violation, topic, word};

pub(crate) const RETAIN: u8 = 1;
pub(crate) const DUPLICATE: u8 = 8;

/// The type of a packet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Kind {
    Connect = 1,
    Connack,
    Publish,
    Puback,
    Pubrec,
    Pubrel,
    Pubcomp,
    Subscribe,
    Suback,
    Unsubscribe,
    Unsuback,
    Pingreq,
    Pingresp,
    Disconnect,
}

impl Kind {
    /// That of a packet which starts with this byte, if any does. AUTH is never asked for.
    #[inline(never)]
    pub fn of(first: u8) -> Option<Self> {
        use Kind::*;
        const ALL: [Kind; 14] = [
            Connect,
            Connack,
            Publish,
            Puback,
            Pubrec,
            Pubrel,
            Pubcomp,
            Subscribe,
            Suback,
            Unsubscribe,
            Unsuback,
            Pingreq,
            Pingresp,
            Disconnect,
        ];
        let kind = *ALL.get(usize::from(first >> 4).wrapping_sub(1))?;
        let is_valid = if kind == Publish { qos(first) < 3 } else { first == kind.first_byte() };
        is_valid.then_some(kind)
    }

    /// The type, with the flags that it must have.
    pub(crate) fn first_byte(self) -> u8 {
        let has_flag = matches!(self, Self::Pubrel | Self::Subscribe | Self::Unsubscribe);
        (self as u8) << 4 | u8::from(has_flag) << 1
    }

    /// In lower case.
    pub fn name(self) -> &'static str {
        let names = ",connect,connack,publish,puback,pubrec,pubrel,pubcomp,subscribe,suback,\
            unsubscribe,unsuback,pingreq,pingresp,disconnect";
        word(names, self as usize)
    }
}

pub(crate) fn qos(first: u8) -> u8 {
    first >> 1 & 3
}

/// A valid packet. The fields that its kind does not have are 0 or empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Packet<'a> {
    /// Its type.
    pub kind: Kind,
    pub(crate) first: u8,
    /// What follows the fixed header.
    pub body: &'a Bytes,
    /// The packet identifier.
    pub id: u16,
    /// The reason code, or the return code of a CONNACK in 3.1.1.
    pub code: u8,
    /// Whether a CONNACK says that the broker has kept the session.
    pub has_session: bool,
    /// That of a message, in UTF-8.
    pub topic: &'a Bytes,
    /// For [`Reader::property`].
    pub properties: &'a Bytes,
    /// The end of the body: a message, a list of filters or of their codes, or all of a CONNECT.
    pub payload: &'a Bytes,
}

impl<'a> Packet<'a> {
    /// Checks the packet with this first byte and body.
    #[inline(never)]
    pub fn parse(first: u8, body: &'a Bytes, is_v5: bool) -> Result<Self, Violation> {
        use Kind::*;
        let kind = Kind::of(first).ok_or(Violation::Malformed)?;
        let (mut packet, mut reader) =
            (Self { kind, body, ..Self::bare(first, 0) }, Reader::new(body));
        if kind == Publish {
            packet.topic = reader.text();
            reader.is_valid &= !packet.topic.is_empty() && !topic::has_wildcard(packet.topic);
        } else if kind == Connack {
            let flags = reader.number(1);
            packet.has_session = flags == 1;
            reader.is_valid &= flags <= 1;
        }
        if (Puback as u8..=Unsuback as u8).contains(&(kind as u8)) || qos(first) > 0 {
            packet.id = reader.number(2) as u16;
            reader.is_valid &= packet.id != 0;
        }
        // These may end before their code, or before their properties. So may a CONNACK, as when a
        // broker of 3.1.1 refuses version 5.
        let is_short = matches!(kind, Connack | Puback | Pubrec | Pubrel | Pubcomp | Disconnect);
        if kind == Connack || is_short && is_v5 && !reader.rest.is_empty() {
            packet.code = reader.number(1) as u8;
        }
        let is_bare = matches!(kind, Connect | Pingreq | Pingresp);
        if is_v5 && !is_bare && !(is_short && reader.rest.is_empty()) {
            let length = reader.variable();
            packet.properties = reader.bytes(length);
            let mut properties = Reader::new(packet.properties);
            while properties.property().is_some() {}
            reader.is_valid &= properties.is_valid;
        }
        packet.payload = reader.rest;
        let is_code = |code: &core::cell::Cell<u8>| !(3..FAILURE).contains(&code.get());
        let has_its_payload = match kind {
            Connect | Publish => true,
            Suback => !packet.payload.is_empty() && packet.payload.iter().all(is_code),
            Subscribe | Unsubscribe => !packet.payload.is_empty(),
            Unsuback => packet.payload.is_empty() != is_v5,
            _ => packet.payload.is_empty(),
        };
        (reader.is_valid && has_its_payload).then_some(packet).ok_or(Violation::Malformed)
    }

    /// Likewise for one that still has its fixed header.
    #[inline(never)]
    pub fn parse_whole(bytes: &'a Bytes, is_v5: bool) -> Result<Self, Violation> {
        let mut reader = Reader::new(bytes);
        let (first, length) = (reader.number(1), reader.variable());
        if !reader.is_valid || reader.rest.len() != length as usize {
            return Err(Violation::Malformed);
        }
        Self::parse(first as u8, reader.rest, is_v5)
    }

    /// What is known of a message that was skipped.
    pub(crate) fn bare(first: u8, id: u16) -> Self {
        let (kind, none) = (Kind::Publish, &[][..]);
        let (body, topic, properties, payload) = (none, none, none, none);
        Self { kind, first, body, id, code: 0, has_session: false, topic, properties, payload }
    }

    /// The quality of service.
    pub fn qos(&self) -> u8 {
        qos(self.first)
    }

    /// Whether a message is retained.
    pub fn is_retained(&self) -> bool {
        self.first & RETAIN != 0
    }

    /// Whether a message may have been sent before.
    pub fn is_duplicate(&self) -> bool {
        self.first & DUPLICATE != 0
    }
}
