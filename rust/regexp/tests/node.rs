//! Finds what Node finds, and refuses what it refuses. `GUST_SEED` and `GUST_CASES` give other cases.

mod common;

use std::env;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::Command;

use common::{Machine, Pattern, Stopped, cesu8};
use gust_regexp::Error;

fn units(hex: &str) -> Vec<u16> {
    hex.split_terminator(',').map(|unit| u16::from_str_radix(unit, 16).unwrap()).collect()
}

fn compare(kind: &str, count: usize) {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases.js");
    let count = env::var("GUST_CASES").map_or(count, |count| count.parse().unwrap());
    let output = Command::new("node").args([script, kind, &count.to_string()]).output();
    let output = output.expect("it needs Node");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let (mut matches, mut runaways, mut differences) = (0, 0, Vec::new());
    for line in String::from_utf8(output.stdout).unwrap().lines() {
        let [pattern, flags, text, from, expected] = line.split('\t').collect::<Vec<_>>()[..]
        else {
            panic!("{line}");
        };
        let (pattern, text, from) = (units(pattern), units(text), from.parse().unwrap());
        let mut machine = Machine::with_bytes(usize::MAX);
        machine.most_polls = Some(100);
        let compiled = Pattern::from_bytes(&cesu8(&pattern), flags);
        let search = || compiled.map(|pattern| pattern.find(&mut machine, &text, from));
        let found = match catch_unwind(AssertUnwindSafe(search)) {
            Ok(found) => found,
            Err(reason) => {
                assert!(reason.is::<Stopped>(), "it panicked on {line}");
                runaways += 1;
                continue;
            }
        };
        let actual = match found {
            Err(Error::LacksProperty | Error::LacksStrings) => continue,
            Err(_) => "refused".into(),
            Ok(Err(_)) => "none".into(),
            Ok(Ok(spans)) => {
                matches += 1;
                let show = |span: Option<_>| span.map_or("-".into(), |(a, b)| format!("{a},{b}"));
                spans.into_iter().map(show).collect::<Vec<_>>().join(" ")
            }
        };
        if actual != expected {
            let (pattern, text) =
                (String::from_utf16_lossy(&pattern), String::from_utf16_lossy(&text));
            differences.push(format!(
                "/{pattern}/{flags} on {text:?} at {from}: {actual}, not {expected}"
            ));
        }
    }
    differences.sort_by_key(String::len);
    assert!(differences.is_empty(), "{}", differences[..differences.len().min(20)].join("\n"));
    assert!(matches > count / 4, "only {matches} cases matched");
    assert!(runaways <= count / 200, "{runaways} cases ran away");
}

#[test]
fn well_formed_patterns() {
    compare("well-formed", 2000);
}

#[test]
fn scraps_of_syntax() {
    compare("scraps", 4000);
}

#[test]
fn long_texts() {
    compare("loops", 30);
}
