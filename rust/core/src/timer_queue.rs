//! Deadlines in order: a binary heap whose entries keep their ids, so that any can be removed in
//! logarithmic time.

use alloc::collections::TryReserveError;
use alloc::vec::Vec;

use gust_engine::Grow;
use gust_hal::Micros;

/// Slots are kept for reuse up to this many. More are given back when the queue empties.
const SLOTS_KEPT: usize = 8;

pub struct Timer<T> {
    pub deadline: Micros,
    /// 0 for a timer that fires once.
    pub period: Micros,
    /// Orders equal deadlines.
    pub serial: u64,
    pub payload: Option<T>,
    /// Where this slot is in `order`.
    position: usize,
}

pub struct TimerQueue<T> {
    slots: Vec<Timer<T>>,
    /// Every slot's id. The first `live` form the heap, and the rest are free.
    order: Vec<usize>,
    live: usize,
    next_serial: u64,
}

impl<T> Default for TimerQueue<T> {
    fn default() -> Self {
        Self { slots: Vec::new(), order: Vec::new(), live: 0, next_serial: 0 }
    }
}

impl<T> TimerQueue<T> {
    /// Timers added from now on have this serial or a greater one.
    pub fn next_serial(&self) -> u64 {
        self.next_serial
    }

    /// Adds a timer. Its id is valid until it is removed.
    pub fn add(
        &mut self,
        deadline: Micros,
        period: Micros,
        payload: T,
    ) -> Result<usize, TryReserveError> {
        let timer = Timer {
            deadline,
            period,
            serial: self.next_serial,
            payload: Some(payload),
            position: self.live,
        };
        let id = self.order.get(self.live).copied().unwrap_or(self.slots.len());
        if let Some(slot) = self.slots.get_mut(id) {
            *slot = timer;
        } else {
            self.slots.grow(1)?;
            self.order.grow(1)?;
            self.slots.push(timer);
            self.order.push(id);
        }
        self.next_serial += 1;
        self.live += 1;
        self.settle(self.live - 1);
        Ok(id)
    }

    /// The timer that is due first, and its id.
    pub fn first(&self) -> Option<(usize, &Timer<T>)> {
        let id = *self.order.first().filter(|_| self.live > 0)?;
        Some((id, self.slots.get(id)?))
    }

    /// The payloads of all the timers, in no order.
    pub fn payloads(&self) -> impl Iterator<Item = &T> {
        self.order.iter().take(self.live).filter_map(|&id| self.slots.get(id)?.payload.as_ref())
    }

    /// Moves a repeating timer to its first tick after `now`, dropping those it missed.
    pub fn advance(&mut self, id: usize, now: Micros) {
        let Some(timer) = self.slots.get_mut(id) else {
            return;
        };
        let late = now.saturating_sub(timer.deadline);
        // Division is slow on a microcontroller, and a missed tick is rare.
        let missed = match timer.period {
            period if late < period => 0,
            period => late - late.checked_rem(period).unwrap_or(0),
        };
        timer.deadline = timer.deadline.saturating_add(missed).saturating_add(timer.period);
        let position = timer.position;
        self.settle(position);
    }

    pub fn remove(&mut self, id: usize) {
        let Some(timer) = self.slots.get_mut(id).filter(|timer| timer.payload.is_some()) else {
            return;
        };
        timer.payload = None;
        let position = timer.position;
        self.live -= 1;
        self.swap(position, self.live);
        if position < self.live {
            self.settle(position);
        } else if self.live == 0 && self.slots.len() > SLOTS_KEPT {
            (self.slots, self.order) = Default::default();
        }
    }

    /// Moves the entry at `position` up or down to where it belongs.
    fn settle(&mut self, mut position: usize) {
        loop {
            let parent = position.saturating_sub(1) / 2;
            let mut child = 2 * position + 1;
            child += usize::from(self.is_before(child + 1, child));
            let next = if self.is_before(position, parent) {
                parent
            } else if self.is_before(child, position) {
                child
            } else {
                return;
            };
            self.swap(position, next);
            position = next;
        }
    }

    fn is_before(&self, first: usize, second: usize) -> bool {
        let key = |position: usize| {
            let timer = self.slots.get(*self.order.get(position)?)?;
            (position < self.live).then_some((timer.deadline, timer.serial))
        };
        key(first).zip(key(second)).is_some_and(|(first, second)| first < second)
    }

    fn swap(&mut self, first: usize, second: usize) {
        self.order.swap(first, second);
        for position in [first, second] {
            self.slots[self.order[position]].position = position;
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    #[test]
    fn a_late_interval_keeps_its_phase_and_drops_missed_ticks() {
        let mut queue = TimerQueue::default();
        let id = queue.add(130, 100, ()).unwrap();
        for (now, next) in [(130, 230), (231, 330), (655, 730), (830, 930)] {
            queue.advance(id, now);
            assert_eq!(queue.first().unwrap().1.deadline, next);
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn the_first_is_the_earliest_and_then_the_oldest(
            steps in prop::collection::vec((0..5_u8, 0..20_u64), 0..200)
        ) {
            let mut queue = TimerQueue::default();
            let mut model: Vec<(Micros, usize, usize)> = Vec::new();
            for (age, (action, number)) in steps.into_iter().enumerate() {
                if action < 3 {
                    model.push((number, age, queue.add(number, 0, age).unwrap()));
                } else if !model.is_empty() {
                    queue.remove(model.remove(number as usize % model.len()).2);
                }
                let first = queue.first().map(|(id, timer)| (timer.deadline, timer.payload.unwrap(), id));
                prop_assert_eq!(first, model.iter().min().copied());
            }
        }
    }
}
