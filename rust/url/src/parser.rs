//! The standard's basic URL parser, working on slices instead of a character at a time.

use alloc::string::String;

use crate::text::{self, Text, after, cut, cut_last, split_before};
use crate::{Error, Result, Url, host, percent};

/// The canonical text of `input`, which may be relative to `base`.
pub fn parse(input: &str, base: Option<&str>) -> Result {
    let base = base.map(|base| resolve(base, None)).transpose()?;
    resolve(input, base.as_deref().map(Url::split))
}

fn resolve(input: &str, base: Option<Url>) -> Result {
    let input = text::without_breaks(input.trim_matches(|one| one <= ' '))?;
    let (rest, fragment) = cut(&input, b'#');
    let (mut rest, query) = cut(rest, b'?');

    let own_scheme = match cut(rest, b':') {
        (name, Some(following)) if is_scheme(name) => {
            rest = following;
            Some(lower_case(name)?)
        }
        _ => None,
    };
    let scheme = own_scheme.as_deref().or(base.map(|base| base.scheme)).ok_or(Error::Invalid)?;
    let mut url = Url { scheme, ..Url::default() };
    let base =
        base.filter(|base| own_scheme.is_none() || base.scheme == scheme && url.is_special());
    let is_only_fragment = rest.is_empty() && query.is_none() && fragment.is_some();
    if base.is_some_and(|base| base.has_opaque_path()) && !is_only_fragment {
        return Err(Error::Invalid);
    }

    let slashes = rest.bytes().take_while(|&byte| url.is_slash(byte)).count();
    let mut authority = Authority::default();
    let mut path = Text::default();
    match base {
        Some(base) if slashes < 2 => {
            url = Url { query: base.query.filter(|_| rest.is_empty()), fragment: None, ..base };
            inherit_path(&base, rest, slashes == 1, &mut path);
        }
        _ if slashes >= 2 || url.is_special() && !url.is_file() => {
            let skipped = if url.is_special() && !url.is_file() { slashes } else { 2 };
            rest = authority.parse(after(rest, skipped), &url)?;
            let Authority { username, password, host, port } = &authority;
            url = Url { username, password, host: Some(host), port, ..url };
        }
        _ if url.is_file() => url.host = Some(""),
        _ if slashes == 0 => percent::CONTROLS.add(core::mem::take(&mut rest), &mut path),
        _ => {}
    }
    if !rest.is_empty() || url.is_special() && path.as_str().is_empty() {
        add_path(&url, rest, &mut path);
    }

    let path = path.finish()?;
    let query = query.map(|query| encode_query(&url, query)).transpose()?;
    let fragment = fragment.map(|fragment| percent::FRAGMENT.encode(fragment)).transpose()?;
    let (query, fragment) = (query.as_deref().or(url.query), fragment.as_deref());
    Url { path: &path, query, fragment, ..url }.join()
}

#[derive(Default)]
struct Authority {
    username: String,
    password: String,
    host: String,
    port: String,
}

impl Authority {
    /// Reads from the start of `input`, and gives the rest.
    fn parse<'a>(&mut self, input: &'a str, url: &Url) -> Result<&'a str> {
        let (whole, rest) = split_before(input, &|byte| url.is_slash(byte));
        if url.is_file() {
            if is_drive(whole) {
                return Ok(input);
            }
            self.host = host::parse(whole, url)?;
            return Ok(rest);
        }
        let (credentials, address) = cut_last(whole, b'@');
        let (username, password) = cut(credentials.unwrap_or_default(), b':');
        let (host, port) = host::split_port(address);
        if host.is_empty() && !whole.is_empty() {
            return Err(Error::Invalid);
        }
        self.username = percent::CREDENTIALS.encode(username)?;
        self.password = percent::CREDENTIALS.encode(password.unwrap_or_default())?;
        self.host = host::parse(host, url)?;
        self.port = host::port(port.unwrap_or_default(), url)?;
        Ok(rest)
    }
}

/// Starts `path` with as much of the base's as a relative one keeps.
fn inherit_path(base: &Url, relative: &str, is_absolute: bool, path: &mut Text) {
    let first_segment = |path| split_before(path, &|byte| base.is_slash(byte)).0;
    if base.is_file() && is_drive(first_segment(after(relative, is_absolute.into()))) {
        return;
    }
    if !is_absolute {
        path.add(base.path);
        if !relative.is_empty() {
            shorten(base, path);
        }
    } else if base.is_file() && is_drive(first_segment(after(base.path, 1))) {
        path.extend(&["/", first_segment(after(base.path, 1))]);
    }
}

/// Appends the segments of `input`, which may start with a slash. There is always one at least.
pub fn add_path(url: &Url, input: &str, path: &mut Text) {
    let has_slash = input.bytes().next().is_some_and(|byte| url.is_slash(byte));
    let mut rest = Some(after(input, has_slash.into()));
    while let Some(remaining) = rest {
        let (segment, following) = split_before(remaining, &|byte| url.is_slash(byte));
        rest = following.get(1..);
        let dots = percent::decode(segment, b'+')
            .try_fold(0, |count, byte| (byte == b'.').then_some(count + 1));
        if let Some(count @ (1 | 2)) = dots {
            if count == 2 {
                shorten(url, path);
            }
            path.add(if rest.is_none() { "/" } else { "" });
        } else if url.is_file() && path.as_str().is_empty() && is_drive(segment) {
            path.extend(&["/", segment.get(..1).unwrap_or_default(), ":"]);
        } else {
            path.add("/");
            percent::PATH.add(segment, path);
        }
    }
}

fn shorten(url: &Url, path: &mut Text) {
    if !(url.is_file() && is_drive(after(path.as_str(), 1))) {
        path.drop_segment();
    }
}

/// As in `C:`, on Windows.
fn is_drive(segment: &str) -> bool {
    matches!(segment.as_bytes(), [letter, b':' | b'|'] if letter.is_ascii_alphabetic())
}

pub fn is_scheme(name: &str) -> bool {
    name.bytes().next().is_some_and(|first| first.is_ascii_alphabetic())
        && name
            .bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'+' | b'-' | b'.'))
}

pub fn lower_case(name: &str) -> Result {
    let mut lower = Text::default();
    name.bytes().for_each(|byte| lower.add_char(byte.to_ascii_lowercase().into()));
    lower.finish()
}

pub fn encode_query(url: &Url, query: &str) -> Result {
    if url.is_special() { percent::SPECIAL_QUERY } else { percent::QUERY }.encode(query)
}
