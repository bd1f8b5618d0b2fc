//! Status codes.

use crate::text::look_up;

const PHRASES: &str = "100 Continue,101 Switching Protocols,200 OK,201 Created,202 Accepted,\
    204 No Content,205 Reset Content,206 Partial Content,301 Moved Permanently,302 Found,\
    303 See Other,304 Not Modified,307 Temporary Redirect,308 Permanent Redirect,400 Bad Request,\
    401 Unauthorized,403 Forbidden,404 Not Found,405 Method Not Allowed,406 Not Acceptable,\
    408 Request Timeout,409 Conflict,410 Gone,411 Length Required,412 Precondition Failed,\
    413 Payload Too Large,414 URI Too Long,415 Unsupported Media Type,416 Range Not Satisfiable,\
    417 Expectation Failed,418 I'm a Teapot,422 Unprocessable Entity,426 Upgrade Required,\
    429 Too Many Requests,431 Request Header Fields Too Large,500 Internal Server Error,\
    501 Not Implemented,502 Bad Gateway,503 Service Unavailable,504 Gateway Timeout,\
    507 Insufficient Storage";

/// The usual reason phrase for the digits of a status, if it is a common one.
pub fn phrase(digits: &str) -> Option<&'static str> {
    look_up(PHRASES, digits.as_bytes())
}

/// Whether a response with this status can have a body, whatever its headers say.
pub fn allows_body(status: u16) -> bool {
    !matches!(status, ..200 | 204 | 304)
}
