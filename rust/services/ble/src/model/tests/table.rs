use alloc::collections::BTreeMap;
use alloc::format;
use alloc::vec::Vec;
use core::ops::Range;

use proptest::prelude::*;

use super::super::Record;
use super::super::access::{Access, Properties};
use super::super::service::{self, Kind, Objection, Part};
use super::super::table::{Attribute, Radio, Role, Table};
use super::{Block, seeded, uuid};

const CAPACITY: u16 = 24;

fn part(kind: Kind, text: &str, properties: Properties) -> Part {
    Part { kind, uuid: uuid(text), access: Access { properties, secure: Properties::NONE } }
}

fn record(parts: &[Part]) -> Block {
    let record = Block::zeroed(parts.len() * Part::SIZE);
    parts.iter().enumerate().for_each(|(place, part)| part.store(record.bytes(), place));
    record
}

/// A service with readable characteristics.
fn service(text: &str, includes: &[&str], characteristics: usize) -> Block {
    let mut parts = Vec::from([part(Kind::Primary, text, Properties::NONE)]);
    parts.extend(includes.iter().map(|text| part(Kind::Include, text, Properties::NONE)));
    parts.extend([part(Kind::Characteristic, text, Properties::READ)].repeat(characteristics));
    record(&parts)
}

/// It fails the test if a row is written while peers can see it.
#[derive(Default)]
struct Host {
    rows: BTreeMap<u16, Attribute>,
    services: Vec<Range<u16>>,
    withdrawals: usize,
    refuses: Option<u16>,
}

impl Radio for Host {
    type Error = ();

    fn out_of_memory(&mut self) {}

    fn define(&mut self, index: u16, attribute: &Attribute) -> Result<(), ()> {
        assert!(index < CAPACITY && !self.services.iter().any(|rows| rows.contains(&index)));
        self.rows.insert(index, *attribute);
        if self.refuses == Some(index) { Err(()) } else { Ok(()) }
    }

    fn publish(&mut self, rows: Range<u16>) -> Result<(), ()> {
        self.services.push(rows);
        Ok(())
    }

    fn withdraw(&mut self, rows: Range<u16>) {
        self.services.remove(self.services.iter().position(|it| it.start == rows.start).unwrap());
        self.withdrawals += 1;
    }
}

fn commit(table: &mut Table<Block>, host: &mut Host, services: &[&Block]) -> Result<(), ()> {
    table.set(services.iter().copied().cloned().collect(), CAPACITY).unwrap();
    table.commit(host, CAPACITY)
}

#[test]
fn parts_become_rows_and_an_absent_include_has_none() {
    let (mut table, mut host) = Default::default();
    let first = record(&[
        part(Kind::Primary, "aaaa", Properties::NONE),
        part(Kind::Include, "eeee", Properties::NONE),
        part(Kind::Include, "bbbb", Properties::NONE),
        part(Kind::Characteristic, "2a19", Properties::NOTIFY),
        part(Kind::Descriptor, "2901", Properties::READ),
    ]);
    commit(&mut table, &mut host, &[&service("1800", &[], 99), &first, &service("bbbb", &[], 0)])
        .unwrap();
    use Role::*;
    let roles: Vec<_> = host.rows.values().map(|row| row.role).collect();
    assert_eq!(roles, [Primary, Include(7), Declaration, Value, Configuration, Value, Primary]);
    assert_eq!(host.services, [0..6, 7..8]);
    let places = (0..9).filter_map(|index| Some((index, table.value_at(index)?.1)));
    assert_eq!(Vec::from_iter(places), [(3, 3), (5, 4)]);
}

#[test]
fn gaps_are_used_and_only_a_full_table_is_laid_out_again() {
    let (mut table, mut host) = Default::default();
    let [a, b, c] = ["aaaa", "bbbb", "cccc"].map(|text| service(text, &[], 3));
    commit(&mut table, &mut host, &[&a, &b, &c]).unwrap();
    commit(&mut table, &mut host, &[&b, &c, &service("dddd", &[], 2)]).unwrap();
    assert_eq!((&host.services[..], host.withdrawals), (&[7..14, 14..21, 0..5][..], 1));
    commit(&mut table, &mut host, &[&b, &service("eeee", &[], 8)]).unwrap();
    assert_eq!(host.services, [0..7, 7..24]);
    assert_eq!(table.set(Vec::from([service("ffff", &[], 12)]), CAPACITY), Err(25));
    assert_eq!(table.wanted().len(), 2);
}

#[test]
fn after_a_refusal_only_what_is_published_is_wanted() {
    let (mut table, mut host) = (Table::default(), Host { refuses: Some(4), ..Host::default() });
    let [a, b, c] = ["aaaa", "bbbb", "cccc"].map(|text| service(text, &[], 1));
    assert_eq!(commit(&mut table, &mut host, &[&a, &b, &c]), Err(()));
    assert!(matches!(table.wanted(), [only] if only.is(&a)));
    assert!(table.value_at(2).is_some() && table.value_at(5).is_none());
    assert_eq!(table.commit(&mut host, CAPACITY), Ok(()));
}

#[test]
fn removing_follows_includes_that_nothing_else_has() {
    let left_after = |text, is_recursive| {
        let mut services = [
            service("aaaa", &["dddd", "cccc", "eeee"], 0),
            service("bbbb", &["eeee"], 0),
            service("cccc", &["dddd", "aaaa"], 0),
            service("dddd", &[], 0),
            service("eeee", &[], 0),
        ];
        let kept = service::remove(&mut services, &uuid(text), is_recursive);
        let own = |each| service::parts(each).next().unwrap().uuid.text().chars().next().unwrap();
        services[..kept].iter().map(own).collect::<alloc::string::String>()
    };
    assert_eq!(left_after("aaaa", false), "bcde");
    assert_eq!(left_after("aaaa", true), "be");
    assert_eq!(left_after("ffff", true), "abcde");
}

#[test]
fn the_types_of_gatt_are_its_own() {
    let objection = |kind, text| part(kind, text, Properties::NONE).objection();
    assert_eq!(objection(Kind::Descriptor, "2902"), Some(Objection::Automatic));
    assert_eq!(objection(Kind::Characteristic, "2902"), Some(Objection::Reserved));
    assert_eq!(objection(Kind::Descriptor, "00002803"), Some(Objection::Reserved));
    assert_eq!(objection(Kind::Descriptor, "2804"), None);
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn the_radio_always_has_what_is_wanted(choices in prop::collection::vec(any::<u8>(), 1..30)) {
        let pool: Vec<_> = (0..8)
            .map(|number| service(&format!("aaa{number}"), &["aaa1"][..number / 6], number % 4))
            .collect();
        let (mut table, mut host) = (Table::default(), Host::default());
        for choice in choices {
            let chosen = (0..8).filter(|bit| choice >> bit & 1 != 0).map(|bit| pool[bit].clone());
            let _ = table.set(chosen.collect(), CAPACITY);
            table.commit(&mut host, CAPACITY).unwrap();
            assert_eq!(host.services.len(), table.wanted().len());
            for index in 0..CAPACITY {
                let is_shown = host.services.iter().any(|rows| rows.contains(&index));
                let row = host.rows.get(&index).filter(|_| is_shown);
                let value = row.filter(|row| row.role == Role::Value).map(|row| row.uuid);
                assert_eq!(table.value_at(index).map(|(_, _, part)| part.uuid), value);
                if let Some(Attribute { role: Role::Include(start), uuid, .. }) = row {
                    assert_eq!(host.rows[start].uuid, *uuid);
                }
            }
        }
    }
}
