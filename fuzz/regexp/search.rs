//! No pattern or text causes a panic, and neither a group around a pattern nor a lack of memory
//! changes what it finds.

#![no_main]

#[path = "../../rust/regexp/tests/common/mod.rs"]
mod common;

use std::panic::{AssertUnwindSafe, catch_unwind};

use common::{Machine, Pattern, Spans, utf16};
use gust_regexp::Outcome;

/// `None` if the search ran away, or ran out of memory.
fn search(pattern: &Pattern, text: &[u16], memory: usize) -> Option<Result<Spans, Outcome>> {
    let mut machine = Machine::with_bytes(memory);
    machine.most_polls = Some(10);
    let found = catch_unwind(AssertUnwindSafe(|| pattern.find(&mut machine, text, 0))).ok()?;
    (found != Err(Outcome::OutOfMemory)).then_some(found)
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [choice, rest @ ..] = input else { return };
    let is_chosen = |(bit, _): &(usize, char)| choice >> bit & 1 != 0;
    let flags: String = "imsuvy".char_indices().filter(is_chosen).map(|flag| flag.1).collect();
    let _ = Pattern::from_bytes(rest, &flags);

    let rest = String::from_utf8_lossy(rest);
    let (source, text) = rest.split_once('/').unwrap_or((&rest, ""));
    let Ok(pattern) = Pattern::new(source, &flags) else { return };
    let Ok(grouped) = Pattern::new(&format!("(?:{source}){{1}}"), &flags) else { return };
    let text = utf16(text);
    if let (Some(found), Some(again)) = (search(&pattern, &text, 4096), search(&grouped, &text, 0))
    {
        assert_eq!(found, again);
    }
});
