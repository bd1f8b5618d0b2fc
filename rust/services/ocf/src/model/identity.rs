//! The fields of a device and of its platform, and the form in which an identity is stored.
//!
//! That is a CBOR map: `version` (1), the UUIDs `di`, `pi` and `piid`, and `con`, which holds the
//! configured properties. Keys that this release does not know are kept.

use gust_engine::text::hex_digits;
use gust_hal::board::Names;
use gust_ocf::cbor::{Item, Value};
use gust_ocf::limits::ITEMS;

pub const STORAGE_VERSION: i32 = 1;

/// The keys of the stored UUIDs.
pub const IDS: [&str; 3] = ["di", "pi", "piid"];

const UUID_LENGTH: usize = 36;

/// Each field's name, then its key on the wire. Names with the same key are one field.
const FIELDS: Names = Names(
    "uuid di name n coreSpecVersion icv dataModels dmv types rt \
     id pi manufacturerName mnmn model mnmo osVersion mnos platformVersion mnpv \
     firmwareVersion mnfv hardwareVersion mnhw vendorId vid datetime st supportURL mnsl \
     supportUrl mnsl manufacturerURL mnml manufacturerUrl mnml manufacturerLink mnml \
     manufacturerDate mndt manufactureDate mndt",
);

/// What has fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Owner {
    Device,
    Platform,
}

impl Owner {
    pub fn fields(self) -> impl Iterator<Item = Field> {
        if self == Self::Device { 0..5 } else { 5..21 }.map(Field)
    }
}

/// A place among the fields of both owners.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Field(pub u32);

impl Field {
    pub const DATA_MODELS: Self = Self(3);
    pub const TYPES: Self = Self(4);

    #[inline(never)]
    fn word(self, column: usize) -> &'static str {
        let word = FIELDS.each().nth(2 * self.0 as usize + column).unwrap_or_default();
        str::from_utf8(word).unwrap_or_default()
    }

    pub fn name(self) -> &'static str {
        self.word(0)
    }

    pub fn key(self) -> &'static str {
        self.word(1)
    }

    pub fn owner(self) -> Owner {
        if self.0 <= Self::TYPES.0 { Owner::Device } else { Owner::Platform }
    }

    /// Whether it can be taken away again.
    pub fn is_optional(self) -> bool {
        self.0 > 6
    }

    /// The most bytes in its text.
    pub fn limit(self) -> u32 {
        if (14..19).contains(&self.0) { 256 } else { 64 }
    }
}

/// A UUID as RFC 9562 lays out its version 4.
pub fn uuid(mut random: [u8; 16]) -> [u8; UUID_LENGTH] {
    random[6] = random[6] & 0x0f | 0x40;
    random[8] = random[8] & 0x3f | 0x80;
    let mut text = *b"00000000-0000-0000-0000-000000000000";
    for (index, digit) in text.iter_mut().filter(|digit| **digit != b'-').enumerate() {
        *digit = hex_digits(random[index / 2 % 16])[index % 2];
    }
    text
}

/// Whether a stored identity is whole, and of this version.
pub fn is_usable(bytes: &[u8]) -> bool {
    let Ok(stored) = Value::parse(bytes, ITEMS) else {
        return false;
    };
    let is_id = |key: &&str| {
        let (id, mut length) = (stored.get(key), 0);
        id.pieces(&mut |piece| length += piece.len());
        matches!(id.item(), Item::Text) && length == UUID_LENGTH
    };
    stored.get("version").integer_or(0) == STORAGE_VERSION as u32
        && matches!(stored.get("con").item(), Item::Map(_))
        && IDS.iter().all(is_id)
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    use super::*;

    fn keys(test: impl Fn(Field) -> bool) -> Vec<&'static str> {
        let all = Owner::Device.fields().chain(Owner::Platform.fields());
        all.filter(|&field| test(field)).map(Field::key).collect()
    }

    #[test]
    fn the_places_of_fields_match_their_table() {
        assert_eq!(keys(|_| true).len() * 2, FIELDS.each().count());
        assert_eq!(keys(|field| field.owner() == Owner::Device), ["di", "n", "icv", "dmv", "rt"]);
        assert_eq!(keys(|field| !field.is_optional())[5..], ["pi", "mnmn"]);
        assert_eq!(keys(|field| field.limit() == 256), ["mnsl", "mnsl", "mnml", "mnml", "mnml"]);
        assert_eq!([Field::DATA_MODELS, Field::TYPES].map(Field::name), ["dataModels", "types"]);
    }

    #[test]
    fn a_uuid_has_its_version_and_variant() {
        assert_eq!(&uuid([0xff; 16]), b"ffffffff-ffff-4fff-bfff-ffffffffffff");
        let counting = core::array::from_fn(|index| index as u8);
        assert_eq!(&uuid(counting), b"00010203-0405-4607-8809-0a0b0c0d0e0f");
    }

    /// The bytes that release 1 writes, with a key of some later release.
    fn stored(version: &[u8], di: &[u8], con: &[u8]) -> Vec<u8> {
        let id = [b"\x78\x24", &uuid([7; 16])[..]].concat();
        let di = if di.is_empty() { &id } else { di };
        let keys: [&[u8]; 6] =
            [b"\xa6\x67version", b"\x62di", b"\x62pi", b"\x64piid", b"\x63con", b"\x61x"];
        let values = [version, di, &id, &id, con, b"\xf6"];
        keys.iter().zip(values).flat_map(|(key, value)| [key, value].concat()).collect()
    }

    #[test]
    fn only_a_whole_identity_of_version_1_is_used() {
        let sound = stored(b"\x01", b"", b"\xa1\x61n\x64Hall");
        assert!(is_usable(&sound));
        assert!((0..sound.len()).all(|length| !is_usable(&sound[..length])));
        assert!(!is_usable(&stored(b"\x02", b"", b"\xa0")));
        assert!(!is_usable(&stored(b"\x01", b"\x61a", b"\xa0")));
        assert!(!is_usable(&stored(b"\x01", b"", b"\x07")));
    }
}
