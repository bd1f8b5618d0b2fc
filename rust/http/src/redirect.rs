//! Which redirects a client follows, and what it leaves behind.

/// The most redirects that one request follows.
pub const MAX_REDIRECTS: u32 = 20;

/// The headers that go only to the origin that they were given for.
pub const CREDENTIALS: &str = "authorization proxy-authorization cookie host";
/// The headers that go when the body does.
pub const BODY_HEADERS: &str = "content-type content-encoding content-language content-location";

/// Whether a status sends a client to the `Location`.
pub fn is_redirect(status: u16) -> bool {
    matches!(status, 301..=303 | 307 | 308)
}

/// A redirect, and the request that met it.
#[derive(Clone, Copy, Debug)]
pub struct Hop<'a> {
    /// The status of the response.
    pub status: u16,
    /// The method of the request.
    pub method: &'a str,
    /// How many redirects came before.
    pub followed: u32,
    /// Whether the body is a stream, which cannot be sent again.
    pub has_stream: bool,
    /// Whether it leads from https to http.
    pub is_downgrade: bool,
}

impl Hop<'_> {
    /// Whether the next request is a GET with no body, or else why there is none.
    pub fn becomes_get(&self) -> Result<bool, &'static str> {
        let becomes_get = match self.status {
            303 => self.method != "HEAD",
            301 | 302 => self.method == "POST",
            _ => false,
        };
        if self.followed >= MAX_REDIRECTS {
            Err("there were more than 20 redirects")
        } else if self.is_downgrade {
            Err("a redirect from https to http is not followed")
        } else if self.has_stream && !becomes_get {
            Err("a redirect cannot send a streamed body again")
        } else {
            Ok(becomes_get)
        }
    }
}
