//! Where a peer is, and how it is reached.

use core::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr};

/// The port that discovery is sent to.
pub const PORT: u16 = 5683;

/// The groups that a server joins.
pub const GROUPS: [IpAddr; 4] =
    [IpAddr::V4(Ipv4Addr::new(224, 0, 1, 187)), ipv6_group(2), ipv6_group(3), ipv6_group(5)];

pub(crate) const fn ipv6_group(scope: u16) -> IpAddr {
    IpAddr::V6(Ipv6Addr::new(0xff00 | scope, 0, 0, 0, 0, 0, 0, 0x158))
}

/// Which of this device's sockets a peer is met on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Transport {
    /// UDP, on the device's own port.
    Plain,
    /// UDP on [`PORT`], where any request may have been multicast.
    Group,
    /// DTLS. The owner of the stack decrypts, and must not send such a peer anything in the clear.
    Secure,
}

/// A peer, or this device as its peers see it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Endpoint {
    /// The port. It is first because it tells endpoints apart soonest.
    pub port: u16,
    /// The address.
    pub address: IpAddr,
    /// The way there.
    pub transport: Transport,
}

/// An endpoint as text, such as `coap://[fd00::1]:5683`.
pub type Origin = heapless::Vec<u8, 56, u8>;

impl Endpoint {
    /// The endpoint at a socket's address.
    pub fn new(address: SocketAddr, transport: Transport) -> Self {
        Self { port: address.port(), address: address.ip(), transport }
    }

    /// Reads `coap://` or `coaps://`, an address and an optional port. An IPv6 zone is ignored.
    pub fn parse(origin: &[u8]) -> Option<Self> {
        let (transport, rest) = match origin.strip_prefix(b"coap")? {
            [b's', rest @ ..] => (Transport::Secure, rest),
            rest => (Transport::Plain, rest),
        };
        let rest = rest.strip_prefix(b"://")?;
        let (address, rest) = match rest {
            [b'[', rest @ ..] => {
                let (host, rest) = split_before(rest, b']');
                (read_ipv6(split_before(host, b'%').0)?, rest.get(1..)?)
            }
            _ => {
                let (host, rest) = split_before(rest, b':');
                (read_ipv4(host)?, rest)
            }
        };
        let port = match rest {
            [] => PORT + u16::from(transport == Transport::Secure),
            [b':', digits @ ..] => read_number(digits, 10)?,
            _ => return None,
        };
        (port != 0).then_some(Self { port, address, transport })
    }

    /// The text that [`Self::parse`] reads, with an IPv6 address as RFC 5952 writes it.
    pub fn origin(&self) -> Origin {
        let mut text = Origin::new();
        put(&mut text, if self.transport == Transport::Secure { b"coaps://" } else { b"coap://" });
        match self.address {
            IpAddr::V4(address) => {
                for (index, byte) in address.octets().into_iter().enumerate() {
                    put(&mut text, if index > 0 { b"." } else { b"" });
                    put_number(&mut text, byte.into(), 10);
                }
            }
            IpAddr::V6(address) => put_ipv6(&mut text, &address.segments()),
        }
        put(&mut text, b":");
        put_number(&mut text, self.port, 10);
        text
    }
}

/// Splits at the first `mark`, which stays with the second part.
pub(crate) fn split_before(text: &[u8], mark: u8) -> (&[u8], &[u8]) {
    text.split_at(text.iter().position(|&byte| byte == mark).unwrap_or(text.len()))
}

// `core` can read addresses too, in 2 KiB more of flash.

fn read_number(digits: &[u8], radix: u16) -> Option<u16> {
    digits.first()?;
    digits.iter().try_fold(0u16, |number, &digit| {
        number.checked_mul(radix)?.checked_add(char::from(digit).to_digit(radix.into())? as u16)
    })
}

/// Reads numbers that have `separator` between them, and says how many there were.
fn read_numbers(text: &[u8], separator: u8, radix: u16, into: &mut [u16]) -> Option<usize> {
    let mut count = 0;
    for digits in text.split(|&byte| byte == separator).filter(|_| !text.is_empty()) {
        *into.get_mut(count)? = read_number(digits, radix)?;
        count += 1;
    }
    Some(count)
}

fn read_ipv4(text: &[u8]) -> Option<IpAddr> {
    let mut parts = [0; 4];
    let count = read_numbers(text, b'.', 10, &mut parts)?;
    let [a, b, c, d] = parts;
    (count == 4 && a | b | c | d < 256).then(|| [a as u8, b as u8, c as u8, d as u8].into())
}

fn read_ipv6(text: &[u8]) -> Option<IpAddr> {
    let mut groups = [0; 8];
    let Some(gap) = text.windows(2).position(|pair| pair == b"::") else {
        return (read_numbers(text, b':', 16, &mut groups)? == 8).then(|| groups.into());
    };
    let before = read_numbers(text.get(..gap)?, b':', 16, &mut groups[..7])?;
    let mut last = [0; 7];
    let after = read_numbers(text.get(gap + 2..)?, b':', 16, last.get_mut(before..)?)?;
    groups.get_mut(8 - after..)?.copy_from_slice(last.get(before..before + after)?);
    Some(groups.into())
}

#[inline(never)]
fn put(text: &mut Origin, bytes: &[u8]) {
    // The longest origin fits.
    let _ = text.extend_from_slice(bytes);
}

fn put_number(text: &mut Origin, number: u16, radix: u16) {
    if number >= radix {
        put_number(text, number / radix, radix);
    }
    put(text, &[b"0123456789abcdef"[usize::from(number % radix) & 15]]);
}

fn put_ipv6(text: &mut Origin, groups: &[u16; 8]) {
    let (mut gap, mut zeros) = (0..0, 0);
    for (index, &group) in groups.iter().enumerate() {
        zeros = if group == 0 { zeros + 1 } else { 0 };
        if zeros > gap.len().max(1) {
            gap = index + 1 - zeros..index + 1;
        }
    }
    put(text, b"[");
    for (index, &group) in groups.iter().enumerate() {
        if !gap.contains(&index) {
            put(text, if index == 0 || index == gap.end { b"" } else { b":" });
            put_number(text, group, 16);
        } else if index == gap.start {
            put(text, b"::");
        }
    }
    put(text, b"]");
}
