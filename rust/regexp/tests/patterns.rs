//! What Node 20 cannot be asked about: newer syntax, memory, limits, and being stopped.

mod common;

use std::collections::HashMap;
use std::panic::{AssertUnwindSafe, catch_unwind};

use common::{Machine, Pattern, Stopped, utf16};
use gust_regexp::{CHUNK, Error, NamePart, Outcome, Unicode, name_part};

fn matches(pattern: &str, flags: &str, text: &str) -> bool {
    Pattern::new(pattern, flags).unwrap().is_match(&utf16(text))
}

fn refusal(pattern: &str, flags: &str) -> Option<Error> {
    Pattern::new(pattern, flags).err()
}

/// The bytes that the host had to keep for a match of all of `text`.
fn memory_for(pattern: &str, text: &str) -> usize {
    let mut machine = Machine::with_bytes(usize::MAX);
    let spans = Pattern::new(pattern, "").unwrap().find(&mut machine, &utf16(text), 0);
    assert_eq!(spans.unwrap()[0], Some((0, text.len())), "{pattern}");
    machine.peak_chunks * CHUNK
}

#[test]
fn a_loop_that_the_next_character_decides_takes_no_memory() {
    let text = "xy".repeat(1000);
    for pattern in [
        "^(?:x|y)*$",
        "^(x|y)+?$",
        "((x)|(y))*",
        "^(?:(x)|(y)){2000}$",
        "^((?:x|y){2}){1,1000}$",
        "^(?:(?:x+|z)(y|z)?)*$",
    ] {
        assert_eq!(memory_for(pattern, &text), 0, "{pattern}");
    }
    assert_eq!(memory_for(r#""((?:[^"\\]|\\.)*)""#, &format!(r#""{text}\"{text}""#)), 0);
}

#[test]
fn any_other_takes_a_few_bytes_a_round() {
    let text = "xy".repeat(1000);
    for (pattern, bytes) in
        [("^(?:x|y)*.*$", 3), ("^(.|x|y)*$", 7), ("^((x)|(y))*.*$", 15), ("^(?:.|y){9,2000}$", 8)]
    {
        let memory = memory_for(pattern, &text);
        assert!(memory > 0 && memory <= bytes * text.len(), "{pattern} took {memory}");
    }
}

#[test]
fn too_little_memory_never_gives_a_wrong_answer() {
    let pattern = Pattern::new("^(?:(x)|(?=(y))y)*yx(?:xy)*$", "").unwrap();
    let text = utf16(&format!("yx{}", "xy".repeat(300)));
    let expected = pattern.find(&mut Machine::with_bytes(usize::MAX), &text, 0);
    let outcomes: Vec<_> = (0..80)
        .map(|size| pattern.find(&mut Machine::with_bytes(size * CHUNK), &text, 0))
        .collect();
    assert_eq!((&outcomes[0], &outcomes[79]), (&Err(Outcome::OutOfMemory), &expected));
    assert!(expected.is_ok());
    assert!(outcomes.iter().all(|outcome| *outcome == expected || *outcome == outcomes[0]));
}

#[test]
fn whatever_runs_away_polls() {
    for pattern in
        ["(a|a)*b", "a*a*a*a*a*a*a*b", "(?:(?:){9999999}){9999999}", r"(a*)*\1b", "(?<=b(a+)+)"]
    {
        let mut machine = Machine::with_bytes(usize::MAX);
        machine.most_polls = Some(50);
        let (compiled, text) = (Pattern::new(pattern, "").unwrap(), utf16(&"a".repeat(99)));
        let result = catch_unwind(AssertUnwindSafe(|| compiled.find(&mut machine, &text, 0)));
        assert!(result.is_err_and(|reason| reason.is::<Stopped>()), "{pattern}");
    }
}

#[test]
fn modifiers_hold_inside_their_group() {
    assert!(matches("^a(?i:b(?-i:c)d)e$", "", "aBcDe"));
    for text in ["ABcDe", "aBCDe", "aBcDE"] {
        assert!(!matches("^a(?i:b(?-i:c)d)e$", "", text));
    }
    assert!(matches(r"(?ms-i:^a.$)", "i", "\na\n\n") && matches(r"(a)(?i:\1)", "", "aA"));
    for pattern in ["(?ii:a)", "(?i-i:a)", "(?-:a)", "(?g:a)", "(?i)a", "(?i--m:a)"] {
        assert_eq!(refusal(pattern, ""), Some(Error::Group), "{pattern}");
    }
}

#[test]
fn only_alternatives_may_share_a_name() {
    let pattern = r"^(?:(?<a>x)|(?:(?<a>y)|(?<é𐐀>z)))\k<a>$";
    assert!(
        matches(pattern, "", "xx") && matches(pattern, "", "yy") && !matches(pattern, "", "yx")
    );
    let code = Pattern::new(pattern, "").unwrap().code;
    let names = (0..).map_while(|index| match name_part(&code, index) {
        NamePart::Char(c) => char::from_u32(c),
        NamePart::Group(group) => char::from_digit(group, 10),
        NamePart::End => None,
    });
    assert_eq!(names.collect::<String>(), "a1a2é𐐀3");
    for pattern in
        ["(?<a>)(?<a>)", "(?<a>|(?<a>))", "(?:(?<a>)|b)(?:c|(?<a>))", "(?<a>)|(?<a>)(?<a>)"]
    {
        assert_eq!(refusal(pattern, ""), Some(Error::DuplicateName), "{pattern}");
    }
}

#[test]
fn nested_sets_ignore_case_in_each_member() {
    assert!(matches("[[a-z]--[B]]", "iv", "A") && !matches("[[a-z]--[B]]", "iv", "b"));
    assert!(matches(r"[\w&&[^a-j]]", "iv", "\u{212a}") && !matches(r"[\w&&[^a-j]]", "iv", "J"));
}

#[test]
fn a_range_matches_every_case_of_its_letters() {
    let machine = Machine::default();
    let mut letters: HashMap<u32, Vec<u32>> = HashMap::new();
    // The capital of the dotless i is I, but the two are not the same letter.
    for c in (0..0x20000).filter(|&c| c != 0x131) {
        letters.entry(machine.lower(machine.upper(c))).or_default().push(c);
    }
    for cases in letters.values().filter(|cases| cases.len() > 1) {
        for &member in cases {
            let range =
                Pattern::new(&format!(r"[\u{{{member:x}}}-\u{{{member:x}}}]"), "iu").unwrap();
            for &other in cases {
                let text = utf16(&char::from_u32(other).unwrap().to_string());
                assert!(range.is_match(&text), "{member:x} and {other:x}");
            }
        }
    }
}

#[test]
fn what_is_lacking_or_too_large_is_refused() {
    assert_eq!(refusal(r"\p{Script=Greek}", "u"), Some(Error::LacksProperty));
    assert_eq!(refusal(r"[\P{Lu}]", "v"), Some(Error::LacksProperty));
    assert_eq!(refusal(r"[\q{ab}]", "v"), Some(Error::LacksStrings));
    assert!(matches(&format!("{}a{}", "(".repeat(256), ")".repeat(256)), "", "a"));
    for pattern in [
        "(?:".repeat(257),
        "()".repeat(2000),
        "a".repeat(70_000),
        "[".repeat(10),
        format!("(?<={})", "a".repeat(2001)),
    ] {
        assert_eq!(refusal(&pattern, "v"), Some(Error::TooLarge), "{}", &pattern[..9]);
    }
}
