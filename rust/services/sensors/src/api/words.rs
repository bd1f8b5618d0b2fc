//! The names of a sensor's properties. Each is made once, so objects share it and a reading makes none.

use gust_core::cache;
use gust_engine::{Property, Result, Value, ValueExt};
use gust_hal::board::Names;

use crate::Host;
use crate::ids::sensors::cached;

/// Defines the words, and their text in the same order.
macro_rules! words {
    ($first:ident $first_text:literal, $($word:ident $text:literal,)+) => {
        #[derive(Clone, Copy)]
        pub enum Word { $first, $($word,)+ }

        const TEXT: Names = Names(concat!($first_text, $(" ", $text),+));
    };
}

words! {
    Private "_private",
    Frequency "frequency",
    Name "name",
    Controller "controller",
    Board "board",
    Pins "pins",
    Pin "pin",
    State "state",
    Timestamp "timestamp",
    Reading "reading",
    HasReading "hasReading",
    Activated "activated",
    ReadingTime "timeStamp",
    Error "error",
    OnActivate "onactivate",
    OnReading "onreading",
    OnChange "onchange",
    OnStateChange "onstatechange",
    OnError "onerror",
}

impl Word {
    pub const HANDLERS: [Self; 5] =
        [Self::OnActivate, Self::OnReading, Self::OnChange, Self::OnStateChange, Self::OnError];

    pub fn text(self) -> &'static str {
        str::from_utf8(TEXT.each().nth(self as usize).unwrap_or_default()).unwrap_or_default()
    }
}

pub struct Words<H: Host>(H::Value);

impl<H: Host> Words<H> {
    pub fn get() -> Result<Self> {
        let make = || {
            let keys = H::Value::array();
            TEXT.each().for_each(|word| keys.push(&super::text(word)));
            Ok(keys)
        };
        cache::once::<H>(cached::SENSOR_WORDS, make).map(Self)
    }

    pub fn key(&self, word: Word) -> Result<H::Value> {
        self.0.get_index(word as u32)
    }

    #[inline(never)]
    pub fn read(&self, object: &H::Value, word: Word) -> Result<H::Value> {
        object.get_by(&self.key(word)?)
    }

    #[inline(never)]
    pub fn define(&self, object: &H::Value, word: Word, value: &H::Value, how: Property) -> Result {
        object.define_by(&self.key(word)?, value, how);
        Ok(())
    }
}
