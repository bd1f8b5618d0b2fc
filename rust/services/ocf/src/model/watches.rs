//! Who waits for discovery, and what each has been told.
//!
//! The stack has one search, which repeats. It runs while there is any *watch*, and each listing
//! that comes back is shown to them all. A watch is a call of a `find…` method, or listeners that wait.

use alloc::collections::TryReserveError;
use alloc::vec::Vec;

use gust_engine::Grow;
use gust_ocf::links::Link;

use super::Token;
use super::filter::Filter;
use super::slots::{Slot, Slots};

/// What a watch reports. Listeners can wait for the first three.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Topic {
    Resources,
    Devices,
    Losses,
    Platforms,
    /// It only keeps addresses fresh.
    Nothing,
}

impl Topic {
    pub const OF_LISTENERS: [Self; 3] = [Self::Resources, Self::Devices, Self::Losses];
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd)]
pub enum Stage {
    /// A call whose search has not been sent.
    Waiting,
    /// A call whose time is running.
    Running,
    /// A call that asked one device, while that device's answer is read.
    Direct,
    /// The listener of such a call, until the answer comes.
    Asking,
    /// The listener of a handle's call that is over. It goes on waiting for the same.
    Lasting,
    /// All other listeners of an event.
    Standing,
}

/// Who is shown a listing.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Audience {
    Everyone,
    Direct,
    Nobody,
}

pub struct Watch<T> {
    pub record: T,
    pub topic: Topic,
    pub stage: Stage,
    filter: Filter,
    /// What a call has reported.
    seen: Slots,
    /// The devices that have one of the filter's device types.
    typed: Slots,
}

impl<T> Watch<T> {
    fn is_in(&self, audience: Audience) -> bool {
        audience == if self.stage == Stage::Direct { Audience::Direct } else { Audience::Everyone }
    }

    #[inline(never)]
    fn wants(&self, audience: Audience, link: &Link, device: Slot) -> bool {
        self.is_in(audience)
            && self.topic != Topic::Nothing
            && self.stage != Stage::Asking
            && (self.typed.contains(device) || !self.filter.has_device_types())
            && self.filter.matches(link, self.topic == Topic::Resources)
    }
}

pub struct Watches<T> {
    /// Calls come before listeners, so that what a call reports is not reported twice.
    list: Vec<Watch<T>>,
    /// What listeners have been told, by topic. That includes all that calls have reported.
    heard: [Slots; 3],
}

impl<T> Default for Watches<T> {
    fn default() -> Self {
        Self { list: Vec::new(), heard: Default::default() }
    }
}

impl<T: Token> Watches<T> {
    pub fn list(&self) -> &[Watch<T>] {
        &self.list
    }

    #[inline(never)]
    pub fn with_record(&mut self, record: &T) -> Option<&mut Watch<T>> {
        self.list.iter_mut().find(|watch| watch.record.is_same(record))
    }

    /// Calls are put first, and listeners last among their like.
    #[inline(never)]
    pub fn add(
        &mut self,
        record: T,
        topic: Topic,
        stage: Stage,
        filter: Filter,
    ) -> Result<(), TryReserveError> {
        self.list.grow(1)?;
        let place = match stage {
            Stage::Standing => self.list.len(),
            Stage::Asking | Stage::Lasting => {
                self.list.iter().take_while(|watch| watch.stage != Stage::Standing).count()
            }
            _ => 0,
        };
        if let (Stage::Standing, Some(heard)) = (stage, self.heard.get_mut(topic as usize)) {
            heard.clear();
        }
        let (seen, typed) = Default::default();
        self.list.insert(place, Watch { record, topic, stage, filter, seen, typed });
        Ok(())
    }

    #[inline(never)]
    pub fn remove(&mut self, record: &T) -> Option<Watch<T>> {
        let place = self.list.iter().position(|watch| watch.record.is_same(record))?;
        Some(self.list.remove(place))
    }

    /// Ends a call, and says whether its listener, if it has a lasting one, now goes on waiting.
    pub fn finish(&mut self, record: &T, is_lasting: bool) -> Result<bool, TryReserveError> {
        match self.remove(record) {
            Some(Watch { record, topic, filter, .. })
                if is_lasting && topic != Topic::Platforms =>
            {
                self.add(record, topic, Stage::Lasting, filter).map(|()| true)
            }
            _ => Ok(false),
        }
    }

    /// The record of the standing watch for a topic.
    pub fn standing(&self, topic: Topic) -> Option<T> {
        let is_it = |watch: &&Watch<T>| watch.stage == Stage::Standing && watch.topic == topic;
        self.list.iter().find(is_it).map(|watch| watch.record.clone())
    }

    /// What to search for: nothing, everything, or the one type that all want.
    pub fn scope(&self) -> Option<Option<&[u8]>> {
        let mut types = self.list.iter().map(|watch| watch.filter.only_type());
        let first = types.next()?;
        Some(first.filter(|_| types.all(|other| other == first)))
    }

    pub fn has_device_types(&self) -> bool {
        self.list.iter().any(|watch| watch.filter.has_device_types())
    }

    /// Notes the types in a link as those of its device.
    pub fn note_types(&mut self, link: &Link, device: Slot) -> Result<(), TryReserveError> {
        for watch in self.list.iter_mut().filter(|watch| watch.filter.is_device_type(link)) {
            watch.typed.insert(device)?;
        }
        Ok(())
    }

    pub fn wants_resource(&self, audience: Audience, link: &Link, device: Slot) -> bool {
        let wants =
            |it: &Watch<T>| it.topic == Topic::Resources && it.wants(audience, link, device);
        self.list.iter().any(wants)
    }

    /// The record of the watch at `index`, if a link is news to it, which it then no longer is.
    /// `place` is the slot of the resource, if there was room for it.
    pub fn take_news(
        &mut self,
        index: usize,
        audience: Audience,
        link: &Link,
        (device, place): (Slot, Option<Slot>),
    ) -> Result<Option<T>, TryReserveError> {
        let Some(watch) = self.list.get_mut(index).filter(|it| it.wants(audience, link, device))
        else {
            return Ok(None);
        };
        let Some(item) = (if watch.topic == Topic::Resources { place } else { Some(device) })
        else {
            return Ok(None);
        };
        let is_call = watch.stage <= Stage::Direct;
        let mut is_news = !is_call || watch.seen.insert(item)?;
        if is_news && let Some(heard) = self.heard.get_mut(watch.topic as usize) {
            is_news = heard.insert(item)? || is_call;
        }
        Ok(is_news.then(|| watch.record.clone()))
    }

    /// Listeners have been told of a device by other means.
    pub fn note_told(&mut self, device: Slot) -> Result<(), TryReserveError> {
        self.heard[Topic::Devices as usize].insert(device).map(drop)
    }

    /// Lets one watch try a device again.
    pub fn retry(&mut self, record: &T, device: Slot) {
        if let Some(watch) = self.with_record(record) {
            watch.seen.remove(device);
            let (topic, is_call) = (watch.topic, watch.stage <= Stage::Direct);
            if let Some(heard) = self.heard.get_mut(topic as usize).filter(|_| !is_call) {
                heard.remove(device);
            }
        }
    }

    /// A device or a resource has gone. It is reported again if it comes back.
    #[inline(never)]
    pub fn forget(&mut self, slot: Slot) {
        self.heard.iter_mut().for_each(|heard| heard.remove(slot));
        for watch in &mut self.list {
            watch.seen.remove(slot);
            watch.typed.remove(slot);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::Label;
    use super::super::filter::fixtures::{filter, with_link};
    use super::*;

    const DEVICE: Slot = 0;

    fn add(
        watches: &mut Watches<Label>,
        name: &'static str,
        stage: Stage,
        fields: &[(&str, &[&str])],
    ) {
        watches.add(Label(name), Topic::Resources, stage, filter(fields)).unwrap();
    }

    /// The watches that report a resource, in order.
    fn told(watches: &mut Watches<Label>, audience: Audience, place: Slot) -> Vec<&'static str> {
        with_link("/a", &["x.a"], |link| {
            let news = |index| watches.take_news(index, audience, link, (DEVICE, Some(place)));
            (0..9).map(news).filter_map(Result::unwrap).map(|label| label.0).collect()
        })
    }

    #[test]
    fn each_call_reports_once_and_listeners_only_what_no_call_has() {
        let mut watches = Watches::default();
        add(&mut watches, "listeners", Stage::Standing, &[]);
        add(&mut watches, "first", Stage::Running, &[]);
        assert_eq!(told(&mut watches, Audience::Everyone, 1), ["first"]);
        add(&mut watches, "second", Stage::Waiting, &[]);
        assert_eq!(told(&mut watches, Audience::Everyone, 1), ["second"]);
        assert_eq!(told(&mut watches, Audience::Everyone, 1), [""; 0]);
        watches.forget(1);
        assert_eq!(told(&mut watches, Audience::Everyone, 1), ["second", "first"]);

        assert!(watches.finish(&Label("first"), true).unwrap());
        assert!(!watches.finish(&Label("second"), false).unwrap());
        assert_eq!(told(&mut watches, Audience::Everyone, 1), [""; 0]);
        assert_eq!(told(&mut watches, Audience::Everyone, 2), ["first"]);
        watches.remove(&Label("first"));
        assert_eq!(told(&mut watches, Audience::Everyone, 3), ["listeners"]);
    }

    #[test]
    fn the_answer_of_one_device_is_only_for_the_call_that_asked() {
        let mut watches = Watches::default();
        add(&mut watches, "its listener", Stage::Asking, &[]);
        add(&mut watches, "direct", Stage::Direct, &[]);
        add(&mut watches, "other", Stage::Running, &[]);
        assert_eq!(told(&mut watches, Audience::Nobody, 1), [""; 0]);
        assert_eq!(told(&mut watches, Audience::Direct, 1), ["direct"]);
        assert_eq!(told(&mut watches, Audience::Everyone, 2), ["other"]);
    }

    #[test]
    fn device_types_are_those_of_any_link_of_the_device() {
        let mut watches = Watches::default();
        add(&mut watches, "lights", Stage::Running, &[("deviceTypes", &["oic.d.light"])]);
        with_link("/oic/d", &["oic.d.fan"], |link| watches.note_types(link, DEVICE).unwrap());
        assert_eq!(told(&mut watches, Audience::Everyone, 1), [""; 0]);
        with_link("/oic/d", &["oic.d.light"], |link| watches.note_types(link, DEVICE).unwrap());
        assert_eq!(told(&mut watches, Audience::Everyone, 1), ["lights"]);
    }

    #[test]
    fn the_search_names_a_type_only_while_all_want_that_one() {
        let mut watches = Watches::default();
        assert_eq!(watches.scope(), None);
        add(&mut watches, "a", Stage::Running, &[("resourceType", &["x.a"])]);
        add(&mut watches, "b", Stage::Running, &[("resourceTypes", &["x.a"])]);
        assert_eq!(watches.scope(), Some(Some(&b"x.a"[..])));
        add(&mut watches, "c", Stage::Running, &[("resourceType", &["x.c"])]);
        assert_eq!(watches.scope(), Some(None));
    }
}
