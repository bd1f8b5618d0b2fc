//! What a datagram says about one name. Reading stops where it is cut short or malformed.

use crate::{A, AAAA, ANY, Addresses, HEADER, INTERNET, TOP_BIT};

const POINTER: u8 = 0xc0;
/// A name of two labels needs three pointers at most.
const MOST_STEPS: usize = 6;
const OPCODE_AND_ERROR: u16 = 0x780f;

pub enum News {
    Question(Question),
    /// Another host answers with other addresses.
    Rival,
}

pub struct Question {
    pub id: u16,
    pub kind: u16,
    pub wants_unicast: bool,
    /// Its sender wants the name for itself.
    pub is_probe: bool,
}

struct Reader<'p> {
    packet: &'p [u8],
    rest: &'p [u8],
}

impl<'p> Reader<'p> {
    #[inline(never)]
    fn take(&mut self, count: usize) -> Option<&'p [u8]> {
        self.rest.split_at_checked(count).map(|(taken, rest)| (self.rest = rest, taken).1)
    }

    #[inline(never)]
    fn word(&mut self) -> Option<u16> {
        Some(u16::from_be_bytes(*self.take(2)?.first_chunk()?))
    }

    /// Passes a name, and says whether it is `<label>.local`.
    fn name(&mut self, label: &[u8]) -> Option<bool> {
        let is_ours = is_name(self.packet, self.rest, label).is_some();
        loop {
            match *self.take(1)?.first()? {
                0 => return Some(is_ours),
                POINTER.. => return self.take(1).map(|_| is_ours),
                length => self.take(length.into())?,
            };
        }
    }
}

fn is_name<'p>(packet: &'p [u8], mut rest: &'p [u8], label: &[u8]) -> Option<()> {
    let mut expected = &[label, b"local"][..];
    for _ in 0..MOST_STEPS {
        match rest {
            [0, ..] => return expected.is_empty().then_some(()),
            [high @ POINTER..=255, low, ..] => {
                rest = packet.get(usize::from(high - POINTER) << 8 | usize::from(*low)..)?;
            }
            [length, more @ ..] => {
                let (found, wanted);
                (found, rest) = more.split_at_checked((*length).into())?;
                (wanted, expected) = expected.split_first()?;
                found.eq_ignore_ascii_case(wanted).then_some(())?;
            }
            [] => break,
        }
    }
    None
}

pub fn read(packet: &[u8], label: &[u8], own: &Addresses) -> Option<News> {
    let mut reader = Reader { packet, rest: packet };
    let mut header = [0; HEADER / 2];
    for word in &mut header {
        *word = reader.word()?;
    }
    let [id, flags, questions, answers, authorities, additions] = header;
    if flags & OPCODE_AND_ERROR != 0 {
        return None;
    }
    let (is_response, questions) = (flags & TOP_BIT != 0, u32::from(questions));
    let records = u32::from(answers) + u32::from(authorities) + u32::from(additions);
    for index in 0..questions + if is_response { records } else { 0 } {
        let (is_ours, kind, class) = (reader.name(label)?, reader.word()?, reader.word()?);
        let is_ours = is_ours && matches!(class & !TOP_BIT, INTERNET | ANY);
        if index >= questions {
            // With no time to live, it is a host giving the name up.
            let lives = reader.word()? | reader.word()? != 0;
            let length = reader.word()?;
            let data = reader.take(length.into())?;
            if is_ours && lives && matches!(kind, A | AAAA) && own.of_type(kind) != Some(data) {
                return Some(News::Rival);
            }
        } else if is_ours && !is_response {
            let (wants_unicast, is_probe) = (class & TOP_BIT != 0, authorities > 0);
            return Some(News::Question(Question { id, kind, wants_unicast, is_probe }));
        }
    }
    None
}
