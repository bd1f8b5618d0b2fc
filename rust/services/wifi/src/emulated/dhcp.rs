//! The far end of DHCP (RFC 2131) on the emulated radio: a network's router, and the guests of the
//! access point. With these, firmware gets its lease from Zephyr's client and gives leases from
//! Zephyr's server, as on a real radio.

use super::{LEASE, Radio};
use crate::wifi::model::Mac;

/// An Ethernet frame.
pub type Frame = [u8; OPTIONS + 32];

/// Where the parts of a frame start.
const IP: usize = 14;
const UDP: usize = IP + 20;
const BOOTP: usize = UDP + 8;
const TRANSACTION: usize = BOOTP + 4;
const FLAGS: usize = BOOTP + 10;
const YOUR_ADDRESS: usize = BOOTP + 16;
const CLIENT: usize = BOOTP + 28;
const COOKIE: usize = BOOTP + 236;
const OPTIONS: usize = COOKIE + 4;

const MAGIC: [u8; 4] = [99, 130, 83, 99];
const SERVER_PORT: u8 = 67;
const CLIENT_PORT: u8 = 68;
const ROUTER_MAC: Mac = [0x02, 0, 0, 0, 1, 0];
const LEASE_SECONDS: u32 = 365 * 24 * 3600;

/// Options.
const NETMASK: u8 = 1;
const ROUTER: u8 = 3;
const REQUESTED_ADDRESS: u8 = 50;
const LEASE_TIME: u8 = 51;
const MESSAGE_TYPE: u8 = 53;
const SERVER_ID: u8 = 54;
const END: u8 = 255;

/// Types of message.
const DISCOVER: u8 = 1;
const OFFER: u8 = 2;
const REQUEST: u8 = 3;
const ACK: u8 = 5;

fn field<const N: usize>(frame: &[u8], at: usize) -> Option<[u8; N]> {
    frame.get(at..)?.first_chunk().copied()
}

fn option<const N: usize>(frame: &[u8], wanted: u8) -> Option<[u8; N]> {
    let mut rest = frame.get(OPTIONS..)?;
    while let [code, length, tail @ ..] = rest
        && *code != END
    {
        let (value, later) = tail.split_at_checked(usize::from(*length))?;
        if *code == wanted {
            return value.try_into().ok();
        }
        rest = later;
    }
    None
}

/// A broadcast, from the router or from `client`.
fn frame(kind: u8, transaction: [u8; 4], client: Mac, options: &[(u8, [u8; 4])]) -> Frame {
    let mut frame = [0; size_of::<Frame>()];
    let mut put = |at: usize, bytes: &[u8]| {
        frame.iter_mut().skip(at).zip(bytes).for_each(|(slot, byte)| *slot = *byte)
    };
    let length_from = |start: usize| ((size_of::<Frame>() - start) as u16).to_be_bytes();
    put(0, &[0xff; 6]);
    put(12, &[0x08, 0x00, 0x45]);
    put(IP + 2, &length_from(IP));
    put(IP + 8, &[64, 17]);
    put(IP + 16, &[0xff; 4]);
    put(UDP + 4, &length_from(UDP));
    if matches!(kind, OFFER | ACK) {
        put(6, &ROUTER_MAC);
        put(IP + 12, &LEASE.gateway);
        put(UDP, &[0, SERVER_PORT, 0, CLIENT_PORT]);
        put(BOOTP, &[2, 1, 6]);
        put(YOUR_ADDRESS, &LEASE.address);
    } else {
        put(6, &client);
        put(UDP, &[0, CLIENT_PORT, 0, SERVER_PORT]);
        put(BOOTP, &[1, 1, 6]);
        put(FLAGS, &[0x80]);
    }
    put(TRANSACTION, &transaction);
    put(CLIENT, &client);
    put(COOKIE, &MAGIC);
    put(OPTIONS, &[MESSAGE_TYPE, 1, kind]);
    let mut end = OPTIONS + 3;
    for &(code, [a, b, c, d]) in options {
        put(end, &[code, 4, a, b, c, d]);
        end += 6;
    }
    put(end, &[END]);

    let words = frame[IP..UDP].chunks(2).map(|pair| u32::from(pair[0]) << 8 | u32::from(pair[1]));
    let fold = |sum: u32| (sum & 0xffff) + (sum >> 16);
    let checksum = !fold(fold(words.sum())) as u16;
    frame[IP + 10..IP + 12].copy_from_slice(&checksum.to_be_bytes());
    frame
}

/// The first thing that a guest sends.
pub fn discover(guest: Mac) -> Frame {
    frame(DISCOVER, [0, 0, 0, guest[5]], guest, &[])
}

/// Takes a frame that the device has sent, and gives any answer. All but DHCP is dropped.
pub fn answer(radio: &mut Radio, sent: &[u8]) -> Option<Frame> {
    let [0, SERVER_PORT | CLIENT_PORT] = field(sent, UDP + 2)? else {
        return None;
    };
    field(sent, COOKIE).filter(|cookie| *cookie == MAGIC)?;
    let (transaction, client) = (field(sent, TRANSACTION)?, field(sent, CLIENT)?);
    match option(sent, MESSAGE_TYPE)? {
        [kind @ (DISCOVER | REQUEST)] if radio.has_dhcp() => {
            let options = [
                (SERVER_ID, LEASE.gateway),
                (LEASE_TIME, LEASE_SECONDS.to_be_bytes()),
                (NETMASK, LEASE.netmask),
                (ROUTER, LEASE.gateway),
            ];
            Some(frame(if kind == DISCOVER { OFFER } else { ACK }, transaction, client, &options))
        }
        [OFFER] => {
            let offered = (REQUESTED_ADDRESS, field(sent, YOUR_ADDRESS)?);
            let server = (SERVER_ID, option(sent, SERVER_ID)?);
            Some(frame(REQUEST, transaction, client, &[offered, server]))
        }
        [ACK] => {
            radio.note_lease(client, field(sent, YOUR_ADDRESS)?);
            None
        }
        _ => None,
    }
}
