//! Networks, as they are asked for and as they are seen.

use gust_hal::limits::setting;

/// A hardware address, with the most significant byte first.
pub type Mac = [u8; 6];

/// A few bytes, which need not be UTF-8.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Text<const N: usize> {
    bytes: [u8; N],
    length: u8,
}

/// The name of a network.
pub type Ssid = Text<32>;
/// It is empty for an open network.
pub type Password = Text<64>;

impl<const N: usize> Text<N> {
    /// No bytes.
    pub const EMPTY: Self = Self { bytes: [0; N], length: 0 };

    /// A copy of `bytes`, if they fit.
    pub fn new(bytes: &[u8]) -> Option<Self> {
        let mut text = Self { length: bytes.len() as u8, ..Self::EMPTY };
        text.bytes.get_mut(..bytes.len())?.copy_from_slice(bytes);
        Some(text)
    }

    /// The bytes.
    pub fn as_bytes(&self) -> &[u8] {
        self.bytes.get(..self.length.into()).unwrap_or_default()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.length == 0
    }

    /// Several drivers put these bytes in a C string, or in a line of an AT command.
    fn is_printable(&self) -> bool {
        self.as_bytes().iter().all(|&byte| byte >= b' ')
    }
}

impl Ssid {
    /// Whether a driver can be given this name.
    pub fn is_valid_name(&self) -> bool {
        !self.is_empty() && self.is_printable()
    }
}

impl Password {
    /// Whether this is none, a passphrase, or a key in hexadecimal.
    pub fn is_valid_password(&self) -> bool {
        match self.length {
            0 | 8..64 => self.is_printable(),
            64 => self.bytes.iter().all(u8::is_ascii_hexdigit),
            _ => false,
        }
    }
}

/// How a network is protected. The numbers are those of the [saved](super::saved) form.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Security {
    Open = 0,
    Wpa = 1,
    Wpa2 = 2,
    Wpa3 = 3,
    Wep,
    Enterprise,
    Unknown,
}

impl Security {
    /// Those that Gust can join, in the order of their numbers.
    pub const JOINABLE: [Self; 4] = [Self::Open, Self::Wpa, Self::Wpa2, Self::Wpa3];

    /// As scripts spell it.
    pub fn name(self) -> &'static str {
        ["open", "wpa", "wpa2", "wpa3", "wep", "enterprise", "unknown"][self as usize]
    }
}

/// What it takes to join a network, or to offer one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Network {
    pub ssid: Ssid,
    pub password: Password,
    pub security: Security,
    /// 0 is any.
    pub channel: u8,
}

impl Network {
    /// One with no name, which nothing matches.
    pub const NONE: Self =
        Self { ssid: Ssid::EMPTY, password: Password::EMPTY, security: Security::Open, channel: 0 };

    /// The highest channel of any band.
    pub const LAST_CHANNEL: u8 = 233;

    /// Whether a driver can be given this.
    pub fn is_valid(&self) -> bool {
        self.ssid.is_valid_name()
            && self.password.is_valid_password()
            && self.password.is_empty() == (self.security == Security::Open)
            && self.channel <= Self::LAST_CHANNEL
    }
}

/// An access point that was heard.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Sighting {
    /// Empty if the network hides it.
    pub ssid: Ssid,
    pub security: Security,
    pub signal: Signal,
}

/// Where an access point is on the air.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Signal {
    pub bssid: Mac,
    pub channel: u8,
    /// In dBm.
    pub rssi: i8,
}

/// Access points that a scan lists.
pub const SIGHTINGS: usize = setting(option_env!("CONFIG_GUST_WIFI_MAX_NETWORKS"), 16);

/// The results of a scan, strongest first. When it is full, the weakest is left out.
#[derive(Default)]
pub struct Sightings {
    list: heapless::Vec<Sighting, SIGHTINGS>,
    is_truncated: bool,
}

impl Sightings {
    pub(super) const fn new() -> Self {
        Self { list: heapless::Vec::new(), is_truncated: false }
    }

    pub(super) fn clear(&mut self) {
        self.list.clear();
        self.is_truncated = false;
    }

    /// Some drivers report an access point for each of its frames, and some give no BSSID.
    pub(super) fn add(&mut self, new: Sighting) {
        let key = |one: &Sighting| (one.ssid, one.signal.bssid, one.signal.channel);
        if self.list.iter().any(|old| key(old) == key(&new)) {
            return;
        }
        let mut weaker = new;
        for old in self.list.iter_mut().skip_while(|old| old.signal.rssi >= new.signal.rssi) {
            core::mem::swap(old, &mut weaker);
        }
        self.is_truncated |= self.list.push(weaker).is_err();
    }

    /// The list.
    pub fn as_slice(&self) -> &[Sighting] {
        &self.list
    }

    /// Whether any was left out.
    pub fn is_truncated(&self) -> bool {
        self.is_truncated
    }
}
