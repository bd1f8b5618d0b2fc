//! Seeded cases, with Node's results. `GUST_CASES` asks for more of them.

use std::env;
use std::process::Command;

use gust_conversions::format::{self, Style};
use gust_conversions::parse::Separators;
use gust_conversions::{date, parse};

fn compare(kind: &str, convert: fn(&str, &str, Option<u8>) -> String) {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/conversions/cases.js");
    let count = env::var("GUST_CASES").unwrap_or("20000".into());
    let output = Command::new("node").args([script, kind, &count]).output().expect("it needs Node");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let cases = String::from_utf8(output.stdout).unwrap();
    assert_eq!(cases.lines().count().to_string(), count);
    let wrong = cases.lines().filter_map(|line| {
        let [operation, input, argument, expected] = line.split('\t').collect::<Vec<_>>()[..]
        else {
            panic!("{line}");
        };
        let found = convert(operation, input, argument.parse().ok());
        (found != expected).then(|| format!("{line}, not {found}\n"))
    });
    let wrong: String = wrong.take(20).collect();
    assert!(wrong.is_empty(), "{wrong}");
}

fn bits_of(value: f64) -> String {
    if value.is_nan() { "NaN".into() } else { format!("{:016x}", value.to_bits()) }
}

fn limbs_of(decimal: &str) -> Vec<u32> {
    let mut limbs = vec![0; decimal.len() / 9 + 1];
    for digit in decimal.bytes() {
        limbs.iter_mut().fold(u64::from(digit - b'0'), |carry, limb| {
            let product = u64::from(*limb) * 10 + carry;
            *limb = product as u32;
            product >> 32
        });
    }
    limbs
}

#[test]
fn numbers_are_written_as_node_writes_them() {
    compare("format", |method, bits, argument| {
        let style = match method {
            "toString" => Style::Radix(argument.unwrap()),
            "toFixed" => Style::Fixed(argument.unwrap()),
            "toPrecision" => Style::Precision(argument.unwrap()),
            _ => Style::Exponential(argument),
        };
        let value = u64::from_str_radix(bits, 16).map_or(f64::NAN, f64::from_bits);
        let mut text = vec![0; format::write(value, style, &mut [])];
        format::write(value, style, &mut text);
        String::from_utf8(text).unwrap()
    });
}

#[test]
fn numbers_are_read_as_node_reads_them() {
    compare("parse", |function, text, radix| {
        bits_of(match function {
            "Number" => parse::number(text.as_bytes(), Separators::Refused),
            "parseFloat" => parse::float(text.as_bytes()),
            "parseInt" => parse::int(text.as_bytes(), radix.unwrap().into()),
            _ => parse::limbs(&limbs_of(text)),
        })
    });
}

#[test]
fn dates_are_read_as_node_reads_them() {
    compare("date", |_, text, _| {
        bits_of(date::parse(text.as_bytes()).map_or(f64::NAN, |time| time as f64))
    });
}
