//! Why a pattern is refused.

use core::ffi::CStr;

/// Why a pattern is refused. [`Error::message`] explains each.
#[allow(missing_docs)]
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Error {
    /// The pattern may compile into a longer buffer.
    BufferTooShort,
    TooLarge,
    LacksProperty,
    LacksStrings,
    NothingToRepeat,
    Quantifier,
    Unmatched,
    Group,
    Name,
    DuplicateName,
    Reference,
    Escape,
    Set,
}

impl Error {
    /// The end of a SyntaxError's message.
    pub fn message(self) -> &'static CStr {
        match self {
            Self::BufferTooShort | Self::TooLarge => c"Too large",
            Self::LacksProperty => c"Firmware lacks this \\p{}",
            Self::LacksStrings => c"Firmware lacks \\q{}",
            Self::NothingToRepeat => c"Nothing to repeat",
            Self::Quantifier => c"Numbers out of order",
            Self::Unmatched => c"Unmatched bracket",
            Self::Group => c"Invalid group",
            Self::Name => c"Invalid group name",
            Self::DuplicateName => c"Duplicate group name",
            Self::Reference => c"No such group",
            Self::Escape => c"Invalid escape",
            Self::Set => c"Invalid character class",
        }
    }
}
