//! Hosts and ports.

use crate::percent::{self, is_among};
use crate::text::{self, Text, after, cut, cut_last, number, pieces};
use crate::{Error, Result, Url, domain};

/// No host may have these.
const FORBIDDEN: &[u8] = b"\0\t\n\r #/:<>?@[\\]^|";

/// Splits at the first colon outside brackets.
pub fn split_port(address: &str) -> (&str, Option<&str>) {
    let is_inside = core::cell::Cell::new(false);
    let (host, rest) = text::split_before(address, &|byte| {
        is_inside.set(byte == b'[' || is_inside.get() && byte != b']');
        byte == b':' && !is_inside.get()
    });
    (host, rest.get(1..))
}

/// The canonical form of a port of `url`.
pub fn port(digits: &str, url: &Url) -> Result {
    let value = number(digits, 10).filter(|&value| value <= 0xffff).ok_or(Error::Invalid)?;
    let mut port = Text::default();
    port.add_number(value as u32, 10);
    if digits.is_empty() || url.default_port() == Some(port.as_str()) {
        port = Text::default();
    }
    port.finish()
}

/// The canonical form of a host of `url`.
pub fn parse(input: &str, url: &Url) -> Result {
    let mut host = Text::default();
    if let Some(address) = input.strip_prefix('[') {
        let groups = address.strip_suffix(']').and_then(ipv6).ok_or(Error::Invalid)?;
        write_ipv6(&groups, &mut host);
    } else if !url.is_special() {
        if input.bytes().any(|byte| is_among(byte, FORBIDDEN)) {
            return Err(Error::Invalid);
        }
        percent::CONTROLS.add(input, &mut host);
    } else if !(input.is_empty() && url.is_file()) {
        let name = domain::to_ascii(input)?;
        let is_forbidden =
            |byte: u8| byte.is_ascii_control() || byte == b'%' || is_among(byte, FORBIDDEN);
        if name.is_empty() || name.bytes().any(is_forbidden) {
            return Err(Error::Invalid);
        }
        let labels = name.strip_suffix('.').unwrap_or(&name);
        if is_numeric(cut_last(labels, b'.').1) {
            for (index, byte) in
                ipv4(labels).ok_or(Error::Invalid)?.to_be_bytes().iter().enumerate()
            {
                host.add(if index > 0 { "." } else { "" });
                host.add_number((*byte).into(), 10);
            }
        } else if !(url.is_file() && name == "localhost") {
            return Ok(name);
        }
    }
    host.finish()
}

fn is_numeric(label: &str) -> bool {
    ipv4_number(label).is_some() || !label.is_empty() && number(label, 10).is_some()
}

fn ipv4_number(label: &str) -> Option<u64> {
    match label.as_bytes() {
        [] => None,
        [b'0', b'x', ..] => number(after(label, 2), 16),
        [b'0', ..] => number(label, 8),
        _ => number(label, 10),
    }
}

/// Up to four numbers, of which the last fills all the bytes that are left.
fn ipv4(labels: &str) -> Option<u32> {
    let (leading, last) = cut_last(labels, b'.');
    let (mut address, mut bits_left) = (0, 32);
    for label in leading.into_iter().flat_map(|leading| pieces(leading, b'.')) {
        bits_left = Some(bits_left - 8).filter(|&bits| bits > 0)?;
        address |= u32::from(u8::try_from(ipv4_number(label)?).ok()?) << bits_left;
    }
    let last = u32::try_from(ipv4_number(last)?).ok()?;
    (last.checked_shr(bits_left).unwrap_or(0) == 0).then_some(address | last)
}

fn ipv6(input: &str) -> Option<[u16; 8]> {
    let (mut groups, mut count, mut gap) = ([0; 8], 0, None);
    let mut rest = if input.starts_with("::") { after(input, 1) } else { input };
    if rest.len() == input.len() && input.starts_with(':') {
        return None;
    }
    while !rest.is_empty() {
        let (piece, following) = cut(rest, b':');
        if piece.is_empty() {
            gap.is_none().then(|| gap = Some(count))?;
        } else if following.is_none() && cut(piece, b'.').1.is_some() {
            let is_plain = |label: &str| label.len() == 1 || !label.starts_with('0');
            let address = ipv4(piece).filter(|_| {
                pieces(piece, b'.').count() == 4 && pieces(piece, b'.').all(is_plain)
            })?;
            groups
                .get_mut(count..count + 2)?
                .copy_from_slice(&[(address >> 16) as u16, address as u16]);
            count += 2;
        } else {
            let is_well_formed = piece.len() <= 4 && following != Some("");
            *groups.get_mut(count)? = number(piece, 16).filter(|_| is_well_formed)? as u16;
            count += 1;
        }
        rest = following.unwrap_or_default();
    }
    // The gap stands for one group at least.
    if gap.is_some() == (count == 8) {
        return None;
    }
    for index in (gap.unwrap_or(count)..count).rev() {
        groups.swap(index & 7, (index + 8 - count) & 7);
    }
    Some(groups)
}

fn write_ipv6(groups: &[u16; 8], host: &mut Text) {
    // The first of the longest runs of zeros is left out, if it has two or more.
    let (mut gap, mut run) = (0..0, 0);
    for (index, &group) in groups.iter().enumerate() {
        run = if group == 0 { run + 1 } else { 0 };
        if run > gap.len().max(1) {
            gap = index + 1 - run..index + 1;
        }
    }
    host.add("[");
    for (index, &group) in groups.iter().enumerate() {
        if !gap.contains(&index) {
            host.add(if index == gap.end || index == 0 { "" } else { ":" });
            host.add_number(group.into(), 16);
        } else if index == gap.start {
            host.add("::");
        }
    }
    host.add("]");
}
