//! Changing one part of a URL.

use crate::text::{self, Text, cut, split_before};
use crate::{Error, Result, Url, host, parser, percent};

/// What can be changed, named as the properties of JavaScript's `URL` are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Part {
    Protocol,
    Username,
    Password,
    Host,
    Hostname,
    Port,
    Pathname,
    Search,
    Hash,
}

impl Part {
    /// Each, in the order that a URL has them.
    pub const ALL: [Self; 9] = [
        Self::Protocol,
        Self::Username,
        Self::Password,
        Self::Host,
        Self::Hostname,
        Self::Port,
        Self::Pathname,
        Self::Search,
        Self::Hash,
    ];
}

/// The canonical text of `url` with one part changed. Where the standard ignores the change, this is
/// [`Error::Invalid`].
pub fn set(url: &Url, part: Part, given: &str) -> Result {
    let value = &*text::without_breaks(given)?;
    let has_address = url.host.is_some_and(|host| !host.is_empty()) && !url.is_file();
    match part {
        Part::Protocol => set_scheme(url, cut(value, b':').0),
        Part::Username if has_address => {
            Url { username: &percent::CREDENTIALS.encode(given)?, ..*url }.join()
        }
        Part::Password if has_address => {
            Url { password: &percent::CREDENTIALS.encode(given)?, ..*url }.join()
        }
        Part::Host | Part::Hostname if !url.has_opaque_path() => set_host(url, value, part),
        Part::Port if has_address && given.is_empty() => Url { port: "", ..*url }.join(),
        Part::Port if has_address => Url { port: &leading_port(value, url)?, ..*url }.join(),
        Part::Pathname if !url.has_opaque_path() => {
            let mut path = Text::default();
            if !value.is_empty() || url.is_special() || url.host.is_none() {
                parser::add_path(url, value, &mut path);
            }
            Url { path: &path.finish()?, ..*url }.join()
        }
        Part::Search if given.is_empty() => Url { query: None, ..*url }.trimmed().join(),
        Part::Hash if given.is_empty() => Url { fragment: None, ..*url }.trimmed().join(),
        Part::Search => {
            let query =
                parser::encode_query(url, text::after(value, given.starts_with('?').into()))?;
            Url { query: Some(&query), ..*url }.join()
        }
        Part::Hash => {
            let fragment =
                percent::FRAGMENT.encode(text::after(value, given.starts_with('#').into()))?;
            Url { fragment: Some(&fragment), ..*url }.join()
        }
        _ => Err(Error::Invalid),
    }
}

impl Url<'_> {
    /// Without spaces at its very end, which would be lost when it is parsed again.
    fn trimmed(mut self) -> Self {
        if self.query.is_none() && self.fragment.is_none() {
            while let Some(shorter) = self.path.strip_suffix(' ') {
                self.path = shorter;
            }
        }
        self
    }
}

fn set_scheme(url: &Url, name: &str) -> Result {
    let scheme = parser::lower_case(name)?;
    let mut changed = Url { scheme: &scheme, ..*url };
    let is_refused = !parser::is_scheme(name)
        || changed.is_special() != url.is_special()
        || changed.is_file() && (url.has_credentials() || !url.port.is_empty())
        || url.is_file() && url.host == Some("");
    if is_refused {
        return Err(Error::Invalid);
    }
    if changed.default_port() == Some(changed.port) {
        changed.port = "";
    }
    changed.join()
}

fn set_host(url: &Url, value: &str, part: Part) -> Result {
    let (address, _) =
        split_before(value, &|byte| url.is_slash(byte) || matches!(byte, b'?' | b'#'));
    let (name, port) = if url.is_file() { (address, None) } else { host::split_port(address) };
    let needs_name = port.is_some() || url.has_credentials() || !url.port.is_empty();
    if name.is_empty() && needs_name || port.is_some() && part == Part::Hostname {
        return Err(Error::Invalid);
    }
    let host = host::parse(name, url)?;
    // A bad port does not undo the change of host.
    let port = match leading_port(port.unwrap_or_default(), url) {
        Err(Error::Invalid) => None,
        port => Some(port?),
    };
    Url { host: Some(&host), port: port.as_deref().unwrap_or(url.port), ..*url }.join()
}

fn leading_port(value: &str, url: &Url) -> Result {
    match split_before(value, &|byte| !byte.is_ascii_digit()).0 {
        "" => Err(Error::Invalid),
        digits => host::port(digits, url),
    }
}
