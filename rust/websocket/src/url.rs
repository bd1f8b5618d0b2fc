//! What a client is given to connect to (RFC 6455, section 3).

use core::net::IpAddr;

/// The parts of `ws://host[:port][/path][?query]`, or of the same with `wss`.
#[derive(Debug, PartialEq, Eq)]
pub struct Url<'a> {
    /// Whether the scheme is `wss`.
    pub is_secure: bool,
    /// The host and the port as they were written, for the `Host` header.
    pub authority: &'a str,
    /// A name, or an address without its brackets.
    pub host: &'a str,
    /// The port, or else that of the scheme.
    pub port: u16,
    path: &'a [u8],
}

impl<'a> Url<'a> {
    /// Takes a URL apart, if it is valid.
    pub fn parse(url: &'a str) -> Option<Self> {
        let (scheme, rest) = split_before(url.as_bytes(), b":");
        let is_secure = scheme.eq_ignore_ascii_case(b"wss");
        let (authority, path) = split_before(rest.strip_prefix(b"://")?, b"/?");
        let (host, port, is_host) = match authority {
            [b'[', inside @ ..] => {
                let (host, rest) = split_before(inside, b"]");
                let address = str::from_utf8(host).ok()?.parse();
                (host, rest.get(1..)?, matches!(address, Ok(IpAddr::V6(_))))
            }
            _ => {
                let (host, rest) = split_before(authority, b":");
                (host, rest, !host.is_empty() && host.iter().all(|&it| is_among(it, b"-._")))
            }
        };
        let port = match port {
            [] | [b':'] if is_secure => 443,
            [] | [b':'] => 80,
            [b':', b'0', _, ..] => return None,
            [b':', digits @ ..] => digits.iter().try_fold(0_u16, |port, &digit| {
                port.checked_mul(10)?.checked_add(char::from(digit).to_digit(10)? as u16)
            })?,
            _ => return None,
        };
        let is_valid = is_host
            && (is_secure || scheme.eq_ignore_ascii_case(b"ws"))
            && split_before(path, b"#").1.is_empty();
        let (authority, host) = (str::from_utf8(authority).ok()?, str::from_utf8(host).ok()?);
        is_valid.then_some(Self { is_secure, authority, host, port, path })
    }

    /// Passes on the path and the query for the request line. What is already escaped stays as it is.
    pub fn write_target(&self, sink: &mut dyn FnMut(char)) {
        if self.path.first() != Some(&b'/') {
            sink('/');
        }
        for &byte in self.path {
            if is_among(byte, b"%;,/?:@&=+$-_.!~*'()") {
                sink(byte.into());
            } else {
                let digit = |value: u8| b"0123456789ABCDEF"[usize::from(value & 15)];
                [b'%', digit(byte >> 4), digit(byte)].into_iter().for_each(|it| sink(it.into()));
            }
        }
    }
}

/// Whether a UTF-16 code unit may be in a token, such as a subprotocol or the name of a header.
pub fn is_token_unit(unit: u16) -> bool {
    u8::try_from(unit).is_ok_and(|byte| is_among(byte, b"!#$%&'*+-.^_`|~"))
}

/// Whether it may be in a head at all. A line break would let text break out of its header.
pub fn is_header_unit(unit: u16) -> bool {
    unit == b'\t'.into() || !matches!(unit, ..0x20 | 0x7f)
}

#[inline(never)]
fn is_among(byte: u8, others: &[u8]) -> bool {
    byte.is_ascii_alphanumeric() || others.contains(&byte)
}

#[inline(never)]
fn split_before<'a>(bytes: &'a [u8], ends: &[u8]) -> (&'a [u8], &'a [u8]) {
    let end = bytes.iter().position(|byte| ends.contains(byte));
    end.and_then(|end| bytes.split_at_checked(end)).unwrap_or((bytes, &[]))
}
