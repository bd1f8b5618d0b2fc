//! The fields of an X.509 certificate (RFC 5280).

use gust_hal::Bytes;

use super::der::{self, BITS, INTEGER, OCTETS, OID, SEQUENCE, Values};

const BOOLEAN: u8 = 0x01;
const VERSION: u8 = 0xa0;
const EXTENSIONS: u8 = 0xa3;
const UTC_TIME: u8 = 0x17;
const RSA: &[u8] = b"\x2a\x86\x48\x86\xf7\x0d\x01\x01\x01";
const ELLIPTIC_CURVE: &[u8] = b"\x2a\x86\x48\xce\x3d\x02\x01";
const BASIC_CONSTRAINTS: &[u8] = b"\x55\x1d\x13";
const ALTERNATIVE_NAMES: &[u8] = b"\x55\x1d\x11";

/// Among the alternative names, the tag of a host name.
pub const DNS_NAME: u8 = 0x82;
/// Likewise, that of an address.
pub const IP_ADDRESS: u8 = 0x87;

/// A moment in UTC, as pairs of digits: the century, year, month, day, hour, minute and second.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Time(pub [u8; 7]);

impl Time {
    #[inline(never)]
    fn read((tag, text): (u8, &Bytes)) -> Option<Self> {
        let (mut pairs, mut digits) = ([0; 7], text.iter().map(|it| char::from(it.get())));
        for pair in pairs.iter_mut().skip(usize::from(tag == UTC_TIME)) {
            *pair = (digits.next()?.to_digit(10)? * 10 + digits.next()?.to_digit(10)?) as u8;
        }
        if tag == UTC_TIME {
            pairs[0] = if pairs[1] < 50 { 20 } else { 19 };
        }
        (1..=12).contains(&pairs[2]).then_some(Self(pairs))
    }

    /// Seconds since 1970.
    pub fn seconds(self) -> i64 {
        let [century, year, month, day, hour, minute, second] = self.0.map(i64::from);
        // With March first, a leap day is the last of its year.
        let (year, month) = (century * 100 + year - i64::from(month < 3), (month + 9) % 12);
        let days = year * 365 + year / 4 - year / 100 + year / 400 + (month * 153 + 2) / 5 + day;
        ((days - 719_469) * 24 + hour) * 3600 + minute * 60 + second
    }
}

/// A certificate that is well formed. That says nothing of whether to trust it.
pub struct Certificate<'a> {
    /// A number, with its highest byte first.
    pub serial: &'a Bytes,
    /// For [`attributes`].
    pub issuer: Values<'a>,
    /// Likewise.
    pub subject: Values<'a>,
    /// When it becomes valid.
    pub not_before: Time,
    /// When it is last valid.
    pub not_after: Time,
    /// It is of X.509's first version, which has no extensions.
    pub is_version_1: bool,
    /// The identifier of the key's algorithm, and its parameters.
    pub algorithm: Values<'a>,
    /// In that algorithm's own form.
    pub public_key: &'a Bytes,
    extensions: Values<'a>,
}

impl<'a> Certificate<'a> {
    /// Reads one in DER.
    #[inline(never)]
    pub fn parse(bytes: &'a Bytes) -> Option<Self> {
        let mut fields = Values(bytes).enter(SEQUENCE)?.enter(SEQUENCE)?;
        let is_version_1 = fields.enter(VERSION).is_none();
        let serial = fields.enter(INTEGER)?.0;
        fields.enter(SEQUENCE)?;
        let (issuer, mut validity) = (fields.enter(SEQUENCE)?, fields.enter(SEQUENCE)?);
        let (subject, mut key) = (fields.enter(SEQUENCE)?, fields.enter(SEQUENCE)?);
        let extensions = fields.find(|(tag, _)| *tag == EXTENSIONS);
        Some(Self {
            serial,
            issuer,
            subject,
            not_before: Time::read(validity.next()?)?,
            not_after: Time::read(validity.next()?)?,
            is_version_1,
            extensions: extensions
                .and_then(|(_, all)| Values(all).enter(SEQUENCE))
                .unwrap_or_default(),
            algorithm: key.enter(SEQUENCE)?,
            public_key: key.enter(BITS)?.0.get(1..)?,
        })
    }

    /// The content of an extension that is a sequence.
    #[inline(never)]
    fn extension(&self, wanted: &[u8]) -> Option<Values<'a>> {
        { self.extensions }.find_map(|(_, extension)| {
            let mut parts = Values(extension);
            parts.enter(OID).filter(|id| der::is(id.0, wanted))?;
            Values(parts.find(|(tag, _)| *tag == OCTETS)?.1).enter(SEQUENCE)
        })
    }

    /// Each has a tag such as [`DNS_NAME`].
    pub fn alternative_names(&self) -> Option<Values<'a>> {
        self.extension(ALTERNATIVE_NAMES)
    }

    /// Whether it says that it may issue others.
    pub fn is_authority(&self) -> bool {
        let flag = self.extension(BASIC_CONSTRAINTS).and_then(|mut it| it.enter(BOOLEAN));
        flag.is_some_and(|flag| !der::is(flag.0, &[0]))
    }

    #[inline(never)]
    fn has_algorithm(&self, wanted: &[u8]) -> bool {
        { self.algorithm }.enter(OID).is_some_and(|id| der::is(id.0, wanted))
    }

    /// Whether its key is of a kind that firmware has.
    pub fn has_usable_key(&self) -> bool {
        self.has_algorithm(RSA) || self.has_algorithm(ELLIPTIC_CURVE)
    }

    /// Whether a private key in DER can be this certificate's. It takes no arithmetic, since a
    /// private key holds its public one. The few that leave it out get the benefit of the doubt.
    pub fn may_have_key(&self, key: &Bytes) -> bool {
        let is_rsa = self.has_algorithm(RSA);
        let public = match is_rsa {
            true => Values(self.public_key).enter(SEQUENCE).and_then(|mut it| it.enter(INTEGER)),
            // The point's x, or some of that if it is compressed.
            false => self.public_key.get(1..=self.public_key.len() / 2).map(Values),
        };
        public.filter(|it| !it.0.is_empty()).is_some_and(|Values(public)| {
            (!is_rsa && key.len() < 3 * public.len())
                || key.windows(public.len()).any(|window| window == public)
        })
    }
}

/// The common attributes of a subject or an issuer, each with its short name, such as `CN`.
pub fn attributes(name: Values<'_>) -> impl Iterator<Item = (&'static str, &Bytes)> {
    name.flat_map(|(_, set)| Values(set)).filter_map(|(_, attribute)| {
        let mut parts = Values(attribute);
        let (kind, family) = parts.enter(OID)?.0.split_last()?;
        let short = match kind.get() {
            3 => "CN",
            5 => "serialNumber",
            6 => "C",
            7 => "L",
            8 => "ST",
            10 => "O",
            11 => "OU",
            _ => return None,
        };
        der::is(family, b"\x55\x04").then_some((short, parts.next()?.1))
    })
}
