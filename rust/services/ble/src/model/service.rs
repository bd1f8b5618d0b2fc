//! The shape of one service, which is a [`Record`] of [`Part`]s.
//!
//! The service's own part is first. Then come its includes, and then each characteristic with its
//! descriptors.

use super::access::{Access, Properties};
use super::uuid::Uuid;
use super::{Record, load, store};
use gust_engine::Bytes;

/// What a [`Part`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Kind {
    Primary,
    Secondary,
    Include,
    Characteristic,
    Descriptor,
}

/// One thing that a script has described.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Part {
    pub kind: Kind,
    pub access: Access,
    pub uuid: Uuid,
}

/// Why a part cannot be listed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Objection {
    /// It is the client configuration, which is added where it is needed.
    Automatic,
    /// Its UUID is one of GATT's own types.
    Reserved,
}

impl Part {
    /// The bytes that one takes in a record.
    pub const SIZE: usize = 19;

    /// Whether a script may have this.
    pub fn objection(&self) -> Option<Objection> {
        match (self.kind, self.uuid.short()?) {
            (Kind::Descriptor, 0x2902) => Some(Objection::Automatic),
            (Kind::Characteristic | Kind::Descriptor, 0x2902 | 0x2800..=0x2803) => {
                Some(Objection::Reserved)
            }
            _ => None,
        }
    }

    /// Writes this as the part at `place` of a record.
    pub fn store(&self, record: &Bytes, place: usize) {
        let from = |offset| record.get(place * Self::SIZE + offset..).unwrap_or_default();
        store(from(0), &[self.kind as u8, self.access.properties.0, self.access.secure.0]);
        store(from(3), &self.uuid.0);
    }

    /// The part at `place` of a record.
    #[inline(never)]
    pub fn load(record: &Bytes, place: usize) -> Option<Self> {
        use Kind::*;
        let mut bytes = [0; Self::SIZE];
        load(record.get(place * Self::SIZE..)?.get(..Self::SIZE)?, &mut bytes);
        let [kind, properties, secure, uuid @ ..] = bytes;
        Some(Self {
            kind: *[Primary, Secondary, Include, Characteristic, Descriptor]
                .get(usize::from(kind))?,
            access: Access { properties: Properties(properties), secure: Properties(secure) },
            uuid: Uuid(uuid),
        })
    }

    /// How many attributes it takes.
    pub fn size(&self) -> usize {
        match self.kind {
            Kind::Characteristic if self.access.properties.has_any(Properties::UPDATES) => 3,
            Kind::Characteristic => 2,
            _ => 1,
        }
    }
}

/// The parts of a service.
pub fn parts(service: &impl Record) -> Parts<'_> {
    Parts { record: service.bytes(), place: 0 }
}

/// See [`parts`].
pub struct Parts<'a> {
    record: &'a Bytes,
    place: usize,
}

impl Iterator for Parts<'_> {
    type Item = Part;

    fn next(&mut self) -> Option<Part> {
        self.place += 1;
        Part::load(self.record, self.place - 1)
    }
}

/// The attributes that a service takes. GAP and GATT are the host's own, and so take none.
#[inline(never)]
pub fn size(service: &impl Record) -> usize {
    match parts(service).next().and_then(|own| own.uuid.short()) {
        Some(0x1800 | 0x1801) => 0,
        _ => parts(service).map(|part| part.size()).sum(),
    }
}

/// Whether a service includes this one, or with `None` any.
#[inline(never)]
pub fn includes(service: &impl Record, uuid: Option<&Uuid>) -> bool {
    parts(service)
        .any(|part| part.kind == Kind::Include && uuid.is_none_or(|uuid| part.uuid == *uuid))
}

/// The place of the first service with this UUID.
#[inline(never)]
pub fn find(services: &[impl Record], uuid: &Uuid) -> Option<usize> {
    services.iter().position(|service| parts(service).next().is_some_and(|own| own.uuid == *uuid))
}

/// Moves the service with this UUID to the end. If `is_recursive`, so go those that it includes,
/// unless one that stays does too. Gives how many stay, which keep their order.
pub fn remove<R: Record>(services: &mut [R], uuid: &Uuid, is_recursive: bool) -> usize {
    let mut kept = services.len();
    let take = |services: &mut [R], kept: &mut usize, uuid: &Uuid| {
        if let Some(place) = services.get(..*kept).and_then(|kept| find(kept, uuid)) {
            *kept -= 1;
            (place..*kept).for_each(|place| services.swap(place, place + 1));
        }
    };
    take(services, &mut kept, uuid);
    let mut visited = services.len();
    while is_recursive && visited > kept {
        visited -= 1;
        let Some(removed) = services.get(visited).cloned() else { break };
        for part in parts(&removed).filter(|part| part.kind == Kind::Include) {
            if !services.iter().take(kept).any(|other| includes(other, Some(&part.uuid))) {
                take(services, &mut kept, &part.uuid);
            }
        }
    }
    kept
}
