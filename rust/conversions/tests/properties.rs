//! What holds for any input, with Rust's own conversions as a second judge.

use gust_conversions::format::{self, Style};
use gust_conversions::parse::Separators;
use gust_conversions::{date, parse};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

fn shortest(value: f64) -> String {
    let mut buffer = [0; 32];
    let size = format::write(value, Style::Exponential(None), &mut buffer);
    String::from_utf8(buffer[..size].into()).unwrap()
}

#[test]
fn every_power_of_two_and_its_neighbours_read_back() {
    for bits in (1..2047_u64).flat_map(|scale| (scale << 52) - 1..=(scale << 52) + 1) {
        let value = f64::from_bits(bits);
        let text = shortest(value);
        assert_eq!(text.replace('+', "").len(), format!("{value:e}").len(), "{text}");
        assert_eq!(text.parse(), Ok(value));
        assert_eq!(parse::float(text.as_bytes()), value);
    }
}

#[test]
fn literals_may_have_separators() {
    for (text, value) in [("1_0.2_5e1_0", 10.25e10), ("0xf_f", 255.0), ("0b1_1", 3.0)] {
        assert_eq!(parse::number(text.as_bytes(), Separators::Skipped), value);
        assert!(parse::number(text.as_bytes(), Separators::Refused).is_nan());
    }
}

#[test]
fn the_longest_numbers_fit() {
    let nines = "9".repeat(5000);
    for exponent in (-5330..-5315).chain(-4695..-4685) {
        let text = format!("{nines}e{exponent}");
        assert_eq!(Ok(parse::float(text.as_bytes())), text.parse(), "{exponent}");
    }
    assert_eq!(parse::int(nines.as_bytes(), 36), f64::INFINITY);
    assert_eq!(parse::limbs(&[u32::MAX; 500]), f64::INFINITY);
    assert_eq!(format::write(-5e-324, Style::Radix(2), &mut []), 1077);
    assert_eq!(format::write(-9.99e20, Style::Fixed(100), &mut []), 123);
}

#[test]
fn a_long_fraction_of_a_second_keeps_its_leading_zeros() {
    assert_eq!(date::parse(b"1970-01-01T00:00:00.012345678901Z"), Some(12));
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), cases: 2000, ..Config::default() })]

    #[test]
    fn decimals_are_rounded_once(text in "[0-9]{1,40}\\.[0-9]{0,40}e-?[0-3]?[0-9]{1,2}") {
        prop_assert_eq!(Ok(parse::float(text.as_bytes())), text.parse());
    }

    #[test]
    fn short_decimals_are_too(text in "[0-9]{1,7}\\.[0-9]{0,4}") {
        prop_assert_eq!(Ok(parse::float(text.as_bytes())), text.parse());
    }

    #[test]
    fn integers_are_rounded_once_in_any_base(text in "[0-2]{1,24}", radix in 3..=36_u32) {
        let exact = u128::from_str_radix(&text, radix).unwrap();
        prop_assert_eq!(parse::int(text.as_bytes(), radix as i32), exact as f64);
    }

    #[test]
    fn a_date_is_in_range_or_is_none(text in "([0-9]{1,12}|[-+:./() TZ]|Mar|GMT|PM|\\PC){0,14}") {
        prop_assert!(date::parse(text.as_bytes()).unwrap_or(0).abs() <= 8_640_000_000_000_000);
    }
}
