//! Reads networks from a script's arguments.

use core::net::Ipv4Addr;

use gust_core::args::Options;
use gust_core::errors::{self, ErrorKind};
use gust_engine::{Kind, Result, Value, ValueExt};

use crate::wifi::driver::Wifi;
use crate::wifi::model::{Network, Password, Plan, Point, Security, Ssid, Text};
use crate::{Call, Host};

const DEFAULT_TIMEOUT: i32 = 30_000;
const LONGEST_TIMEOUT: i32 = 600_000;
const DEFAULT_POINT_ADDRESS: [u8; 4] = [192, 168, 4, 1];
/// Not every driver can choose a channel, and this one is allowed everywhere.
const DEFAULT_POINT_CHANNEL: u8 = 6;

/// `(options)`, or `(ssid, password?, options?)`.
pub struct Arguments<H: Host> {
    pub options: Options<H>,
    ssid: Option<H::Value>,
    password: Option<H::Value>,
}

impl<H: Host> Arguments<H> {
    #[inline(never)]
    pub fn new(call: &Call<H>, operation: &'static str) -> Result<Self> {
        let is_options = |value: &H::Value| value.kind() == Kind::Object && value.bytes().is_none();
        let count = call.args.iter().take(2).take_while(|value| !is_options(value)).count();
        let options = Options::new(call.arg(count), operation)?;
        let given = |index: usize, key| match call.arg(index) {
            value if index < count && !value.is_undefined() => Ok(Some(value.clone())),
            _ => options.get(key),
        };
        let (ssid, password) = (given(0, "ssid")?, given(1, "password")?);
        Ok(Self { options, ssid, password: password.filter(|value| !value.is_nullish()) })
    }

    /// The bytes of a string or a Buffer, if they fit.
    fn text<const N: usize>(&self, value: &H::Value, key: &str) -> Result<Option<Text<N>>> {
        let (mut bytes, mut fits) = (heapless::Vec::<u8, N>::new(), true);
        let mut add = |byte| fits &= bytes.push(byte).is_ok();
        match value.bytes() {
            Some(cells) => cells.iter().take(N + 1).for_each(|cell| add(cell.get())),
            None if value.is_string() => value.each_utf8_byte(&mut add),
            None => return Err(self.options.must_be(key, "a string or a Buffer")),
        }
        Ok(Text::new(&bytes).filter(|_| fits))
    }

    pub fn ssid(&self) -> Result<Ssid> {
        let given = self.ssid.clone().unwrap_or_else(H::Value::undefined);
        self.text(&given, "ssid")?.filter(Ssid::is_valid_name).ok_or_else(|| {
            let expected = "1 to 32 bytes, with no control character";
            self.options.refuse(ErrorKind::Range, "ssid", expected)
        })
    }

    pub fn password(&self) -> Result<Password> {
        let Some(given) = &self.password else {
            return Ok(Password::EMPTY);
        };
        self.text(given, "password")?.filter(Password::is_valid_password).ok_or_else(|| {
            let expected = "8 to 63 bytes with no control character, or 64 hex digits";
            self.options.refuse(ErrorKind::Range, "password", expected)
        })
    }

    /// A whole number within `range`, which `expected` spells out.
    #[inline(never)]
    pub fn number(
        &self,
        key: &'static str,
        range: core::ops::RangeInclusive<i32>,
        expected: &str,
    ) -> Result<Option<i32>> {
        match self.options.integer(key)? {
            Some(number) if !range.contains(&number) => {
                Err(self.options.refuse(ErrorKind::Range, key, expected))
            }
            number => Ok(number),
        }
    }

    /// The network, and whether its security was given.
    #[inline(never)]
    pub fn network(&self) -> Result<(Network, bool)> {
        let (ssid, password) = (self.ssid()?, self.password()?);
        let given = self.options.choice("security", "open | wpa | wpa2 | wpa3")?;
        let given = given.and_then(|index| Security::JOINABLE.get(index).copied());
        let usual = if password.is_empty() { Security::Open } else { Security::Wpa2 };
        let channel = self.number("channel", 1..=Network::LAST_CHANNEL.into(), "from 1 to 233")?;
        let (security, channel) = (given.unwrap_or(usual), channel.unwrap_or(0) as u8);
        let network = Network { ssid, password, security, channel };
        if !network.is_valid() {
            let expected = "given unless security is 'open', and only then";
            return Err(self.options.must_be("password", expected));
        }
        Ok((network, given.is_some()))
    }
}

/// The arguments of `connect`. `None` if they name no network, and none is known.
pub fn plan<H: Host>(call: &Call<H>) -> Result<Option<Plan>> {
    let given = Arguments::<H>::new(call, "wifi.connect")?;
    let saves = given.options.boolean("save")?.unwrap_or(false);
    if saves && !cfg!(CONFIG_GUST_WIFI_SAVE) {
        let message = "wifi.connect: save needs CONFIG_GUST_WIFI_SAVE, and a storage partition";
        return Err(errors::throw::<H>(ErrorKind::NotSupported, &[message]));
    }
    let rejoins = given.options.boolean("reconnect")?.unwrap_or(true);
    let timeout = given.number("timeout", 1..=LONGEST_TIMEOUT, "from 1 to 600000 ms")?;
    let timeout = timeout.unwrap_or(DEFAULT_TIMEOUT) as u32;
    let (network, has_security) = match (&given.ssid, &given.password) {
        (None, None) => (H::Wifi::with_link(|link| link.known()), true),
        _ => given.network().map(|(network, has_security)| (Some(network), has_security))?,
    };
    let finds_security = !has_security;
    Ok(network.map(|network| Plan { network, finds_security, saves, rejoins, timeout }))
}

/// The arguments of `startAccessPoint`.
pub fn point<H: Host>(call: &Call<H>) -> Result<Point> {
    let given = Arguments::<H>::new(call, "wifi.startAccessPoint")?;
    let (mut network, _) = given.network()?;
    if network.security == Security::Wpa {
        return Err(given.options.must_be("security", "one of: open | wpa2 | wpa3"));
    }
    if network.channel == 0 {
        network.channel = DEFAULT_POINT_CHANNEL;
    }
    let address = match given.options.get("address")? {
        None => DEFAULT_POINT_ADDRESS,
        Some(text) => match text.to_name().parse::<Ipv4Addr>().map(|address| address.octets()) {
            Ok(address @ [1..=126 | 128..=223, _, _, 1..=254]) => address,
            _ => return Err(given.options.must_be("address", "a host's, like '192.168.4.1'")),
        },
    };
    Ok(Point { network, address, is_kept: given.options.boolean("keep")?.unwrap_or(false) })
}
