//! tests/host/test_time.py compares whole years with the C library.

use gust_time::Zone;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const HOUR: i64 = 3_600_000;
const BERLIN: &str = "CET-1CEST,M3.5.0,M10.5.0/3";
/// 2024-03-31T01:00Z and 2024-10-27T01:00Z.
const SPRING: i64 = 1_711_846_800_000;
const AUTUMN: i64 = 1_729_990_800_000;

fn zone(text: &str) -> Zone {
    Zone::parse(text.as_bytes()).unwrap()
}

#[test]
fn the_offset_changes_at_the_very_millisecond() {
    let times = [SPRING - 1, SPRING, AUTUMN - 1, AUTUMN];
    assert_eq!(times.map(|time| zone(BERLIN).offset_at(time)), [3600, 7200, 7200, 3600]);
}

#[test]
fn a_local_time_at_a_change_has_the_earlier_offset() {
    let (skipped, twice) = (SPRING + HOUR * 3 / 2, AUTUMN + HOUR * 3 / 2);
    assert_eq!([skipped, twice].map(|local| zone(BERLIN).offset_of_local(local)), [3600, 7200]);
}

#[test]
fn summer_time_can_last_all_year() {
    let (zone, new_year) = (zone("EST5EDT,0/0,J365/25"), 1_704_067_200_000);
    assert!((-48..48).all(|hour| zone.offset_at(new_year + hour * HOUR) == -4 * 3600));
}

#[test]
fn rules_and_the_summer_offset_have_defaults() {
    assert_eq!(zone("EST5EDT"), zone("EST+5:00:00EDT4,M3.2.0/2,M11.1.0/02:00"));
    assert_eq!(zone("UTC"), zone("UTC0"));
}

#[test]
fn anything_else_is_refused() {
    let bad = "|Europe/Berlin|:UTC0|CET|A1|CET25|CET1:60|CET-1 |CET+-1|<+01-1|<+1>-1|CET-1CEST,\
        |CET-1CEST,M3.5.0|CET-1CEST,M13.1.0,J1|CET-1CEST,M3.6.0,J1|CET-1CEST,M3.1.7,J1\
        |CET-1CEST,J0,J1|CET-1CEST,366,1|CET-1CEST,1/168,2|CET-1CEST,1,2,3|CET-1,1,2|CET99999999999";
    for text in bad.split('|') {
        assert_eq!(Zone::parse(text.as_bytes()), None, "{text}");
    }
}

const CHANGE: &str = ",(J?[0-9]{1,3}|M1?[0-9]\\.[0-6]\\.[0-7])(/-?1?[0-9]{1,2})?";

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 4000, ..Default::default() })]

    #[test]
    fn local_time_leads_back_to_the_same_local_time(
        names in "AAA-?1?[0-9](:[0-5][0-9])?BBB(-?1?[0-9])?",
        start in CHANGE,
        end in CHANGE,
        time in prop_oneof![any::<i64>(), -8_640_000_000_000_000..8_640_000_000_000_000_i64],
    ) {
        let Some(zone) = Zone::parse([names, start, end].concat().as_bytes()) else { return Ok(()) };
        let local_at = |time: i64| time.saturating_add(i64::from(zone.offset_at(time)) * 1000);
        let local = local_at(time);
        let back = local.saturating_sub(i64::from(zone.offset_of_local(local)) * 1000);
        prop_assert!(back <= time && local_at(back) == local);
    }
}
