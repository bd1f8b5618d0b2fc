//! What a peer may do with a value, and over what kind of link.

use core::ops::BitOr;

/// An error code of ATT.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct AttError(pub u8);

#[allow(missing_docs)]
impl AttError {
    pub const READ_NOT_PERMITTED: Self = Self(0x02);
    pub const WRITE_NOT_PERMITTED: Self = Self(0x03);
    pub const INSUFFICIENT_AUTHENTICATION: Self = Self(0x05);
    pub const INVALID_OFFSET: Self = Self(0x07);
    pub const INVALID_LENGTH: Self = Self(0x0d);
    pub const UNLIKELY: Self = Self(0x0e);
}

/// A set of GATT's property bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Properties(pub u8);

#[allow(missing_docs)]
impl Properties {
    pub const NONE: Self = Self(0);
    pub const READ: Self = Self(0x02);
    pub const WRITE: Self = Self(0x08);
    /// With a response, or without.
    pub const WRITES: Self = Self(0x0c);
    pub const NOTIFY: Self = Self(0x10);
    pub const INDICATE: Self = Self(0x20);
    pub const UPDATES: Self = Self(0x30);

    const NAMES: [&str; 5] = ["read", "writeWithoutResponse", "write", "notify", "indicate"];

    /// The property that scripts know by this name.
    pub fn named(name: &str) -> Option<Self> {
        Self::NAMES.iter().position(|&known| known == name).map(|place| Self(2 << place))
    }

    /// The names of these, in the order of their bits.
    pub fn names(self) -> impl Iterator<Item = &'static str> {
        (1..).zip(Self::NAMES).filter(move |(bit, _)| self.0 >> bit & 1 != 0).map(|(_, name)| name)
    }

    /// Whether any of `others` is among these.
    pub fn has_any(self, others: Self) -> bool {
        self.0 & others.0 != 0
    }
}

impl BitOr for Properties {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

/// Who may do something.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Permission {
    /// It is not among the properties.
    Nobody,
    /// Any peer.
    Anybody,
    /// A peer on a link that is encrypted with LE Secure Connections.
    Encrypted,
}

/// The rules for one value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Access {
    /// What can be done with it.
    pub properties: Properties,
    /// What needs an encrypted link, as the script listed it.
    pub secure: Properties,
}

impl Access {
    /// Who may use any of `operations`.
    pub fn permission(self, operations: Properties) -> Permission {
        // A value that may not be read in the clear may not be sent so either.
        let guards = match operations.has_any(Properties::UPDATES) {
            true => Properties::READ | Properties::UPDATES,
            false => operations,
        };
        match (self.properties.has_any(operations), self.secure.has_any(guards)) {
            (false, _) => Permission::Nobody,
            (true, false) => Permission::Anybody,
            (true, true) => Permission::Encrypted,
        }
    }

    /// What a host makes of that, for a peer with no bond.
    pub fn check(self, operations: Properties, is_encrypted: bool) -> Result<(), AttError> {
        match self.permission(operations) {
            Permission::Nobody if operations == Properties::READ => {
                Err(AttError::READ_NOT_PERMITTED)
            }
            Permission::Nobody => Err(AttError::WRITE_NOT_PERMITTED),
            Permission::Encrypted if !is_encrypted => Err(AttError::INSUFFICIENT_AUTHENTICATION),
            _ => Ok(()),
        }
    }

    /// The updates that a peer gets whose client configuration has this low byte. A host restores
    /// a bond's configuration by address, before the peer has shown its key.
    pub fn subscription(self, configuration: u8, is_encrypted: bool) -> Properties {
        match self.check(Properties::UPDATES, is_encrypted) {
            Ok(()) => Properties(configuration << 4 & self.properties.0 & Properties::UPDATES.0),
            Err(_) => Properties::NONE,
        }
    }
}
