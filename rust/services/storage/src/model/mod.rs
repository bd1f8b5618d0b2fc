//! The items of `localStorage`, apart from JavaScript values and the volume.
//!
//! A change copies the store to a draft, which then takes its place in one step.

mod format;
#[cfg(test)]
mod tests;

use core::cell::Cell;

use gust_engine::Thrown;
use gust_hal::Bytes;
use gust_hal::posix::Code;

use self::format::{HEADER, Reader};
pub use self::format::{Item, OVERHEAD, Span, Text, encode};

/// Why an operation failed.
#[derive(Debug)]
pub enum Error {
    /// The volume refused.
    Volume(Code),
    /// An exception is pending.
    Thrown(Thrown),
    OverQuota,
    /// The answer may have been in a part that is damaged.
    Damaged,
    /// The store is of another version.
    TooNew,
}

pub type Result<T = ()> = core::result::Result<T, Error>;

/// The store's file, and the draft of its next version.
pub trait Medium {
    fn exists(&self) -> bool;
    /// Says how much there was, which is nothing if there is no store.
    fn read(&mut self, position: usize, into: &Bytes) -> Result<usize>;
    /// Adds to the draft, which starts empty.
    fn append(&mut self, bytes: &Bytes) -> Result;
    /// Puts the draft in the place of the store, atomically. Nothing is read after this.
    fn commit(&mut self) -> Result;
    /// Removes the store, atomically.
    fn remove(&mut self) -> Result;
}

/// The store, for the length of one operation.
pub struct Store<'a>(Reader<'a>);

impl<'a> Store<'a> {
    pub fn new(medium: &'a mut dyn Medium) -> Self {
        Self(Reader::new(medium))
    }

    /// Whether the operation came across damage. A change that succeeds leaves that out.
    pub fn met_damage(&self) -> bool {
        self.0.met_damage
    }

    /// The first item that `is_wanted`. If there is none, damage may be why, so that is an error.
    /// It is one only once, or a script that expects a missing key could never start again.
    #[inline(never)]
    pub fn search(
        &mut self,
        is_wanted: &mut dyn FnMut(&mut Self, Item) -> Result<bool>,
    ) -> Result<Option<Item>> {
        self.0.rewind()?;
        while let Some(item) = self.0.next_item()? {
            if is_wanted(self, item)? {
                return Ok(Some(item));
            }
        }
        if !self.met_damage() {
            return Ok(None);
        }
        match self.rewrite(None, &[]) {
            Err(Error::Thrown(thrown)) => Err(Error::Thrown(thrown)),
            _ => Err(Error::Damaged),
        }
    }

    pub fn find(&mut self, key: Text) -> Result<Option<Item>> {
        self.search(&mut |store, item| store.holds(item.key, key))
    }

    /// Fills `into` from the start of `span`.
    pub fn read(&mut self, span: Span, into: &Bytes) -> Result {
        let count = self.0.medium.read(span.start, into)?;
        if count == into.len() { Ok(()) } else { Err(Error::Volume(Code::Io)) }
    }

    /// Gives `key` the record that [`encode`] made, or removes it if that is empty.
    /// Nothing is written if the store is like that already.
    pub fn change(&mut self, key: Text, record: &Bytes, quota: usize) -> Result {
        let (mut old, mut others) = (None, 0);
        self.0.rewind()?;
        while let Some(item) = self.0.next_item()? {
            match old.is_none() && self.holds(item.key, key)? {
                true => old = Some(item.record),
                false => others += item.record.length,
            }
        }
        let before = old.unwrap_or_default();
        if !self.met_damage()
            && self.holds(before, &|sink| record.iter().for_each(|cell| sink(cell.get())))?
        {
            return Ok(());
        }
        // A store from firmware with a larger quota can still be made smaller.
        if record.len() > before.length && others + record.len() > quota {
            return Err(Error::OverQuota);
        }
        // This needs no room on the volume.
        if others + record.len() == 0 {
            return self.clear();
        }
        self.rewrite(old, record)
    }

    /// This works whatever the file holds.
    pub fn clear(&mut self) -> Result {
        self.0.medium.remove()
    }

    #[inline(never)]
    fn holds(&mut self, span: Span, text: Text) -> Result<bool> {
        let (mut count, mut verdict) = (0, Ok(true));
        text(&mut |byte| {
            if matches!(verdict, Ok(true)) && count < span.length {
                verdict = self.0.byte_at(span.start + count).map(|found| found == Some(byte));
            }
            count += 1;
        });
        Ok(verdict? && count == span.length)
    }

    /// Writes the whole items again, with `record` in the place of `old`, or else at the end.
    #[inline(never)]
    fn rewrite(&mut self, old: Option<Span>, record: &Bytes) -> Result {
        self.0.rewind()?;
        self.0.medium.append(&HEADER.map(Cell::new))?;
        while let Some(item) = self.0.next_item()? {
            match old {
                Some(old) if old.start == item.record.start => self.0.medium.append(record)?,
                _ => self.copy(item.record)?,
            }
        }
        if old.is_none() {
            self.0.medium.append(record)?;
        }
        self.0.medium.commit()
    }

    fn copy(&mut self, mut rest: Span) -> Result {
        let room = [const { Cell::new(0) }; 64];
        while rest.length > 0 {
            let part = room.get(..rest.length).unwrap_or(&room);
            self.read(rest, part)?;
            self.0.medium.append(part)?;
            rest = Span { start: rest.start + part.len(), length: rest.length - part.len() };
        }
        Ok(())
    }
}
