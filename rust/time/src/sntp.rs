//! The client's side of SNTP, by RFC 4330.
//!
//! Where a request would have the client's time, it has a random [`Token`]. A server sends that
//! back, so only someone who saw the request can answer it.

/// The size of a request, and of the part of a reply that counts.
pub const SIZE: usize = 48;
const PORT: u16 = 123;

const VERSION: u8 = 4;
const CLIENT: u8 = 3;
const SERVER: u8 = 4;
const UNSYNCHRONIZED: u8 = 3;
const LAST_STRATUM: u8 = 15;
const ORIGIN: usize = 24;
const RECEIVED: usize = 32;
const TRANSMITTED: usize = 40;
const SECONDS_FROM_1900_TO_1970: u64 = 2_208_988_800;

/// What ties a reply to its request.
pub type Token = [u8; 8];

/// Why a reply to a request is of no use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// It is not a server's, or has no time in it.
    Malformed,
    /// The server says that it does not know the time.
    Unsynchronized,
    /// The server sent a "kiss of death": it wants no requests, or fewer.
    Refused,
}

/// Splits `host`, `host:port` or `[address]:port`. An IPv6 address with no port needs no brackets.
pub fn server(text: &[u8]) -> Option<(&[u8], u16)> {
    let split =
        |text, mark| <[u8]>::split_at_checked(text, text.iter().position(|&it| it == mark)?);
    let (host, port) = match text {
        [b'[', rest @ ..] => {
            split(rest, b']').and_then(|(host, end)| Some((host, end.get(1..)?)))?
        }
        _ if text.iter().filter(|&&byte| byte == b':').count() == 1 => split(text, b':')?,
        _ => (text, &[][..]),
    };
    let append = |port: u16, &digit: &u8| {
        port.checked_mul(10)?.checked_add(char::from(digit).to_digit(10)? as u16)
    };
    let port = match port {
        [] => PORT,
        [b':', digits @ ..] => digits.iter().try_fold(0, append)?,
        _ => return None,
    };
    (port > 0 && !host.is_empty()).then_some((host, port))
}

/// A request.
pub fn request(token: &Token) -> [u8; SIZE] {
    let mut request = [0; SIZE];
    request[0] = VERSION << 3 | CLIENT;
    request[TRANSMITTED..].copy_from_slice(token);
    request
}

/// Whether a datagram answers the request that had this token.
pub fn answers(reply: &[u8; SIZE], token: &Token) -> bool {
    reply[ORIGIN..RECEIVED] == *token
}

/// The time at which a reply came, in microseconds since 1970, if it came `round_trip`
/// microseconds after its request. The protocol's seconds wrap in 2036; these last until 2106.
pub fn time(reply: &[u8; SIZE], round_trip: u64) -> Result<u64, Fault> {
    let (leap, version, mode, stratum) = (reply[0] >> 6, reply[0] >> 3 & 7, reply[0] & 7, reply[1]);
    if mode != SERVER || !(1..=VERSION).contains(&version) {
        return Err(Fault::Malformed);
    } else if stratum == 0 {
        return Err(Fault::Refused);
    } else if leap == UNSYNCHRONIZED || stratum > LAST_STRATUM {
        return Err(Fault::Unsynchronized);
    }
    let sent = stamp(reply, TRANSMITTED).ok_or(Fault::Malformed)?;
    // The reply was under way for half of the time that the server did not take.
    let held = sent.saturating_sub(stamp(reply, RECEIVED).unwrap_or(sent));
    Ok(sent + round_trip.saturating_sub(held) / 2)
}

#[inline(never)]
fn stamp(reply: &[u8], at: usize) -> Option<u64> {
    let raw = u64::from_be_bytes(*reply.get(at..)?.first_chunk()?);
    let since_1970 = raw.wrapping_sub(SECONDS_FROM_1900_TO_1970 << 32);
    let fraction = (u64::from(since_1970 as u32) * 1_000_000) >> 32;
    (raw != 0).then_some((since_1970 >> 32) * 1_000_000 + fraction)
}
