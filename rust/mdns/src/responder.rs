//! Claiming a name, and answering for it.

use crate::reading::{News, read};
use crate::writing::{Form, write};
use crate::{Addresses, Packet};

const SECOND: u64 = 1_000_000;
const PROBE_GAP: u64 = SECOND / 4;
const PROBES: u8 = 3;
const ANNOUNCEMENTS: u8 = 2;

/// The owner of one name.
#[derive(Clone, Default)]
pub struct Responder {
    label: heapless::Vec<u8, 63, u8>,
    /// The length of the label that was asked for.
    stem: u8,
    /// How often it has given way, modulo the numbers that it has.
    renames: u8,
    addresses: Addresses,
    /// Probes and announcements so far.
    sent: u8,
    last_sent: u64,
    due: Option<u64>,
}

impl Responder {
    /// The most characters of a label, which leaves room for a number.
    pub const LONGEST: usize = 60;

    /// For a label of letters, digits and inner hyphens. It is silent until it has an address.
    pub fn new(label: &[u8]) -> Option<Self> {
        let is_valid = label.len() <= Self::LONGEST
            && label.iter().all(|&byte| byte.is_ascii_alphanumeric() || byte == b'-')
            && !matches!(label, [] | [b'-', ..] | [.., b'-']);
        let label = heapless::Vec::from_slice(label).ok().filter(|_| is_valid)?;
        Some(Self { stem: label.len() as u8, label, ..Self::default() })
    }

    /// The label, once no other host has objected to it.
    pub fn claimed(&self) -> Option<&[u8]> {
        (self.sent > PROBES).then_some(&self.label)
    }

    /// When to [`poll`](Self::poll).
    pub fn deadline(&self) -> Option<u64> {
        self.due
    }

    /// Starts again, if the addresses have changed. A link that is down has none.
    /// `random` keeps devices that are switched on together from probing together.
    pub fn move_to(&mut self, addresses: Addresses, now: u64, random: u8) {
        if addresses != self.addresses {
            self.addresses = addresses;
            self.probe_from(now, random);
        }
    }

    fn probe_from(&mut self, time: u64, random: u8) {
        let has_address = self.addresses.v4.is_some() || self.addresses.v6.is_some();
        (self.sent, self.due) = (0, has_address.then_some(time + u64::from(random) * 1000));
    }

    #[inline(never)]
    fn write(&self, packet: &mut Packet, form: Form) {
        write(packet, form, &self.label, &self.addresses);
    }

    /// Writes what is due for the group, if anything, into an empty packet.
    pub fn poll(&mut self, now: u64, packet: &mut Packet) {
        if self.due.take_if(|due| *due <= now).is_none() {
            return;
        }
        self.write(packet, if self.sent < PROBES { Form::Probe } else { Form::Answer });
        (self.sent, self.last_sent) = (self.sent.saturating_add(1), now);
        if self.sent < PROBES + ANNOUNCEMENTS {
            self.due = Some(now + if self.sent <= PROBES { PROBE_GAP } else { SECOND });
        }
    }

    /// Takes a datagram, and writes the reply for its sender alone, if there is one.
    /// `is_plain` says that it came from another port than the protocol's.
    pub fn receive(
        &mut self,
        datagram: &[u8],
        is_plain: bool,
        now: u64,
        random: u8,
        reply: &mut Packet,
    ) {
        let is_claimed = self.claimed().is_some();
        match read(datagram, &self.label, &self.addresses) {
            Some(News::Question(question)) if is_claimed => {
                if is_plain {
                    self.write(reply, Form::Plain(question.id, question.kind));
                } else if question.wants_unicast && !question.is_probe {
                    self.write(reply, Form::Answer);
                } else {
                    // However many ask, the group hears one answer in this time.
                    let earliest =
                        self.last_sent + if question.is_probe { PROBE_GAP } else { SECOND };
                    self.due = Some(self.due.unwrap_or(u64::MAX).min(earliest));
                }
            }
            Some(News::Rival) if !is_plain && self.sent > 0 => {
                // A name that was ours is given up only if the rival defends it.
                if !is_claimed {
                    self.rename();
                }
                self.probe_from(now + SECOND, random);
            }
            _ => {}
        }
    }

    /// Takes the next of the endings from `-2` to `-99`.
    fn rename(&mut self) {
        let number = self.renames + 2;
        self.renames = (self.renames + 1) % 98;
        self.label.truncate(self.stem.into());
        for (byte, is_needed) in
            [(b'-', true), (b'0' + number / 10, number > 9), (b'0' + number % 10, true)]
        {
            if is_needed {
                let _ = self.label.push(byte);
            }
        }
    }

    /// Writes what makes the group forget the name, if it has heard of it.
    pub fn say_goodbye(&self, packet: &mut Packet) {
        if self.claimed().is_some() {
            self.write(packet, Form::Goodbye);
        }
    }
}
