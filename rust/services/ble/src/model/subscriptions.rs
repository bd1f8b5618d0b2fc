//! Which peer wants the updates of which value.

use alloc::collections::TryReserveError;
use alloc::vec::Vec;
use core::ops::Range;

use gust_engine::Grow;

use super::access::Properties;

/// Where an update goes, and how.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Target {
    /// The subscriber.
    pub peer: u8,
    /// The index of the value.
    pub attribute: u16,
    /// [`Properties::NOTIFY`] or [`Properties::INDICATE`].
    pub mode: Properties,
}

/// One peer's interest in one value.
#[derive(Clone)]
pub struct Subscription<O> {
    /// Where its updates go.
    pub target: Target,
    /// The characteristic, which may have several values in the table.
    pub owner: O,
    /// Its value has been withdrawn, and its owner has yet to hear.
    pub has_lapsed: bool,
}

/// All of them, from the oldest on.
pub struct Subscriptions<O>(Vec<Subscription<O>>);

impl<O> Default for Subscriptions<O> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<O> Subscriptions<O> {
    /// All of them.
    pub fn all(&self) -> &[Subscription<O>] {
        &self.0
    }

    /// Notes what a peer now wants, and says whether that began or ended a subscription. A peer that
    /// wants both kinds of update gets notifications.
    pub fn set(&mut self, mut target: Target, owner: O) -> Result<bool, TryReserveError> {
        let is_wanted = target.mode != Properties::NONE;
        self.0.grow(is_wanted.into())?;
        let old = self.take(target.peer, &|each| each.target.attribute == target.attribute);
        if target.mode.has_any(Properties::NOTIFY) {
            target.mode = Properties::NOTIFY;
        }
        if is_wanted {
            self.0.push(Subscription { target, owner, has_lapsed: false });
        }
        Ok(old.is_some() != is_wanted)
    }

    /// Marks those whose values are among these rows.
    pub fn lapse(&mut self, rows: &Range<u16>) {
        self.0.iter_mut().for_each(|each| each.has_lapsed |= rows.contains(&each.target.attribute));
    }

    /// Ends the oldest of a peer's that is `chosen`.
    #[inline(never)]
    pub fn take(
        &mut self,
        peer: u8,
        chosen: &dyn Fn(&Subscription<O>) -> bool,
    ) -> Option<Subscription<O>> {
        let place = self.0.iter().position(|each| each.target.peer == peer && chosen(each))?;
        Some(self.0.remove(place))
    }
}
