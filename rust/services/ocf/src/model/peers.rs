//! The devices that the client knows, their resources, and what there is room for.

use alloc::collections::TryReserveError;
use alloc::vec::Vec;

use gust_engine::Grow;
use gust_ocf::Millis;

use super::Token;
use super::slots::{Slot, Slots};

/// A device that has missed five searches in its generation is silent.
const SILENCE: Millis = 20_000;

/// Bytes of JSON in an ordinary link or device. Peers must not fill the heap with larger ones.
pub const ORDINARY_SIZE: usize = 400;

/// A path of a device.
pub struct Place<T> {
    pub slot: Slot,
    pub path: T,
    /// The records of its objects, one for each query. That of the empty query is first.
    pub remotes: T,
    /// How many ordinary resources its link counts as. It is 0 until a listing has shown it.
    weight: u16,
    is_in_listing: bool,
}

impl<T> Place<T> {
    pub fn is_listed(&self) -> bool {
        self.weight > 0
    }
}

pub struct Device<T> {
    pub slot: Slot,
    pub id: T,
    pub record: T,
    pub places: Vec<Place<T>>,
    pub heard: Millis,
    /// Whether a request to its origin has gone unanswered.
    pub is_adrift: bool,
    is_ipv6: bool,
    is_in_listing: bool,
}

impl<T> Device<T> {
    pub fn is_silent(&self, now: Millis) -> bool {
        now.saturating_sub(self.heard) > SILENCE
    }

    /// Notes that the listing being read shows it, and says whether that listing's source is now its
    /// origin. It keeps to one version of IP while that works, as a server knows observers by address.
    pub fn hear(&mut self, is_ipv6: bool, now: Millis) -> bool {
        let moves = core::mem::take(&mut self.is_adrift) || self.is_ipv6 == is_ipv6;
        if moves {
            self.is_ipv6 = is_ipv6;
        }
        (self.heard, self.is_in_listing) = (now, true);
        moves
    }
}

/// A link that a listing has.
#[derive(Clone, Copy)]
pub struct Candidate {
    pub weight: usize,
    pub is_wanted: bool,
    pub is_core: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Admission {
    Fits,
    /// Nobody wants it, and there is no room to spare.
    Skipped,
    Full,
}

pub struct Peers<T> {
    pub devices: Vec<Device<T>>,
    slots: Slots,
}

impl<T> Default for Peers<T> {
    fn default() -> Self {
        Self { devices: Vec::new(), slots: Slots::default() }
    }
}

impl<T: Token> Peers<T> {
    #[inline(never)]
    pub fn with_id(&self, id: &T) -> Option<T> {
        self.devices.iter().find(|device| device.id.is_same(id)).map(|it| it.record.clone())
    }

    /// A device that has been lost keeps its record, but is not found by it.
    #[inline(never)]
    pub fn device(&mut self, record: &T) -> Option<&mut Device<T>> {
        self.devices.iter_mut().find(|device| device.record.is_same(record))
    }

    #[inline(never)]
    pub fn place(&mut self, device: &T, path: &T) -> Option<&mut Place<T>> {
        self.device(device)?.places.iter_mut().find(|place| place.path.is_same(path))
    }

    /// Adds a device, which takes the origin that it is first heard from.
    pub fn add_device(&mut self, id: T, record: T) -> Result<(), TryReserveError> {
        self.devices.grow(1)?;
        self.devices.push(Device {
            slot: self.slots.take_free()?,
            id,
            record,
            places: Vec::new(),
            heard: 0,
            is_adrift: true,
            is_ipv6: false,
            is_in_listing: false,
        });
        Ok(())
    }

    pub fn add_place(&mut self, device: &T, path: T, remotes: T) -> Result<(), TryReserveError> {
        if let Some(Device { places, .. }) =
            self.devices.iter_mut().find(|it| it.record.is_same(device))
        {
            places.grow_exactly(1)?;
            let slot = self.slots.take_free()?;
            places.push(Place { slot, path, remotes, weight: 0, is_in_listing: false });
        }
        Ok(())
    }

    /// Takes out the first place of a device that `test` accepts.
    #[inline(never)]
    pub fn take_place(&mut self, device: &T, test: &dyn Fn(&Place<T>) -> bool) -> Option<Place<T>> {
        let places = &mut self.device(device)?.places;
        let place = places.remove(places.iter().position(test)?);
        self.slots.remove(place.slot);
        Some(place)
    }

    /// Takes out a device whose places have been taken, and gives its slot.
    pub fn take_device(&mut self, record: &T) -> Option<Slot> {
        let index = self.devices.iter().position(|device| device.record.is_same(record))?;
        let slot = self.devices.remove(index).slot;
        self.slots.remove(slot);
        Some(slot)
    }

    /// Starts on a listing, after which [`Self::take_missing`] knows what it lacked.
    pub fn begin_listing(&mut self) {
        for device in &mut self.devices {
            device.is_in_listing = false;
            device.places.iter_mut().for_each(|place| place.is_in_listing = false);
        }
    }

    /// Decides on a link, where `capacity` ordinary ones can be known. Half is kept for wanted ones.
    pub fn admit(&mut self, device: &T, path: &T, link: Candidate, capacity: usize) -> Admission {
        let known = self.place(device, path).map(|place| {
            place.is_in_listing = true;
            usize::from(place.weight)
        });
        let Some(growth @ 1..) = link.weight.checked_sub(known.unwrap_or(0)) else {
            return Admission::Fits;
        };
        let places = self.devices.iter().flat_map(|device| &device.places);
        let needed = places.fold(growth, |sum, place| sum + usize::from(place.weight));
        if known.is_none() && !link.is_wanted && (link.is_core || 2 * needed > capacity) {
            Admission::Skipped
        } else if needed > capacity {
            Admission::Full
        } else {
            Admission::Fits
        }
    }

    /// Notes a link that fits, and says whether a listing had shown it before.
    pub fn list(&mut self, device: &T, path: &T, weight: usize) -> bool {
        self.place(device, path).is_some_and(|place| {
            let was_listed = place.is_listed();
            place.weight = place.weight.max(weight as u16);
            place.is_in_listing = true;
            was_listed
        })
    }

    /// Takes out a place that an earlier listing had, and that this one of its device lacked.
    pub fn take_missing(&mut self) -> Option<Place<T>> {
        let is_missing = |place: &Place<T>| place.is_listed() && !place.is_in_listing;
        let mut listed = self.devices.iter().filter(|device| device.is_in_listing);
        let device = listed.find(|device| device.places.iter().any(is_missing))?.record.clone();
        self.take_place(&device, &is_missing)
    }
}

#[cfg(test)]
mod tests {
    use super::super::Label;
    use super::*;

    const CAPACITY: usize = 4;
    const WANTED: Candidate = Candidate { weight: 1, is_wanted: true, is_core: false };
    const SPARE: Candidate = Candidate { is_wanted: false, ..WANTED };

    /// Reads one link of a listing, as `api::listings` does.
    fn show(
        peers: &mut Peers<Label>,
        device: &'static str,
        path: &'static str,
        link: Candidate,
    ) -> Admission {
        let (device, path) = (Label(device), Label(path));
        if peers.with_id(&device).is_none() {
            peers.add_device(device, device).unwrap();
        }
        peers.device(&device).unwrap().hear(false, 0);
        let admission = peers.admit(&device, &path, link, CAPACITY);
        if admission == Admission::Fits {
            if peers.place(&device, &path).is_none() {
                peers.add_place(&device, path, path).unwrap();
            }
            peers.list(&device, &path, link.weight);
        }
        admission
    }

    #[test]
    fn unwanted_links_take_half_the_room_and_large_ones_count_as_several() {
        let mut peers = Peers::default();
        let large = Candidate { weight: 2, ..WANTED };
        for (path, link, expected) in [
            ("/oic/d", Candidate { is_core: true, ..SPARE }, Admission::Skipped),
            ("/a", SPARE, Admission::Fits),
            ("/b", SPARE, Admission::Fits),
            ("/c", SPARE, Admission::Skipped),
            ("/c", large, Admission::Fits),
            ("/d", WANTED, Admission::Full),
            ("/a", large, Admission::Full),
            ("/c", WANTED, Admission::Fits),
            ("/d", WANTED, Admission::Full),
        ] {
            assert_eq!(show(&mut peers, "one", path, link), expected, "{path}");
        }
    }

    #[test]
    fn a_listing_removes_only_what_its_own_device_listed_before() {
        let mut peers = Peers::default();
        for (device, path) in [("one", "/kept"), ("one", "/gone"), ("two", "/other")] {
            show(&mut peers, device, path, WANTED);
        }
        peers.add_place(&Label("one"), Label("/hidden"), Label("")).unwrap();
        peers.begin_listing();
        // There is no room for it to grow, but it is still there.
        let grown = Candidate { weight: 9, ..WANTED };
        assert_eq!(show(&mut peers, "one", "/kept", grown), Admission::Full);
        let gone = peers.take_missing().unwrap();
        assert_eq!(gone.path, Label("/gone"));
        assert!(peers.take_missing().is_none());
        show(&mut peers, "two", "/new", WANTED);
        assert_eq!(peers.place(&Label("two"), &Label("/new")).unwrap().slot, gone.slot);
    }

    #[test]
    fn a_device_changes_its_version_of_ip_only_once_adrift() {
        let mut peers = Peers::default();
        peers.add_device(Label("one"), Label("one")).unwrap();
        let device = peers.device(&Label("one")).unwrap();
        assert_eq!([true, false, true].map(|is_ipv6| device.hear(is_ipv6, 5)), [true, false, true]);
        device.is_adrift = true;
        assert_eq!([false, true].map(|is_ipv6| device.hear(is_ipv6, 7)), [true, false]);
        assert_eq!([20_007, 20_008].map(|now| device.is_silent(now)), [false, true]);
    }
}
