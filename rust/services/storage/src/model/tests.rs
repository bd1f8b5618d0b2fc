extern crate std;

use std::string::String;
use std::vec::Vec;
use std::{format, vec};

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::*;

const QUOTA: usize = 400;

#[derive(Default)]
struct Disk {
    file: Option<Vec<u8>>,
    draft: Vec<u8>,
    is_full: bool,
    writes: usize,
}

impl Medium for Disk {
    fn exists(&self) -> bool {
        self.file.is_some()
    }

    fn read(&mut self, position: usize, into: &Bytes) -> Result<usize> {
        let rest = self.file.iter().flatten().skip(position);
        Ok(into.iter().zip(rest).map(|(cell, &byte)| cell.set(byte)).count())
    }

    fn append(&mut self, bytes: &Bytes) -> Result {
        self.writes += 1;
        if self.is_full {
            return Err(Error::Volume(Code::NoSpace));
        }
        self.draft.extend(bytes.iter().map(Cell::get));
        Ok(())
    }

    fn commit(&mut self) -> Result {
        self.file = Some(core::mem::take(&mut self.draft));
        Ok(())
    }

    fn remove(&mut self) -> Result {
        self.file = None;
        Ok(())
    }
}

type Items = Vec<(String, String)>;

fn text(text: &str) -> impl Fn(&mut dyn FnMut(u8)) {
    move |sink| text.bytes().for_each(sink)
}

fn string(store: &mut Store, span: Span) -> Result<String> {
    let room = vec![Cell::new(0); span.length];
    store.read(span, &room)?;
    Ok(String::from_utf8(room.iter().map(Cell::get).collect()).unwrap())
}

impl Disk {
    fn with(items: &[(&str, &str)]) -> Self {
        let mut disk = Self::default();
        items.iter().for_each(|(key, value)| disk.set(key, value).unwrap());
        disk
    }

    fn set_within(&mut self, key: &str, value: &str, quota: usize) -> Result {
        let record = vec![Cell::new(0); key.len() + value.len() + OVERHEAD];
        encode(&text(key), &text(value), &record);
        Store::new(self).change(&text(key), &record, quota)
    }

    fn set(&mut self, key: &str, value: &str) -> Result {
        self.set_within(key, value, QUOTA)
    }

    fn unset(&mut self, key: &str) -> Result {
        Store::new(self).change(&text(key), &[], QUOTA)
    }

    fn get(&mut self, key: &str) -> Result<Option<String>> {
        let mut store = Store::new(self);
        store.find(&text(key))?.map(|item| string(&mut store, item.value)).transpose()
    }

    fn items(&mut self) -> Result<Items> {
        let mut items = Vec::new();
        Store::new(self).search(&mut |store, item| {
            items.push((string(store, item.key)?, string(store, item.value)?));
            Ok(false)
        })?;
        Ok(items)
    }
}

#[test]
fn version_1_is_as_documented() {
    // The sum is from Python's zlib.crc32.
    let stored = b"GLS\x01\xfe\xffkey\xfevalue\xfd\x77\x22\x52\x43\x04";
    assert_eq!(Disk::with(&[("key", "value")]).file.unwrap(), stored);
}

#[test]
fn a_later_version_is_left_as_it_is_until_it_is_cleared() {
    let later = b"GLS\x02\xfdanything".to_vec();
    let mut disk = Disk { file: Some(later.clone()), ..Disk::default() };
    assert!(matches!(disk.get("a"), Err(Error::TooNew)));
    assert!(matches!(disk.set("a", "1"), Err(Error::TooNew)));
    assert_eq!(disk.file, Some(later));
    Store::new(&mut disk).clear().unwrap();
    assert_eq!(disk.items().unwrap(), []);
}

#[test]
fn any_damaged_byte_is_reported_once_and_costs_at_most_its_own_item() {
    let items = [("first", "1"), ("", ""), ("third", &*"é".repeat(40))];
    let whole = Disk::with(&items).file.unwrap();
    for (position, byte) in (0..whole.len()).flat_map(|at| (0..=255).map(move |byte| (at, byte))) {
        if whole[position] == byte {
            continue;
        }
        let mut disk = Disk { file: Some(whole.clone()), ..Disk::default() };
        disk.file.as_mut().unwrap()[position] = byte;
        let mut start = HEADER.len();
        let spared = items.iter().filter(|(key, value)| {
            let record = start..start + key.len() + value.len() + OVERHEAD;
            start = record.end;
            !record.contains(&position)
        });
        let spared: Items = spared.map(|&(key, value)| (key.into(), value.into())).collect();
        for (key, value) in &spared {
            assert_eq!(disk.get(key).unwrap().as_ref(), Some(value));
        }
        assert!(matches!(disk.get("missing"), Err(Error::Damaged)), "{position} {byte}");
        assert_eq!(disk.items().unwrap(), spared);
    }
}

#[test]
fn a_full_volume_keeps_the_store_and_lets_its_last_item_go() {
    let mut disk = Disk { is_full: true, ..Disk::with(&[("a", "1")]) };
    assert!(matches!(disk.set("a", "2"), Err(Error::Volume(Code::NoSpace))));
    disk.set("a", "1").unwrap();
    disk.unset("a").unwrap();
    assert_eq!(disk.file, None);
}

#[test]
fn a_store_over_its_quota_can_shrink_but_not_grow() {
    let mut disk = Disk::with(&[("a", "12345"), ("b", "12345")]);
    disk.set_within("a", "1234", 10).unwrap();
    assert!(matches!(disk.set_within("a", "12345", 10), Err(Error::OverQuota)));
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(6), ..Config::default() })]

    #[test]
    fn it_is_an_ordered_map_that_writes_only_changes(
        steps in prop::collection::vec(("[ab]{0,2}", prop::option::of(0..5usize)), 0..40),
    ) {
        let (mut disk, mut expected) = (Disk::default(), Items::new());
        for (key, size) in steps {
            let (before, writes) = (expected.clone(), disk.writes);
            let value = size.map(|size| format!("{key}é").repeat(size * 10));
            let result = match &value {
                Some(value) => disk.set(&key, value),
                None => disk.unset(&key),
            };
            match (expected.iter().position(|item| item.0 == key), value) {
                (Some(place), Some(value)) => expected[place].1 = value,
                (Some(place), None) => drop(expected.remove(place)),
                (None, value) => expected.extend(value.map(|value| (key, value))),
            }
            let size: usize = expected.iter().map(|item| item.0.len() + item.1.len() + 8).sum();
            prop_assert_eq!(matches!(result, Err(Error::OverQuota)), size > QUOTA);
            if size > QUOTA {
                expected = before.clone();
            }
            prop_assert_eq!(&disk.items().unwrap(), &expected);
            prop_assert!(expected != before || disk.writes == writes);
        }
    }

    #[test]
    fn any_file_can_be_written_to(
        file in prop::collection::vec(prop_oneof![any::<u8>(), 0xfd..=0xffu8], 0..200),
    ) {
        let mut disk = Disk { file: Some(file), ..Disk::default() };
        disk.set("a", "1").unwrap();
        prop_assert_eq!(disk.items().unwrap(), [("a".into(), "1".into())]);
    }
}
