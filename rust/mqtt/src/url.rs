//! Where a broker is.

/// What carries the packets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Transport {
    /// Whether there is TLS.
    pub is_secure: bool,
    /// Whether there are WebSocket frames.
    pub is_websocket: bool,
}

impl Transport {
    /// That of a scheme, in any case.
    pub fn named(scheme: &str) -> Option<Self> {
        let is_it = |name: &[u8]| name.eq_ignore_ascii_case(scheme.as_bytes());
        let place = b"mqtt tcp ws wss mqtts tls ssl".split(|&byte| byte == b' ').position(is_it)?;
        Some(Self { is_secure: place >= 3, is_websocket: matches!(place, 2 | 3) })
    }

    /// The port that is registered for it.
    pub fn port(self) -> u16 {
        match (self.is_websocket, self.is_secure) {
            (false, false) => 1883,
            (false, true) => 8883,
            (true, false) => 80,
            (true, true) => 443,
        }
    }
}

/// The parts of `scheme://[username[:password]@]host[:port][/path][?query]`, as they were written.
/// One that is left out is empty.
#[derive(Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Url<'a> {
    pub scheme: &'a [u8],
    pub username: &'a [u8],
    pub password: &'a [u8],
    /// A name, or an address without its brackets.
    pub host: &'a [u8],
    pub port: Option<u16>,
    /// With the query.
    pub path: &'a [u8],
}

impl<'a> Url<'a> {
    /// Takes a URL apart, if it has that form.
    #[inline(never)]
    pub fn parse(url: &'a [u8]) -> Option<Self> {
        let (scheme, rest) = split_before(url, b":");
        let (authority, path) = split_before(rest.strip_prefix(b"://")?, b"/?#");
        let start = authority.iter().rposition(|&byte| byte == b'@').map_or(0, |at| at + 1);
        let (username, password) = split_before(authority.get(..start.saturating_sub(1))?, b":");
        let (host, port) = match authority.get(start..)? {
            [b'[', inside @ ..] => {
                let (host, rest) = split_before(inside, b"]");
                (host, rest.get(1..)?)
            }
            place => split_before(place, b":"),
        };
        let port = match port {
            [] | [b':'] => None,
            [b':', digits @ ..] => Some(digits.iter().try_fold(0_u16, |port, &digit| {
                port.checked_mul(10)?.checked_add(char::from(digit).to_digit(10)? as u16)
            })?),
            _ => return None,
        };
        let (password, path) = (password.get(1..).unwrap_or_default(), split_before(path, b"#").0);
        (!host.is_empty()).then_some(Self { scheme, username, password, host, port, path })
    }
}

#[inline(never)]
fn split_before<'a>(bytes: &'a [u8], ends: &[u8]) -> (&'a [u8], &'a [u8]) {
    let end = bytes.iter().position(|byte| ends.iter().any(|end| end == byte));
    end.and_then(|end| bytes.split_at_checked(end)).unwrap_or((bytes, &[]))
}
