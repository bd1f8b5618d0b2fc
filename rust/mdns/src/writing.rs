//! The datagrams of a responder. Each has the name once, after the header, and all of the records.

use crate::{A, AAAA, ANY, Addresses, HEADER, INTERNET, NSEC, Packet, TOP_BIT};

const AUTHORITATIVE_RESPONSE: u16 = 0x8400;
const TO_NAME: [u8; 2] = [0xc0, HEADER as u8];
// Where the header has the counts of its sections.
const ANSWERS: usize = 7;
const AUTHORITIES: usize = 9;
const ADDITIONS: usize = 11;

#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Probe,
    Answer,
    Goodbye,
    /// For a plain DNS client, with the number and the type of its question.
    Plain(u16, u16),
}

#[inline(never)]
fn put(packet: &mut Packet, bytes: &[u8]) {
    // There is room for the longest.
    let _ = packet.extend_from_slice(bytes);
}

#[inline(never)]
fn put_words(packet: &mut Packet, words: &[u16]) {
    words.iter().for_each(|word| put(packet, &word.to_be_bytes()));
}

pub fn write(packet: &mut Packet, form: Form, label: &[u8], own: &Addresses) {
    let (id, flags, question, class, seconds) = match form {
        Form::Probe => (0, 0, Some(ANY), INTERNET, 120),
        Form::Answer => (0, AUTHORITATIVE_RESPONSE, None, INTERNET | TOP_BIT, 120),
        Form::Goodbye => (0, AUTHORITATIVE_RESPONSE, None, INTERNET, 0),
        Form::Plain(id, kind) => (id, AUTHORITATIVE_RESPONSE, Some(kind), INTERNET, 10),
    };
    put_words(packet, &[id, flags, question.is_some().into(), 0, 0, 0]);
    for part in [&[label.len() as u8], label, b"\x05local\0"] {
        put(packet, part);
    }
    if let Some(kind) = question {
        put_words(packet, &[kind, INTERNET]);
    }

    // This lists the types that there are, so that nobody waits for an address that is missing.
    let (v4, v6) = (u8::from(own.v4.is_some()), u8::from(own.v6.is_some()));
    let types = [TO_NAME[0], TO_NAME[1], 0, 1 + 3 * v6, v4 << 6, 0, 0, 0x08];
    let types = types.get(..5 + 3 * usize::from(v6)).filter(|_| form == Form::Answer);
    let mut has_name = question.is_none();
    for kind in [A, AAAA, NSEC] {
        let is_wanted = question.is_none_or(|asked| asked == kind || asked == ANY);
        let data = if kind == NSEC { types } else { own.of_type(kind) };
        let Some(data) = data.filter(|_| is_wanted) else {
            continue;
        };
        if !core::mem::take(&mut has_name) {
            put(packet, &TO_NAME);
        }
        put_words(packet, &[kind, class, 0, seconds, data.len() as u16]);
        put(packet, data);
        let section = match (form, kind) {
            (Form::Probe, _) => AUTHORITIES,
            (_, NSEC) => ADDITIONS,
            _ => ANSWERS,
        };
        if let Some(count) = packet.get_mut(section) {
            *count += 1;
        }
    }
}
