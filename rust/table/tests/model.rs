//! The table against a list that is never compacted, which is how the standard describes a `Map`.

use gust_table::{Shape, Table};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

struct Owner {
    shape: Shape,
    entries: Vec<u32>,
    links: Vec<u16>,
    cursor: u16,
}

/// Poor, so that chains are long.
fn hash(key: u32) -> u32 {
    key / 4
}

impl Owner {
    fn new() -> Self {
        let shape = Shape { width: 2, ..Shape::default() };
        Self { shape, entries: Vec::new(), links: Vec::new(), cursor: 0 }
    }

    fn table(&mut self) -> Table<'_> {
        Table { shape: &mut self.shape, entries: &mut self.entries, links: &mut self.links }
    }

    fn fit(&mut self, is_adding: bool) {
        let Some(capacity) = self.shape.wanted_capacity(is_adding) else {
            return;
        };
        let cursor = self.cursor;
        self.table().compact();
        self.cursor = self.table().moved(cursor);
        self.shape.capacity = capacity;
        self.entries.resize(self.shape.entry_words(), 0);
        self.links.resize(self.shape.link_count(), 0);
        self.table().reindex(hash);
    }

    fn find(&mut self, key: u32) -> Option<u16> {
        self.table().find(hash(key), |other| other == key)
    }

    /// Adds a key that is absent, and removes one that is there.
    fn toggle(&mut self, key: u32) {
        if let Some(slot) = self.find(key) {
            self.table().remove(slot, hash(key));
            return self.fit(false);
        }
        self.fit(true);
        let slot = self.table().append(key, hash(key)).unwrap();
        self.entries[usize::from(slot) * 2 + 1] = !key;
    }

    fn step(&mut self) -> Option<u32> {
        let cursor = self.cursor;
        let slot = self.table().next(cursor)?;
        self.cursor = slot + 1;
        let entry = &self.entries[usize::from(slot) * 2..];
        assert_eq!(entry[1], !entry[0]);
        Some(entry[0])
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 64,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn an_iterator_sees_what_the_list_would_show(
        moves in prop::collection::vec((0..4, 0..40u32), 0..600),
    ) {
        let (mut owner, mut list, mut place) = (Owner::new(), Vec::<Option<u32>>::new(), 0);
        for (kind, key) in moves {
            let found = list.iter().position(|&entry| entry == Some(key));
            prop_assert_eq!(owner.find(key).is_some(), found.is_some());
            if kind == 0 {
                let next = (place..list.len()).find(|&index| list[index].is_some());
                place = next.map_or(place, |index| index + 1);
                prop_assert_eq!(owner.step(), next.and_then(|index| list[index]));
            } else {
                match found {
                    Some(index) => list[index] = None,
                    None => list.push(Some(key)),
                }
                owner.toggle(key);
            }
            prop_assert_eq!(usize::from(owner.shape.live), list.iter().flatten().count());
        }
    }
}

#[test]
fn an_emptied_table_is_as_small_as_a_new_one() {
    let mut owner = Owner::new();
    (0..5000).for_each(|key| owner.toggle(key));
    assert!(owner.shape.capacity <= 7502);
    (0..5000).for_each(|key| owner.toggle(key));
    assert_eq!((owner.shape.live, owner.shape.capacity), (0, 4));
}
