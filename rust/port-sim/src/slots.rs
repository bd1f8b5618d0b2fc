//! A table that numbers what is put into it, as the hal numbers files and sockets.

use gust_hal::posix::{Code, Result};

pub struct Slots<T>(Vec<Option<T>>);

impl<T> Slots<T> {
    pub const fn new() -> Self {
        Self(Vec::new())
    }

    /// Gives the lowest free number. 255 is never given: it stands for nothing.
    pub fn insert(&mut self, item: T) -> Result<u8> {
        let index = self.0.iter().position(Option::is_none).unwrap_or(self.0.len());
        let number = u8::try_from(index).ok().filter(|&number| number < u8::MAX);
        let number = number.ok_or(Code::TooManyOpen)?;
        self.0.resize_with(self.0.len().max(index + 1), || None);
        self.0[index] = Some(item);
        Ok(number)
    }

    pub fn get(&mut self, number: u8) -> Result<&mut T> {
        self.0.get_mut(usize::from(number)).and_then(Option::as_mut).ok_or(Code::BadDescriptor)
    }

    pub fn remove(&mut self, number: u8) -> Option<T> {
        self.0.get_mut(usize::from(number))?.take()
    }

    pub fn iter(&self) -> impl Iterator<Item = (u8, &T)> {
        (0..).zip(&self.0).filter_map(|(number, slot)| Some((number, slot.as_ref()?)))
    }
}
