//! Version 1 of the store's file: a header, and then a record for each item.
//!
//! A record is `FF key FE value FD sum`. Keys and values are CESU-8, which can hold any string and
//! never has those three bytes. The sum is the CRC-32 of the record up to its `FD`, in five bytes of
//! seven bits, lowest first. So the next record can be found after any damage.

use core::cell::Cell;

use crc::{CRC_32_ISO_HDLC, Crc, NoTable};
use gust_hal::Bytes;

use super::{Error, Medium, Result};

/// The version is followed by its complement, which tells a later version from damage.
pub const HEADER: [u8; 5] = [b'G', b'L', b'S', VERSION, !VERSION];
const VERSION: u8 = 1;

const KEY: u8 = 0xff;
const VALUE: u8 = 0xfe;
const SUM: u8 = 0xfd;
const SUM_SIZE: usize = 5;

/// What a record takes beside its key and its value.
pub const OVERHEAD: usize = 3 + SUM_SIZE;

const CRC: Crc<u32, NoTable> = Crc::<u32, NoTable>::new(&CRC_32_ISO_HDLC);

/// Passes on the bytes of a key or a value.
pub type Text<'a> = &'a dyn Fn(&mut dyn FnMut(u8));

/// Bytes of the file.
#[derive(Clone, Copy, Default)]
pub struct Span {
    pub start: usize,
    pub length: usize,
}

/// Where the parts of a record that is whole lie.
#[derive(Clone, Copy)]
pub struct Item {
    pub record: Span,
    pub key: Span,
    pub value: Span,
}

fn sum_byte(sum: u32, place: usize) -> u8 {
    (sum >> (7 * place)) as u8 & 0x7f
}

/// Fills `record`, which has room for both texts and the [`OVERHEAD`].
pub fn encode(key: Text, value: Text, record: &Bytes) {
    let (mut cells, mut digest) = (record.iter(), CRC.digest());
    let mut add = |byte| {
        digest.update(&[byte]);
        cells.next().into_iter().for_each(|cell| cell.set(byte));
    };
    add(KEY);
    key(&mut add);
    add(VALUE);
    value(&mut add);
    add(SUM);
    let sum = digest.finalize();
    cells.zip(0..SUM_SIZE).for_each(|(cell, place)| cell.set(sum_byte(sum, place)));
}

/// Goes through the items of a store, and passes over what is damaged.
pub struct Reader<'a> {
    pub medium: &'a mut dyn Medium,
    window: [Cell<u8>; 64],
    /// The part of the file that is in the window.
    shown: Span,
    position: usize,
    /// Something before the position was not part of a whole record.
    pub met_damage: bool,
}

impl<'a> Reader<'a> {
    pub fn new(medium: &'a mut dyn Medium) -> Self {
        let window = [const { Cell::new(0) }; _];
        Self { medium, window, shown: Span::default(), position: 0, met_damage: false }
    }

    /// `None` is the end of the file.
    #[inline(never)]
    pub fn byte_at(&mut self, position: usize) -> Result<Option<u8>> {
        if position.wrapping_sub(self.shown.start) >= self.shown.length {
            let length = self.medium.read(position, &self.window)?;
            self.shown = Span { start: position, length };
        }
        let byte = self.window.get(position - self.shown.start).map(Cell::get);
        Ok(byte.filter(|_| self.shown.length > 0))
    }

    /// Goes to the first item.
    #[inline(never)]
    pub fn rewind(&mut self) -> Result {
        let mut header = [0; HEADER.len()];
        for (position, byte) in header.iter_mut().enumerate() {
            *byte = self.byte_at(position)?.unwrap_or(0);
        }
        (self.position, self.met_damage) = match header {
            HEADER => (HEADER.len(), false),
            [b'G', b'L', b'S', version, check] if version == !check => return Err(Error::TooNew),
            _ => (0, self.medium.exists()),
        };
        Ok(())
    }

    #[inline(never)]
    pub fn next_item(&mut self) -> Result<Option<Item>> {
        while let Some(byte) = self.byte_at(self.position)? {
            if let Some(item) = if byte == KEY { self.item_at(self.position)? } else { None } {
                self.position += item.record.length;
                return Ok(Some(item));
            }
            self.met_damage = true;
            self.position += 1;
        }
        Ok(None)
    }

    /// It gives up at the next record's start, so no file takes more than two passes.
    fn item_at(&mut self, start: usize) -> Result<Option<Item>> {
        let (mut digest, mut position) = (CRC.digest(), start + 1);
        digest.update(&[KEY]);
        let mut texts = [Span::default(); 2];
        for (text, end) in texts.iter_mut().zip([VALUE, SUM]) {
            text.start = position;
            loop {
                let byte = self.byte_at(position)?.unwrap_or(KEY);
                digest.update(&[byte]);
                position += 1;
                match byte {
                    ..SUM => text.length += 1,
                    _ if byte == end => break,
                    _ => return Ok(None),
                }
            }
        }
        let sum = digest.finalize();
        for place in 0..SUM_SIZE {
            if self.byte_at(position + place)? != Some(sum_byte(sum, place)) {
                return Ok(None);
            }
        }
        let record = Span { start, length: position + SUM_SIZE - start };
        Ok(Some(Item { record, key: texts[0], value: texts[1] }))
    }
}
