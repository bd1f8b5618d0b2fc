//! URLs as the WHATWG standard has them, small enough for firmware.
//!
//! A URL is kept as its canonical text, which [`parse`] and [`set`] give and [`Url::split`] takes
//! apart. The `url` crate is not used: it aborts when the heap is full, and takes 40 KB of flash
//! even without its Unicode tables.
//!
//! ```
//! let href = gust_url::parse("../b?q", Some("HTTP://Example.com:80/a/x")).unwrap();
//! assert_eq!(href, "http://example.com/b?q");
//! assert_eq!(gust_url::Url::split(&href).port_or_default(), Some(80));
//! ```

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod domain;
pub mod form;
mod host;
mod parser;
mod percent;
mod setters;
mod text;

use alloc::string::String;

pub use parser::parse;
pub use setters::{Part, set};
use text::{Text, cut};

/// Why there is no URL.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Error {
    /// The standard refuses it.
    Invalid,
    /// Its host has characters that only Unicode's full tables could bring into their normal form.
    UnsupportedHost,
    /// The heap has no room for it.
    OutOfMemory,
}

/// The result of anything that makes a URL.
pub type Result<T = String> = core::result::Result<T, Error>;

/// The schemes that have rules of their own, with their default ports.
const SPECIAL: [(&str, &str); 6] =
    [("http", "80"), ("https", "443"), ("ws", "80"), ("wss", "443"), ("ftp", "21"), ("file", "")];

/// The parts of a URL, percent-encoded and without their separators.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Url<'a> {
    pub scheme: &'a str,
    pub username: &'a str,
    pub password: &'a str,
    /// An IPv6 address is in brackets.
    pub host: Option<&'a str>,
    /// Empty for the scheme's default.
    pub port: &'a str,
    pub path: &'a str,
    pub query: Option<&'a str>,
    pub fragment: Option<&'a str>,
}

impl<'a> Url<'a> {
    /// Takes canonical text apart. Any other text gives parts that mean nothing.
    pub fn split(href: &'a str) -> Self {
        let (rest, fragment) = cut(href, b'#');
        let (rest, query) = cut(rest, b'?');
        let (scheme, rest) = cut(rest, b':');
        let path = rest.unwrap_or_default();
        let mut url = Self { scheme, path, query, fragment, ..Self::default() };
        if let Some(rest) = path.strip_prefix("//") {
            let (authority, path) = text::split_before(rest, &|byte| byte == b'/');
            let (credentials, address) = text::cut_last(authority, b'@');
            let (username, password) = cut(credentials.unwrap_or_default(), b':');
            let (host, port) = host::split_port(address);
            let [password, port] = [password, port].map(Option::unwrap_or_default);
            url = Self { username, password, host: Some(host), port, path, ..url };
        } else if path.starts_with("/.//") {
            url.path = text::after(path, 2);
        }
        url
    }

    /// Puts the parts together again.
    pub fn join(&self) -> Result {
        let mut href = Text::default();
        href.extend(&[self.scheme, ":"]);
        if let Some(host) = self.host {
            href.extend(&["//", self.username, separator(":", self.password), self.password]);
            let at = if self.has_credentials() { "@" } else { "" };
            href.extend(&[at, host, separator(":", self.port), self.port]);
        } else if self.path.starts_with("//") {
            // Otherwise the path would be read back as a host.
            href.add("/.");
        }
        href.add(self.path);
        for (mark, part) in [("?", self.query), ("#", self.fragment)] {
            part.inspect(|part| href.extend(&[mark, part]));
        }
        href.finish()
    }

    /// The port to connect to, if the URL or its scheme has one.
    pub fn port_or_default(&self) -> Option<u16> {
        let port = if self.port.is_empty() { self.default_port()? } else { self.port };
        text::number(port, 10)?.try_into().ok()
    }

    /// The origin as text, which is `null` for most schemes.
    pub fn origin(&self) -> Result {
        let inner = match self.scheme {
            "blob" => match parse(self.path, None) {
                Err(Error::Invalid) => None,
                inner => Some(inner?),
            },
            _ => None,
        };
        let inner = inner.as_deref().map(Url::split);
        let url = inner.filter(|inner| inner.scheme.starts_with("http")).unwrap_or(*self);
        if url.is_special() && !url.is_file() {
            return Url { scheme: url.scheme, host: url.host, port: url.port, ..Url::default() }
                .join();
        }
        let mut null = Text::default();
        null.add("null");
        null.finish()
    }

    fn default_port(&self) -> Option<&'static str> {
        SPECIAL.iter().find(|(scheme, _)| *scheme == self.scheme).map(|(_, port)| *port)
    }

    fn is_special(&self) -> bool {
        self.default_port().is_some()
    }

    fn is_file(&self) -> bool {
        self.scheme == "file"
    }

    fn has_credentials(&self) -> bool {
        !self.username.is_empty() || !self.password.is_empty()
    }

    /// As in `mailto:someone`.
    fn has_opaque_path(&self) -> bool {
        self.host.is_none() && !self.path.starts_with('/')
    }

    fn is_slash(&self, byte: u8) -> bool {
        byte == b'/' || byte == b'\\' && self.is_special()
    }
}

/// `mark`, unless the part that it would introduce is empty.
pub fn separator(mark: &'static str, part: &str) -> &'static str {
    if part.is_empty() { "" } else { mark }
}
