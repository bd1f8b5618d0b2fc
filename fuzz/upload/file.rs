//! A file is accepted exactly if the protocol says so, whatever is done to its seal.

#![no_main]

#[path = "../../rust/upload/tests/common/mod.rs"]
mod common;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [choice, cut, rest @ ..] = input else { return };
    let (has_key, requires_counter) = (choice & 1 != 0, choice & 4 != 0);
    common::session::check_file(rest, has_key, requires_counter);

    // No fuzzer finds a hash, so this starts from a true seal, and puts the input in place of its end.
    let mut file = match choice >> 5 {
        0..4 => common::sealed(b"text\n", choice & 2 != 0),
        more => common::counted(
            b"text\n",
            (choice >> 3 & 3).into(),
            &common::ID[..usize::from(more - 4)],
        ),
    };
    file.truncate(file.len().saturating_sub(usize::from(*cut)));
    file.extend(rest);
    common::session::check_file(&file, has_key, requires_counter);
});
