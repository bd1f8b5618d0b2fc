//! The URLs that a client is given, or redirected to (RFC 3986).

use core::net::IpAddr;

use crate::text::{decimal, hex_digit, is, is_among, split_before};

/// The parts of `http://host[:port][/path][?query]`, or of the same with `https`.
#[derive(Debug, PartialEq, Eq)]
pub struct Url<'a> {
    /// Whether the scheme is `https`.
    pub is_secure: bool,
    /// For the `Host` header: in lower case, and with no port if that is the scheme's.
    pub authority: &'a [u8],
    /// A name, or an address without its brackets.
    pub host: &'a [u8],
    /// The port, or else that of the scheme.
    pub port: u16,
    path: &'a [u8],
    query: &'a [u8],
}

/// The parts of a reference, each with its leading punctuation. The fragment is dropped.
#[inline(never)]
fn split(text: &[u8]) -> [&[u8]; 4] {
    let (text, query) = split_before(split_before(text, b"#").0, b"?");
    let (scheme, rest) = match split_before(text, b":/") {
        (scheme @ [_, ..], [b':', rest @ ..]) => (scheme, rest),
        _ => (&[][..], text),
    };
    let length = rest.strip_prefix(b"//").map_or(0, |it| 2 + split_before(it, b"/").0.len());
    let (authority, path) = rest.split_at_checked(length).unwrap_or_default();
    [scheme, authority, path, query]
}

/// Copies `parts` to the start of `room`, and gives them and the rest.
#[inline(never)]
fn join<'a>(parts: &[&[u8]], room: &'a mut [u8]) -> Option<(&'a mut [u8], &'a mut [u8])> {
    let mut length = 0;
    for &byte in parts.iter().copied().flatten() {
        *room.get_mut(length)? = byte;
        length += 1;
    }
    room.split_at_mut_checked(length)
}

/// Takes `.` and `..` out of a path that is empty or starts with a slash.
fn without_dots(path: &mut [u8]) -> Option<&[u8]> {
    let (mut read, mut kept) = (0, 0);
    while let Some(rest) = path.get(read + 1..) {
        let (segment, rest) = split_before(rest, b"/");
        let mut length = 1 + segment.len();
        let next = read + length;
        if let b"." | b".." = segment {
            if length == 3 {
                kept = path.get(..kept)?.iter().rposition(|&byte| byte == b'/').unwrap_or(0);
            }
            // At the end, its slash stays.
            length = rest.is_empty().into();
        }
        for at in read..read + length {
            *path.get_mut(kept)? = *path.get(at)?;
            kept += 1;
        }
        read = next;
    }
    path.get(..kept)
}

impl<'a> Url<'a> {
    /// What `reference` means on the page `base`, which may be empty. `room` must be longer than the
    /// two together. A user, a password or a control character makes a URL invalid.
    pub fn resolve(base: &'a [u8], reference: &'a [u8], room: &'a mut [u8]) -> Option<Self> {
        if reference.iter().any(u8::is_ascii_control) {
            return None;
        }
        let [mut scheme, mut authority, path, mut query] = split(reference.trim_ascii());
        let mut folder: [&[u8]; 2] = [&[]; 2];
        if scheme.is_empty() {
            let [base_scheme, base_authority, base_path, base_query] = split(base);
            scheme = base_scheme;
            if authority.is_empty() {
                authority = base_authority;
                match path {
                    [] if query.is_empty() => (folder[0], query) = (base_path, base_query),
                    [] => folder[0] = base_path,
                    [b'/', ..] => {}
                    _ => {
                        let end = base_path.iter().rposition(|&byte| byte == b'/');
                        folder = [base_path.get(..end.unwrap_or(0))?, b"/"];
                    }
                }
            }
        }
        let (authority, room) = join(&[authority.get(2..)?], room)?;
        authority.make_ascii_lowercase();
        let authority = &*authority;
        let path = without_dots(join(&[folder[0], folder[1], path], room)?.0)?;

        let (host, port, is_host) = match authority {
            [b'[', inside @ ..] => {
                let (host, rest) = split_before(inside, b"]");
                let address = str::from_utf8(host).ok()?.parse();
                (host, rest.get(1..)?, matches!(address, Ok(IpAddr::V6(_))))
            }
            name => {
                let (host, rest) = split_before(name, b":");
                (host, rest, !host.is_empty() && host.iter().all(|&it| is_among(it, b"-._")))
            }
        };
        let is_secure = is(scheme, "https");
        let usual = if is_secure { 443 } else { 80 };
        let without_port = authority.get(..authority.len() - port.len())?;
        let port = match port {
            [] | [b':'] => usual,
            [b':', digits @ ..] => decimal(digits)?.try_into().ok()?,
            _ => return None,
        };
        let authority = if port == usual { without_port } else { authority };
        let is_valid = is_host && (is_secure || is(scheme, "http"));
        is_valid.then_some(Self { is_secure, authority, host, port, path, query })
    }

    /// Passes on the path and the query for the request line. What is already escaped stays as it is.
    pub fn write_target(&self, sink: &mut dyn FnMut(u8)) {
        for part in [if self.path.is_empty() { b"/" } else { self.path }, self.query] {
            for &byte in part {
                if byte.is_ascii_graphic() && !matches!(byte, b'"' | b'<' | b'>' | b'\\') {
                    sink(byte);
                } else {
                    [b'%', hex_digit(byte >> 4), hex_digit(byte)].into_iter().for_each(&mut *sink);
                }
            }
        }
    }
}
