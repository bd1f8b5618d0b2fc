//! For `zephyr/engine/replaced/regexp.c`.

use core::ffi::{c_char, c_void};
use core::{ptr, slice};

use gust_regexp::{Error, Flags, Host, NamePart, Outcome, Unicode};

/// How many bytes of a match's trail the engine keeps at a time.
pub const GUST_REGEXP_CHUNK: usize = 128;
/// Is in the slots of a group that captured nothing.
pub const GUST_REGEXP_UNSET: u32 = 0xffff_ffff;
const _: () = assert!(GUST_REGEXP_UNSET == gust_regexp::UNSET);

/// What the engine lends. `Unicode` and `Host` in gust-regexp say what each does.
#[repr(C)]
pub struct GustRegexpEngine {
    upper: extern "C" fn(c: u32) -> u32,
    lower: extern "C" fn(c: u32) -> u32,
    is_id_start: extern "C" fn(c: u32) -> bool,
    is_id_continue: extern "C" fn(c: u32) -> bool,
    /// Returns a block with a copy of `chunk` and with `below`, or null.
    keep: unsafe extern "C" fn(below: *mut c_void, chunk: *const u8) -> *mut c_void,
    /// Copies a block's chunk out, frees the block, and returns the one below.
    give_back: unsafe extern "C" fn(block: *mut c_void, chunk: *mut u8) -> *mut c_void,
    poll: extern "C" fn(),
}

/// A pattern to compile, in CESU-8.
#[repr(C)]
pub struct GustRegexpPattern {
    text: *const u8,
    size: usize,
    ignore_case: bool,
    multiline: bool,
    dot_all: bool,
    unicode: bool,
    unicode_sets: bool,
}

/// What came of compiling. With no words and no error, the buffer was too short.
#[repr(C)]
pub struct GustRegexpCompiled {
    error: *const c_char,
    words: usize,
    groups: usize,
    slots: usize,
}

/// A compiled pattern, a text in CESU-8 to search with it, and room for the result.
#[repr(C)]
pub struct GustRegexpSearch {
    code: *const u32,
    words: usize,
    text: *const u8,
    size: usize,
    slots: *mut u32,
    slot_count: usize,
}

impl GustRegexpSearch {
    /// # Safety
    /// The code and the text have the sizes that are given, and are not null.
    unsafe fn code_and_text(&self) -> (&[u32], &[u8]) {
        // SAFETY: by the caller's duty.
        unsafe {
            (
                slice::from_raw_parts(self.code, self.words),
                slice::from_raw_parts(self.text, self.size),
            )
        }
    }
}

/// How a search ended.
#[repr(C)]
#[allow(missing_docs)]
pub enum GustRegexpOutcome {
    GustRegexpNotFound,
    GustRegexpFound,
    GustRegexpOutOfMemory,
}

/// A step through the names of groups. With both zero, there are no more.
#[repr(C)]
pub struct GustRegexpNamePart {
    /// The next character of a name.
    character: u32,
    /// The group whose name has just ended.
    group: u32,
}

struct Borrower<'a> {
    engine: &'a GustRegexpEngine,
    top_block: *mut c_void,
}

impl Unicode for Borrower<'_> {
    fn upper(&self, c: u32) -> u32 {
        (self.engine.upper)(c)
    }

    fn lower(&self, c: u32) -> u32 {
        (self.engine.lower)(c)
    }

    fn is_id_start(&self, c: u32) -> bool {
        (self.engine.is_id_start)(c)
    }

    fn is_id_continue(&self, c: u32) -> bool {
        (self.engine.is_id_continue)(c)
    }
}

impl Host for Borrower<'_> {
    fn keep(&mut self, chunk: &[u8; GUST_REGEXP_CHUNK]) -> bool {
        // SAFETY: the chunk has the size that the engine copies.
        let block = unsafe { (self.engine.keep)(self.top_block, chunk.as_ptr()) };
        if !block.is_null() {
            self.top_block = block;
        }
        !block.is_null()
    }

    fn give_back(&mut self, chunk: &mut [u8; GUST_REGEXP_CHUNK]) {
        // SAFETY: a match asks only for what was kept, so this is a block from `keep`.
        self.top_block = unsafe { (self.engine.give_back)(self.top_block, chunk.as_mut_ptr()) };
    }

    fn poll(&mut self) {
        (self.engine.poll)();
    }
}

/// Compiles a pattern into a buffer of `capacity` words.
///
/// # Safety
/// The pattern's text and the buffer have the sizes that are given, and are not null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn gust_regexp_compile(
    engine: &GustRegexpEngine,
    pattern: &GustRegexpPattern,
    buffer: *mut u32,
    capacity: usize,
) -> GustRegexpCompiled {
    let &GustRegexpPattern { text, size, ignore_case, multiline, dot_all, unicode, unicode_sets } =
        pattern;
    let flags = Flags { ignore_case, multiline, dot_all, unicode, unicode_sets };
    // SAFETY: by the caller's duty.
    let (text, buffer) =
        unsafe { (slice::from_raw_parts(text, size), slice::from_raw_parts_mut(buffer, capacity)) };
    let mut compiled = GustRegexpCompiled { error: ptr::null(), words: 0, groups: 0, slots: 0 };
    let borrower = Borrower { engine, top_block: ptr::null_mut() };
    match gust_regexp::compile(&borrower, text, flags, buffer) {
        Ok(sizes) => {
            (compiled.words, compiled.groups, compiled.slots) =
                (sizes.words, sizes.groups, sizes.slots);
        }
        Err(Error::BufferTooShort) => {}
        Err(error) => compiled.error = error.message().as_ptr(),
    }
    compiled
}

/// Searches from the byte at `from`, or with `sticky` tries only there.
///
/// # Safety
/// The three arrays of `search` have the sizes that it gives, and are not null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn gust_regexp_find(
    engine: &GustRegexpEngine,
    search: &GustRegexpSearch,
    from: usize,
    sticky: bool,
) -> GustRegexpOutcome {
    // SAFETY: by the caller's duty.
    let ((code, text), slots) = unsafe {
        (search.code_and_text(), slice::from_raw_parts_mut(search.slots, search.slot_count))
    };
    let mut borrower = Borrower { engine, top_block: ptr::null_mut() };
    match gust_regexp::find(&mut borrower, code, text, from, sticky, slots) {
        Outcome::NotFound => GustRegexpOutcome::GustRegexpNotFound,
        Outcome::Found => GustRegexpOutcome::GustRegexpFound,
        Outcome::OutOfMemory => GustRegexpOutcome::GustRegexpOutOfMemory,
    }
}

/// The position after the character at `at`.
///
/// # Safety
/// As for [`gust_regexp_find`].
#[unsafe(no_mangle)]
pub unsafe extern "C" fn gust_regexp_after_character(
    search: &GustRegexpSearch,
    at: usize,
) -> usize {
    // SAFETY: by the caller's duty.
    let (code, text) = unsafe { search.code_and_text() };
    gust_regexp::after_character(code, text, at)
}

/// The part of the names with this index, from 0 up.
///
/// # Safety
/// As for [`gust_regexp_find`].
#[unsafe(no_mangle)]
pub unsafe extern "C" fn gust_regexp_name_part(
    search: &GustRegexpSearch,
    index: usize,
) -> GustRegexpNamePart {
    // SAFETY: by the caller's duty.
    let (code, _) = unsafe { search.code_and_text() };
    let (character, group) = match gust_regexp::name_part(code, index) {
        NamePart::Char(c) => (c, 0),
        NamePart::Group(group) => (0, group),
        NamePart::End => (0, 0),
    };
    GustRegexpNamePart { character, group }
}
