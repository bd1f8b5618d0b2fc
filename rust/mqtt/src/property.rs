//! The properties of MQTT 5 (section 2.2.2).

use crate::{Bytes, Reader, word};

const PAYLOAD_FORMAT_INDICATOR: u8 = 1;
pub(crate) const SUBSCRIPTION_IDENTIFIER: u8 = 11;
pub(crate) const SERVER_KEEP_ALIVE: u8 = 19;
pub(crate) const RECEIVE_MAXIMUM: u8 = 33;
const TOPIC_ALIAS: u8 = 35;
pub(crate) const MAXIMUM_QOS: u8 = 36;
pub(crate) const RETAIN_AVAILABLE: u8 = 37;
pub(crate) const MAXIMUM_PACKET_SIZE: u8 = 39;
pub(crate) const WILDCARDS_AVAILABLE: u8 = 40;
pub(crate) const IDENTIFIERS_AVAILABLE: u8 = 41;
pub(crate) const SHARING_AVAILABLE: u8 = 42;

/// Those that this client can put in a CONNECT. It takes no topic aliases, so it offers none.
pub const OF_CONNECT: &[u8] = &[17, 21, 22, 23, 25, 33, 38, 39];
/// Likewise in a will.
pub const OF_WILL: &[u8] = &[1, 2, 3, 8, 9, 24, 38];
/// Likewise in a PUBLISH. An alias would not outlast the connection, as a queued message does.
pub const OF_PUBLISH: &[u8] = &[1, 2, 3, 8, 9, 38];
/// Likewise in a SUBSCRIBE.
pub const OF_SUBSCRIBE: &[u8] = &[11, 38];
/// Likewise in an UNSUBSCRIBE.
pub const OF_UNSUBSCRIBE: &[u8] = &[38];
/// Likewise in a DISCONNECT.
pub const OF_DISCONNECT: &[u8] = &[17, 31, 38];

/// By identifier, as MQTT.js spells them.
const NAMES: &str = ",payloadFormatIndicator,messageExpiryInterval,contentType,,,,,responseTopic,\
    correlationData,,subscriptionIdentifier,,,,,,sessionExpiryInterval,assignedClientIdentifier,\
    serverKeepAlive,,authenticationMethod,authenticationData,requestProblemInformation,\
    willDelayInterval,requestResponseInformation,responseInformation,,serverReference,,,\
    reasonString,,receiveMaximum,topicAliasMaximum,topicAlias,maximumQoS,retainAvailable,\
    userProperties,maximumPacketSize,wildcardSubscriptionAvailable,\
    subscriptionIdentifiersAvailable,sharedSubscriptionAvailable";

/// The name of the property with this identifier.
pub fn name(id: u8) -> &'static str {
    word(NAMES, id.into())
}

/// How a property's value is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// 0 or 1, in a byte.
    Flag,
    /// An integer of one byte.
    Byte,
    /// One of two bytes.
    Short,
    /// One of four bytes.
    Long,
    /// One of 28 bits.
    Variable,
    /// UTF-8.
    Text,
    /// Any bytes.
    Binary,
    /// A name and a value, both text.
    Pair,
}

impl Form {
    /// That of the property with this identifier, if there is one.
    #[inline(never)]
    pub fn of(id: u8) -> Option<Self> {
        Some(match id {
            1 | 23 | 25 | 37 | 40..=42 => Self::Flag,
            36 => Self::Byte,
            19 | 33..=35 => Self::Short,
            2 | 17 | 24 | 39 => Self::Long,
            11 => Self::Variable,
            3 | 8 | 18 | 21 | 26 | 28 | 31 => Self::Text,
            9 | 22 => Self::Binary,
            38 => Self::Pair,
            _ => return None,
        })
    }

    /// The largest number that it holds.
    pub fn max(self) -> u32 {
        match self {
            Self::Flag | Self::Byte => 1,
            Self::Short => 0xffff,
            Self::Variable => crate::MAX_LENGTH,
            _ => u32::MAX,
        }
    }

    /// The bytes of an integer that has a fixed number of them.
    pub(crate) fn width(self) -> u32 {
        match self {
            Self::Short => 2,
            Self::Long => 4,
            _ => 1,
        }
    }
}

/// One property. The fields that its form does not use are 0 or empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Property<'a> {
    /// Its identifier.
    pub id: u8,
    /// The form that goes with that.
    pub form: Form,
    /// The value of a flag or an integer.
    pub number: u32,
    /// The name of a pair.
    pub key: &'a Bytes,
    /// Any other value.
    pub bytes: &'a Bytes,
}

impl Property<'_> {
    /// Whether the protocol allows its number.
    pub fn is_in_range(&self) -> bool {
        let counts_from_one =
            matches!(self.id, SUBSCRIPTION_IDENTIFIER | RECEIVE_MAXIMUM | MAXIMUM_PACKET_SIZE);
        (u32::from(counts_from_one)..=self.form.max()).contains(&self.number)
    }
}

impl<'a> Reader<'a> {
    /// The next of a list of properties, until that ends or is not valid.
    #[inline(never)]
    pub fn property(&mut self) -> Option<Property<'a>> {
        let id = self.rest.first()?.get();
        self.number(1);
        let form = Form::of(id);
        self.is_valid &= form.is_some();
        let mut property = Property { id, form: form?, number: 0, key: &[], bytes: &[] };
        match property.form {
            Form::Variable => property.number = self.variable(),
            Form::Binary => property.bytes = self.binary(),
            Form::Text => property.bytes = self.text(),
            Form::Pair => (property.key, property.bytes) = (self.text(), self.text()),
            form => property.number = self.number(form.width()),
        }
        // No alias was offered, so none may come.
        self.is_valid &= id != TOPIC_ALIAS;
        // A broker may pass on any format that a publisher claims, which must not cost the link.
        self.is_valid &= property.is_in_range() || id == PAYLOAD_FORMAT_INDICATOR;
        self.is_valid.then_some(property)
    }
}
