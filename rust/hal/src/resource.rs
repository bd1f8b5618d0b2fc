//! What the handle table lists.

use core::num::NonZeroU8;

/// A kind of resource. A service declares its own in its manifest, and is the one to release them.
/// None is 0, so an empty table is all zeros and takes no flash.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Kind(NonZeroU8);

impl Kind {
    /// A module written in C. The unit is its place in the registry.
    pub const NATIVE_MODULE: Self = Self(NonZeroU8::MIN);
    const FIRST_OF_SERVICES: u8 = 2;

    /// The kind that the build gave this number.
    pub const fn of_service(number: u8) -> Self {
        Self(NonZeroU8::new(Self::FIRST_OF_SERVICES + number).unwrap())
    }

    /// That number, unless the kind is the core's.
    pub fn number_among_services(self) -> Option<u8> {
        self.0.get().checked_sub(Self::FIRST_OF_SERVICES)
    }

    /// One resource of this kind, such as a port by its number. It is 0 where there is only one.
    pub const fn of(self, unit: u8) -> Resource {
        Resource { kind: self, unit, part: 0, detail: 0 }
    }
}

/// Something that raises events, or must be released when its script ends. It holds all that
/// releasing it takes, since by then neither heap may be touched.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Resource {
    /// Whose it is, which gives the other fields their meaning.
    pub kind: Kind,
    /// Which device, socket or the like.
    pub unit: u8,
    /// Which part of that, such as a channel.
    pub part: u8,
    /// Whatever else its service needs.
    pub detail: u32,
}

impl Resource {
    /// The same, with a detail.
    pub const fn with(self, detail: u32) -> Self {
        Self { detail, ..self }
    }

    /// Whether both are of one kind and unit.
    pub fn shares_unit(self, other: Self) -> bool {
        self.kind == other.kind && self.unit == other.unit
    }
}
