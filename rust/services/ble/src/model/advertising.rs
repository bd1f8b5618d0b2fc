//! Advertising data, and what the one advertiser should be sending.

use super::uuid::Uuid;

/// The bytes in a legacy advertisement, or in its scan response.
pub const MAX_SIZE: usize = 31;

/// The types of advertising structures.
#[allow(missing_docs)]
pub mod kind {
    pub const FLAGS: u8 = 0x01;
    pub const SHORT_NAME: u8 = 0x08;
    pub const COMPLETE_NAME: u8 = 0x09;
    pub const TX_POWER: u8 = 0x0a;
    pub const DEVICE_CLASS: u8 = 0x0d;
    pub const MANUFACTURER_DATA: u8 = 0xff;
    /// For UUIDs of 2, 4 and 16 bytes.
    pub const UUID_LISTS: [u8; 3] = [0x03, 0x05, 0x07];
    /// Likewise.
    pub const SERVICE_DATA: [u8; 3] = [0x16, 0x20, 0x21];
}

/// General discovery, and no classic Bluetooth.
const FLAGS: u8 = 0x06;
const EDDYSTONE: [u8; 2] = [0xaa, 0xfe];
const URL_FRAME: u8 = 0x10;
const MAX_URL: usize = 17;
const URL_SCHEMES: &str = "http://www. https://www. http:// https://";
const URL_ENDINGS: &str =
    ".com/ .org/ .edu/ .net/ .info/ .biz/ .gov/ .com .org .edu .net .info .biz .gov";

/// Bytes for one packet. It remembers if it was given more than fit.
#[derive(Clone, Copy, Default)]
pub struct Packet {
    bytes: [u8; MAX_SIZE],
    /// One more than the most, once it has overflowed.
    size: u8,
}

impl Packet {
    /// One that starts with the flags.
    pub fn discoverable() -> Self {
        Self::of(&[2, kind::FLAGS, FLAGS])
    }

    /// One of these bytes.
    #[inline(never)]
    pub fn of(bytes: &[u8]) -> Self {
        let mut packet = Self::default();
        packet.extend(bytes);
        packet
    }

    /// One structure.
    #[inline(never)]
    pub fn structure(kind: u8, head: &[u8], tail: &Self) -> Self {
        let mut packet = Self::of(&[1 + head.len() as u8 + tail.size, kind]);
        packet.extend(head);
        packet.append(tail);
        packet
    }

    /// Service data, for a UUID that was written in `width` bytes.
    pub fn service_data(uuid: &Uuid, width: usize, data: &Self) -> Self {
        Self::structure(kind::SERVICE_DATA[place_of(width)], uuid.bytes(width), data)
    }

    /// As much of a name as fits beside `rest`, cut between characters; and then `rest`.
    pub fn named(name: &[u8], rest: &Self) -> Self {
        let mut end = name.len().min((MAX_SIZE - 2).saturating_sub(rest.size.into()));
        while end > 0 && name.get(end).is_some_and(|byte| byte & 0xc0 == 0x80) {
            end -= 1;
        }
        let kind = if end < name.len() { kind::SHORT_NAME } else { kind::COMPLETE_NAME };
        let mut packet = match name.get(..end) {
            Some(start @ [_, ..]) => Self::structure(kind, start, &Self::default()),
            _ => Self::default(),
        };
        packet.append(rest);
        packet
    }

    /// The Eddystone-URL frame, unless the URL cannot be one.
    pub fn eddystone(mut url: &[u8]) -> Option<Self> {
        #[inline(never)]
        fn take(url: &mut &[u8], choices: &str) -> Option<u8> {
            (0..).zip(choices.as_bytes().split(|&byte| byte == b' ')).find_map(|(code, choice)| {
                *url = url.strip_prefix(choice)?;
                Some(code)
            })
        }
        let head = [EDDYSTONE[0], EDDYSTONE[1], URL_FRAME, 0, take(&mut url, URL_SCHEMES)?];
        let mut encoded = Self::default();
        while let [character, rest @ ..] = url {
            let code = take(&mut url, URL_ENDINGS).or_else(|| {
                url = rest;
                character.is_ascii_graphic().then_some(*character)
            });
            encoded.extend(&[code?]);
        }
        (1..=MAX_URL)
            .contains(&encoded.size.into())
            .then(|| Self::structure(kind::SERVICE_DATA[0], &head, &encoded))
    }

    /// As many of its bytes as fit.
    pub fn bytes(&self) -> &[u8] {
        self.bytes.get(..self.size.into()).unwrap_or(&self.bytes)
    }

    #[inline(never)]
    fn extend(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            let Some(place) = self.bytes.get_mut(usize::from(self.size)) else {
                self.size = MAX_SIZE as u8 + 1;
                return;
            };
            *place = byte;
            self.size += 1;
        }
    }

    /// Adds the bytes of another, even if it then overflows.
    #[inline(never)]
    pub fn append(&mut self, other: &Self) {
        self.extend(other.bytes());
        self.size = self.size.max(other.size);
    }

    /// Adds them only if they all fit, and says whether they did.
    #[inline(never)]
    pub fn offer(&mut self, other: &Self) -> bool {
        let fits = usize::from(self.size + other.size) <= MAX_SIZE;
        if fits {
            self.append(other);
        }
        fits
    }

    /// Passes on each structure's type and data, and says whether they are whole and fit. Zeros may
    /// pad them.
    #[inline(never)]
    pub fn each_structure<'a>(&'a self, visit: &mut dyn FnMut(u8, &'a [u8])) -> bool {
        let mut rest = self.bytes();
        while let [length @ (1..), tail @ ..] = rest {
            let Some(([kind, data @ ..], others)) = tail.split_at_checked((*length).into()) else {
                return false;
            };
            visit(*kind, data);
            rest = others;
        }
        usize::from(self.size) <= MAX_SIZE
    }
}

fn place_of(width: usize) -> usize {
    (width / 4).min(2)
}

/// UUIDs, each once, by the width that they were written in.
#[derive(Default)]
pub struct UuidLists([Packet; 3]);

impl UuidLists {
    /// Lists the service of [`Packet::eddystone`].
    pub fn add_eddystone(&mut self) {
        self.0[0].extend(&EDDYSTONE);
    }

    /// Lists one.
    pub fn add(&mut self, uuid: &Uuid, width: usize) {
        let (list, bytes) = (&mut self.0[place_of(width)], uuid.bytes(width));
        let mut rest = list.bytes();
        while let Some((listed, others)) = rest.split_at_checked(bytes.len()) {
            if listed == bytes {
                return;
            }
            rest = others;
        }
        list.extend(bytes);
    }

    /// Passes on a structure for each width that is in use.
    pub fn each_structure(&self, visit: &mut dyn FnMut(&Packet)) {
        for (list, &kind) in self.0.iter().zip(&kind::UUID_LISTS) {
            if list.size > 0 {
                visit(&Packet::structure(kind, &[], list));
            }
        }
    }
}

/// What to advertise, and how.
#[derive(Clone, Copy, Default)]
pub struct Advertisement {
    /// Its structures.
    pub data: Packet,
    /// Those of the scan response.
    pub response: Packet,
    /// The last byte of `data` is for the radio's power.
    pub ends_with_power: bool,
    /// Whether a central may connect, which ends the advertisement.
    pub is_connectable: bool,
    /// The shortest and the longest interval, in milliseconds.
    pub interval: [u16; 2],
}

impl Advertisement {
    /// Adds the power as the last structure, if it fits.
    pub fn offer_power(&mut self) {
        self.ends_with_power = self.data.offer(&Packet::of(&[2, kind::TX_POWER, 0]));
    }

    /// Fills in the power, if there is a place for it.
    pub fn set_power(&mut self, measure: impl FnOnce() -> i8) {
        let last = self.data.bytes.get_mut(usize::from(self.data.size).wrapping_sub(1));
        if let (true, Some(byte)) = (self.ends_with_power, last) {
            *byte = measure() as u8;
        }
    }
}

/// Names one call of [`Advertiser::request`].
pub type Ticket = u32;

/// The advertisement that the script asked for last. The radio takes it up in a later turn.
#[derive(Default)]
pub struct Advertiser {
    wanted: Option<Advertisement>,
    ticket: Ticket,
    awaits_vacancy: bool,
}

impl Advertiser {
    /// Takes the place of any other, unless it is not whole structures that fit.
    pub fn request(&mut self, advertisement: &Advertisement) -> Option<Ticket> {
        let is_valid = |packet: &Packet| packet.each_structure(&mut |_, _| {});
        (is_valid(&advertisement.data) && is_valid(&advertisement.response)).then(|| {
            self.wanted = Some(*advertisement);
            self.ticket = (self.ticket + 1) & 0xff_ffff;
            self.ticket
        })
    }

    /// Whether no other has been requested since.
    pub fn is_latest(&self, ticket: Ticket) -> bool {
        self.ticket == ticket
    }

    /// Wants none.
    pub fn cancel(&mut self) {
        self.wanted = None;
    }

    /// Whether to [`start`](Self::start) again, after a connection or else a vacancy.
    pub fn should_resume(&self, is_vacancy: bool) -> bool {
        self.wanted.as_ref().is_some_and(|wanted| wanted.is_connectable)
            && (self.awaits_vacancy || !is_vacancy)
    }

    /// Gives it to the radio, which says whether it had a free connection. A failure is final.
    pub fn start<E>(
        &mut self,
        radio: impl FnOnce(&mut Advertisement) -> Result<bool, E>,
    ) -> Result<(), E> {
        let is_started = self.wanted.as_mut().map_or(Ok(true), radio);
        self.awaits_vacancy = matches!(is_started, Ok(false));
        is_started.map(drop).inspect_err(|_| self.cancel())
    }
}
