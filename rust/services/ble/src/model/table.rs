//! The one table of services, and where each lies among the radio's attributes.

use alloc::vec::Vec;
use core::ops::Range;

use gust_engine::Grow;

use super::Record;
use super::access::Access;
use super::service::{self, Kind, Part, parts};
use super::uuid::Uuid;

/// What an [`Attribute`] is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The start of a primary service.
    Primary,
    /// The start of a secondary one.
    Secondary,
    /// Refers to the service that starts at this index.
    Include(u16),
    /// The start of a characteristic.
    Declaration,
    /// A characteristic's value, or a descriptor.
    Value,
    /// The client configuration, which directly follows a value.
    Configuration,
}

/// One row of the radio's table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Attribute {
    /// What it is for.
    pub role: Role,
    /// That of its service, characteristic or descriptor.
    pub uuid: Uuid,
    /// Likewise.
    pub access: Access,
}

/// Where a table is published.
pub trait Radio {
    /// Why it refused.
    type Error;
    /// The error for a native heap that is full.
    fn out_of_memory(&mut self) -> Self::Error;
    /// Fills in a row that is not published.
    fn define(&mut self, index: u16, attribute: &Attribute) -> Result<(), Self::Error>;
    /// Shows peers the rows of one service.
    fn publish(&mut self, rows: Range<u16>) -> Result<(), Self::Error>;
    /// Takes them away again.
    fn withdraw(&mut self, rows: Range<u16>);
}

/// A service that has its place.
struct Placed<R> {
    service: R,
    /// The index of its first row.
    first: u16,
    /// The end of the room that it has.
    end: u16,
    /// The index of the first row after its includes, which have none if their service is absent.
    body: u16,
}

impl<R: Record> Placed<R> {
    /// Its characteristics and descriptors, each with its place among the parts and its value's index.
    fn values(&self) -> impl Iterator<Item = (usize, Part, u16)> {
        let mut next = self.body;
        parts(&self.service).enumerate().filter_map(move |(place, part)| {
            let index = match part.kind {
                Kind::Characteristic => next + 1,
                Kind::Descriptor => next,
                _ => return None,
            };
            next += part.size() as u16;
            Some((place, part, index))
        })
    }
}

/// The services that the script wants, and those that peers see now.
pub struct Table<R> {
    wanted: Vec<R>,
    published: Vec<Placed<R>>,
}

impl<R> Default for Table<R> {
    fn default() -> Self {
        Self { wanted: Vec::new(), published: Vec::new() }
    }
}

impl<R: Record> Table<R> {
    /// What the next [`commit`](Self::commit) publishes.
    pub fn wanted(&self) -> &[R] {
        &self.wanted
    }

    /// Replaces what is wanted, or gives the count of attributes if that is over `capacity`.
    pub fn set(&mut self, services: Vec<R>, capacity: u16) -> Result<(), usize> {
        let size = services.iter().map(service::size).sum();
        if size > capacity.into() {
            return Err(size);
        }
        self.wanted = services;
        Ok(())
    }

    /// The service of the value with this index, with the value's part and the place of that.
    pub fn value_at(&self, index: u16) -> Option<(&R, usize, Part)> {
        let placed = self.published.iter().find(|each| (each.first..each.end).contains(&index))?;
        let (place, part, _) = placed.values().find(|&(_, _, value)| value == index)?;
        Some((&placed.service, place, part))
    }

    /// Brings the radio up to date. Services that stay keep their rows, unless they include others
    /// or the gaps are too small. After a failure, only what is published is wanted.
    pub fn commit<T: Radio>(&mut self, radio: &mut T, capacity: u16) -> Result<(), T::Error> {
        let is_wanted = |wanted: &[R], service: &R| wanted.iter().any(|each| each.is(service));
        let count = self.wanted.iter().filter(|each| service::size(*each) > 0).count();
        if count == self.published.len()
            && self.published.iter().all(|each| is_wanted(&self.wanted, &each.service))
        {
            return Ok(());
        }
        let more = count.saturating_sub(self.published.len());
        self.published.grow_exactly(more).map_err(|_| radio.out_of_memory())?;
        let mut kept = 0;
        for keeps_any in [true, false] {
            self.published.retain(|each| {
                // What it includes may be coming or going.
                let stays = keeps_any
                    && is_wanted(&self.wanted, &each.service)
                    && !service::includes(&each.service, None);
                if !stays {
                    radio.withdraw(each.first..each.end);
                }
                stays
            });
            kept = self.published.len();
            if self.place(capacity) {
                break;
            }
            self.published.truncate(kept);
        }
        (kept..self.published.len()).try_for_each(|place| {
            self.publish(place, radio).inspect_err(|_| {
                self.published.truncate(place);
                self.wanted.clear();
                // There is room, since each of these was wanted.
                self.published.iter().for_each(|each| self.wanted.push(each.service.clone()));
            })
        })
    }

    #[inline(never)]
    fn placed(&self, service: &R) -> Option<&Placed<R>> {
        self.published.iter().find(|each| each.service.is(service))
    }

    /// Gives each service that has no place the first gap that it fits, and says whether all did.
    fn place(&mut self, capacity: u16) -> bool {
        for service in &self.wanted {
            let size = service::size(service) as u16;
            if size == 0 || self.placed(service).is_some() {
                continue;
            }
            let mut first = 0;
            while let Some(other) =
                self.published.iter().find(|other| first < other.end && other.first < first + size)
            {
                first = other.end;
            }
            if first + size > capacity {
                return false;
            }
            let service = service.clone();
            self.published.push(Placed { service, first, end: first + size, body: first });
        }
        true
    }

    fn publish<T: Radio>(&mut self, place: usize, radio: &mut T) -> Result<(), T::Error> {
        let Some(placed) = self.published.get(place) else { return Ok(()) };
        let (first, mut index, mut body) = (placed.first, placed.first, placed.first);
        for part in parts(&placed.service) {
            let Part { kind, access, uuid } = part;
            let roles: &[Role] = match kind {
                Kind::Primary => &[Role::Primary],
                Kind::Secondary => &[Role::Secondary],
                Kind::Include => match self.start_of(&uuid) {
                    Some(start) => &[Role::Include(start)],
                    None => continue,
                },
                Kind::Characteristic => &[Role::Declaration, Role::Value, Role::Configuration],
                Kind::Descriptor => &[Role::Value],
            };
            for &role in roles.iter().take(part.size()) {
                radio.define(index, &Attribute { role, uuid, access })?;
                index += 1;
            }
            if !matches!(kind, Kind::Characteristic | Kind::Descriptor) {
                body = index;
            }
        }
        self.published.get_mut(place).into_iter().for_each(|placed| placed.body = body);
        radio.publish(first..index)
    }

    /// The index at which the service with this UUID starts, if it has a place.
    fn start_of(&self, uuid: &Uuid) -> Option<u16> {
        Some(self.placed(self.wanted.get(service::find(&self.wanted, uuid)?)?)?.first)
    }
}
