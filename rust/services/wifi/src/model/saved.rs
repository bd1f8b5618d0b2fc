//! The form in which a network is saved.
//!
//! | Bytes | Hold |
//! | --- | --- |
//! | 4 | `GWFI` |
//! | 1 each | The version, 1; the [`Security`]; the channel; the length of the name |
//! | Up to 32 | The name |
//! | The rest | The password |

use super::{Network, Password, Security, Ssid};

const MAGIC_AND_VERSION: &[u8] = b"GWFI\x01";

/// Room for the longest, and for a byte more, by which a longer file is known.
pub const ROOM: usize = 8 + 32 + 64 + 1;

/// The bytes of the file.
pub fn encode(network: &Network) -> heapless::Vec<u8, ROOM> {
    let (ssid, mut bytes) = (network.ssid.as_bytes(), heapless::Vec::new());
    let numbers = [network.security as u8, network.channel, ssid.len() as u8];
    for part in [MAGIC_AND_VERSION, &numbers, ssid, network.password.as_bytes()] {
        _ = bytes.extend_from_slice(part);
    }
    bytes
}

/// The network in a file, unless that is damaged or of another version.
pub fn decode(bytes: &[u8]) -> Option<Network> {
    let (&[security, channel, length], rest) =
        bytes.strip_prefix(MAGIC_AND_VERSION)?.split_first_chunk()?;
    let (ssid, password) = rest.split_at_checked(length.into())?;
    let network = Network {
        ssid: Ssid::new(ssid)?,
        password: Password::new(password)?,
        security: *Security::JOINABLE.get(usize::from(security))?,
        channel,
    };
    network.is_valid().then_some(network)
}
