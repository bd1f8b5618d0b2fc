//! What the tests share with the fuzzer.

use gust_mdns::{Addresses, Packet, Responder};

pub const SECOND: u64 = 1_000_000;

pub fn at(last: u8) -> Addresses {
    Addresses { v4: Some([192, 0, 2, last]), v6: None }
}

/// All that a responder sends until it falls silent, each with its time.
pub fn drain(responder: &mut Responder) -> Vec<(u64, Packet)> {
    let next = || {
        let (time, mut packet) = (responder.deadline()?, Packet::new());
        responder.poll(time, &mut packet);
        Some((time, packet))
    };
    std::iter::from_fn(next).collect()
}

/// One that has claimed `pump.local`, and sent its last announcement at 1.75 s.
pub fn settled() -> Responder {
    let mut responder = Responder::new(b"pump").unwrap();
    responder.move_to(at(1), 0, 0);
    drain(&mut responder);
    responder
}

/// Whatever a responder is sent, it says little, and ends up with its name.
pub fn check_any(datagram: &[u8], is_plain: bool) {
    let (mut responder, mut reply) = (settled(), Packet::new());
    responder.receive(datagram, is_plain, 9 * SECOND, 0, &mut reply);
    assert!(reply.is_empty() || reply[12..].starts_with(b"\x04pump\x05local\0"));
    assert!(drain(&mut responder).len() <= 5);
    assert_eq!(responder.claimed(), Some(&b"pump"[..]));
}
