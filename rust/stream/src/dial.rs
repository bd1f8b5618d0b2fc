//! From a host's name to an address.

use core::net::{IpAddr, Ipv4Addr, Ipv6Addr};

use gust_hal::posix::{Code, Result};

const LONGEST_NAME: usize = 253;

/// What to do next to reach a host.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// Connect to this.
    Connect(IpAddr),
    /// Look the name up, and pass the result to [`after_search`].
    Search {
        /// For an IPv6 address, and otherwise for an IPv4 one.
        is_v6: bool,
    },
    /// Give up.
    Fail(Code),
}

/// The address that a name stands for without a search, if it does.
#[inline(never)]
pub fn literal(name: &str, prefers_v6: bool) -> Option<IpAddr> {
    let loopback = if prefers_v6 { Ipv6Addr::LOCALHOST.into() } else { Ipv4Addr::LOCALHOST.into() };
    if name.eq_ignore_ascii_case("localhost") { Some(loopback) } else { name.parse().ok() }
}

/// Whether text has the form of a host's name. A mistyped address, such as `10.0.1`, does not.
pub fn is_host_name(text: &[u8]) -> bool {
    let last = text.rsplit(|&byte| byte == b'.').find(|label| !label.is_empty());
    text.iter().all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'_' | b'.'))
        && last.is_some_and(|label| !label.iter().all(u8::is_ascii_digit))
}

/// The first step to a host whose name starts with `name`, and has `length` characters in all.
pub fn start(name: &str, length: usize, prefers_v6: bool) -> Step {
    match literal(name, prefers_v6) {
        Some(address) => Step::Connect(address),
        None if length > LONGEST_NAME => Step::Fail(Code::HostNotFound),
        None => Step::Search { is_v6: prefers_v6 },
    }
}

/// The step after a search. Where either family will do, IPv6 is tried after IPv4.
pub fn after_search(found: Result<IpAddr>, was_v6: bool, takes_either: bool) -> Step {
    match found {
        Ok(address) => Step::Connect(address),
        Err(_) if takes_either && !was_v6 => Step::Search { is_v6: true },
        Err(code) => Step::Fail(code),
    }
}
