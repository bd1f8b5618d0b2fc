//! Compiles a pattern, with the syntax of ES2025 and its Annex B.
//!
//! Code grows from the start of the buffer, and the groups that are open from its end, so nesting
//! takes no stack. The first error is kept and skips the rest of the pattern, which ends every loop.

mod escapes;
mod names;
mod sets;

use crate::characters::{ANY, LINE_END, Unicode, is_ascii_letter};
use crate::code::*;
use crate::error::Error;
use crate::text;

const MOST_WORDS: usize = 1 << 16;
const MOST_GROUPS: u32 = 2000;
const DEEPEST: usize = 256;
/// Each term of a lookbehind moves all those before it, so its cost is the square of its length.
const MOST_WORDS_BEHIND: usize = 2000;

/// The flags that change what a pattern means.
#[derive(Clone, Copy, Debug, Default)]
pub struct Flags {
    /// `i`
    pub ignore_case: bool,
    /// `m`
    pub multiline: bool,
    /// `s`
    pub dot_all: bool,
    /// `u`
    pub unicode: bool,
    /// `v`
    pub unicode_sets: bool,
}

/// What a compiled pattern needs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sizes {
    /// How much of the buffer is its code.
    pub words: usize,
    /// How many groups capture, counting the whole match as one.
    pub groups: usize,
    /// How many slots [`crate::find`] needs.
    pub slots: usize,
}

/// Compiles `pattern` into the start of `buffer`.
pub fn compile(
    unicode: &impl Unicode,
    pattern: &[u8],
    flags: Flags,
    buffer: &mut [u32],
) -> Result<Sizes, Error> {
    let mode = (u32::from(flags.ignore_case) * IGNORE_CASE)
        | (u32::from(flags.multiline) * MULTILINE)
        | (u32::from(flags.dot_all) * DOT_ALL);
    let mut compiler = Compiler {
        error: None,
        strict: flags.unicode || flags.unicode_sets,
        nested_sets: flags.unicode_sets,
        unicode,
        pattern,
        at: 0,
        length: 0,
        outer: buffer.len(),
        buffer,
        group: [0, 0, 1, 1, mode],
        names_end: 0,
        groups: 1,
        next_group: 1,
        slots: 0,
    };
    compiler.emit(0);
    compiler.find_groups();
    compiler.disjunction();
    match compiler.error {
        Some(error) => Err(error),
        None => Ok(Sizes {
            words: compiler.length,
            groups: compiler.groups as usize,
            slots: compiler.slots as usize,
        }),
    }
}

/// An open group, or the pattern itself. It is an array so that the buffer can hold it.
type Group = [u32; 5];
/// Where its code begins.
const BEGINNING: usize = 0;
/// Where the code of its current alternative begins.
const ALTERNATIVE: usize = 1;
/// The number of the first group that captures, itself included.
const FIRST_GROUP: usize = 2;
/// The same, in its current alternative.
const ALTERNATIVES_FIRST_GROUP: usize = 3;
/// The bits below. A lookaround also has NEGATED.
const MODE: usize = 4;

const IGNORE_CASE: u32 = 1 << 1;
const MULTILINE: u32 = 1 << 2;
const DOT_ALL: u32 = 1 << 3;
const BACKWARD: u32 = 1 << 4;
const INHERITED: u32 = IGNORE_CASE | MULTILINE | DOT_ALL | BACKWARD;
const CAPTURES: u32 = 1 << 5;
const LOOKS: u32 = 1 << 6;
/// The current alternative takes at least one character.
const ADVANCES: u32 = 1 << 7;
/// An earlier alternative may take none.
const MAY_STAY: u32 = 1 << 8;

/// What a quantifier needs to know of the term before it.
#[derive(Clone, Copy, PartialEq)]
enum Term {
    Advances,
    MayStay,
    Unrepeatable,
}

// In this order, Thumb's short instructions reach the bytes.
#[repr(C)]
struct Compiler<'a, U> {
    error: Option<Error>,
    /// The flag `u` or `v`: surrogates pair up, and Annex B does not apply.
    strict: bool,
    nested_sets: bool,
    unicode: &'a U,
    pattern: &'a [u8],
    at: usize,
    buffer: &'a mut [u32],
    /// Of the code so far.
    length: usize,
    /// Where in the buffer the groups around the current one are, innermost first.
    outer: usize,
    group: Group,
    names_end: usize,
    /// In the whole pattern.
    groups: u32,
    next_group: u32,
    slots: u32,
}

impl<U: Unicode> Compiler<'_, U> {
    fn disjunction(&mut self) {
        self.group[BEGINNING] = self.length as u32;
        self.group[ALTERNATIVE] = self.length as u32;
        while self.at < self.pattern.len() {
            let (mut start, mut first_group) = (self.length, self.next_group);
            let term = if self.eat(b'|') {
                self.next_alternative();
                continue;
            } else if self.eat(b'(') {
                self.open_group();
                continue;
            } else if self.eat(b')') {
                (start, first_group) = (self.group[BEGINNING] as usize, self.group[FIRST_GROUP]);
                self.close_group()
            } else {
                self.term()
            };
            let mut advances = term == Term::Advances;
            if term != Term::Unrepeatable
                && let Some((least, most)) = self.bounds()
            {
                self.repeat(start, first_group, advances, least, most);
                advances &= least != 0;
            }
            if advances {
                self.group[MODE] |= ADVANCES;
            }
            if self.has(BACKWARD) {
                let alternative = self.group[ALTERNATIVE] as usize;
                if self.length - alternative > MOST_WORDS_BEHIND {
                    self.fail(Error::TooLarge);
                }
                self.move_back(start, alternative);
            }
        }
        if self.outer != self.buffer.len() {
            self.fail(Error::Unmatched);
        }
        self.join_alternatives();
        self.emit(word(MATCH, 0));
    }

    fn term(&mut self) -> Term {
        if self.bounds().is_some() {
            self.fail(Error::NothingToRepeat);
        }
        let c = self.next();
        match ascii(c) {
            edge @ (b'^' | b'$') => {
                let operation = if edge == b'^' { START } else { END };
                self.emit(word(operation, self.group[MODE] & MULTILINE));
                return Term::Unrepeatable;
            }
            b'.' => {
                self.emit(word(CLASS, if self.has(DOT_ALL) { ANY } else { LINE_END | NEGATED }))
            }
            b'[' => self.set(0),
            b'\\' => return self.escaped_term(),
            b'{' | b'}' | b']' if self.strict => self.fail(Error::Unmatched),
            _ => self.literal(c),
        }
        Term::Advances
    }

    fn literal(&mut self, c: u32) {
        let is_letter = is_ascii_letter(c);
        if !self.has(IGNORE_CASE) || c < 0x80 && !is_letter {
            self.emit(word(CHAR, c));
        } else if is_letter && !(self.strict && matches!(c as u8 | 0x20, b'k' | b's')) {
            self.emit(word(LETTER, c | 0x20));
        } else {
            self.emit(word(FOLDED_SET, 2));
            self.member(c);
        }
    }

    fn next_alternative(&mut self) {
        let (start, end) = (self.group[ALTERNATIVE] as usize, self.length);
        self.insert(start, word(FORK, (end - start) as u32 + 2));
        self.emit(word(JUMP, 0));
        self.group[ALTERNATIVE] = self.length as u32;
        self.group[ALTERNATIVES_FIRST_GROUP] = self.next_group;
        self.group[MODE] ^=
            if self.has(ADVANCES) { ADVANCES } else { !self.group[MODE] & MAY_STAY };
    }

    /// Points the jump that ends each alternative at the end of the last.
    fn join_alternatives(&mut self) {
        let mut fork = self.group[BEGINNING] as usize;
        while self.error.is_none() && fork < self.group[ALTERNATIVE] as usize {
            fork = target(fork, self.fetch(fork));
            self.put(fork - 1, word(JUMP, (self.length + 1 - fork) as u32));
        }
    }

    fn open_group(&mut self) {
        let mut mode = self.group[MODE] & INHERITED;
        let first_group = self.next_group;
        if !self.eat(b'?') {
            mode |= CAPTURES;
        } else {
            let is_behind = self.eat(b'<');
            let is_negated = self.eat(b'!');
            if is_negated || self.eat(b'=') {
                mode &= !BACKWARD;
                mode |= LOOKS | (u32::from(is_behind) * BACKWARD) | u32::from(is_negated);
            } else if is_behind {
                self.check_group_name();
                mode |= CAPTURES;
            } else {
                mode = self.modifiers(mode);
            }
        }
        self.next_group += u32::from(mode & CAPTURES != 0);

        let size = self.group.len();
        if self.buffer.len() - self.outer >= DEEPEST * size {
            self.fail(Error::TooLarge);
        } else if self.outer - self.length < size {
            self.fail(Error::BufferTooShort);
        } else {
            self.outer -= size;
            for index in 0..size {
                self.put(self.outer + index, self.group[index]);
            }
        }
        let start = self.length as u32;
        self.group = [start, start, first_group, first_group, mode];
    }

    /// Reads the rest of `(?ims-ims:`, of which `(?:` is the shortest.
    fn modifiers(&mut self, mut mode: u32) -> u32 {
        let (mut seen, mut removes) = (0, false);
        loop {
            let flag = match ascii(self.next()) {
                b'i' => IGNORE_CASE,
                b'm' => MULTILINE,
                b's' => DOT_ALL,
                b'-' if !removes => {
                    removes = true;
                    continue;
                }
                b':' if !removes || seen != 0 => return mode,
                _ => 0,
            };
            if flag & !seen == 0 {
                self.fail(Error::Group);
                return mode;
            }
            seen |= flag;
            mode = if removes { mode & !flag } else { mode | flag };
        }
    }

    fn close_group(&mut self) -> Term {
        if self.outer == self.buffer.len() {
            self.fail(Error::Unmatched);
            return Term::Unrepeatable;
        }
        self.join_alternatives();
        let [start, _, first_group, _, mode] = self.group;
        let (start, is_backward) = (start as usize, mode & BACKWARD != 0);
        for index in 0..self.group.len() {
            self.group[index] = self.fetch(self.outer);
            self.outer += 1;
        }
        if mode & LOOKS != 0 {
            self.emit(word(LOOK_END, 0));
            self.insert(start, span(first_group, self.next_group));
            let value = ((self.length + 1 - start) as u32) << 3
                | mode & NEGATED
                | (u32::from(is_backward) * BEHIND)
                | (u32::from(self.has(BACKWARD)) * IN_BEHIND);
            self.insert(start, word(LOOK, value));
            return if is_backward || self.strict { Term::Unrepeatable } else { Term::MayStay };
        }
        if mode & CAPTURES != 0 {
            let slot = first_group * 2 + u32::from(is_backward);
            self.insert(start, word(SAVE, slot));
            self.emit(word(SAVE, slot ^ 1));
        }
        if mode & (ADVANCES | MAY_STAY) == ADVANCES { Term::Advances } else { Term::MayStay }
    }

    /// Reads a quantifier, if there is one, but not the `?` that makes it lazy.
    fn bounds(&mut self) -> Option<(u32, u32)> {
        let start = self.at;
        self.at += 1;
        match text::byte(self.pattern, start) {
            b'*' => return Some((0, UNLIMITED)),
            b'+' => return Some((1, UNLIMITED)),
            b'?' => return Some((0, 1)),
            b'{' if self.peek().is_ascii_digit() => {
                let least = self.decimal();
                let mut most = least;
                if self.eat(b',') {
                    most = if self.peek().is_ascii_digit() { self.decimal() } else { u32::MAX };
                }
                if self.eat(b'}') {
                    if least > most {
                        self.fail(Error::Quantifier);
                    }
                    return Some((least.min(UNLIMITED), most.min(UNLIMITED)));
                }
            }
            _ => {}
        }
        self.at = start;
        None
    }

    /// Makes a loop of the code from `start` on, whose groups are those from `first_group` on.
    fn repeat(&mut self, start: usize, first_group: u32, advances: bool, least: u32, most: u32) {
        let is_lazy = self.eat(b'?');
        let (first, end) = (self.fetch(start), self.length);
        if !is_lazy && start < end && first as u8 <= FOLDED_SET && after_single(start, first) == end
        {
            self.emit(word(RUN, least));
            self.emit(most);
            return self.move_back(end, start);
        }
        let slot = self.slots;
        let is_counted = !advances || least != 0 || most != 1 && most != UNLIMITED;
        if first_group != self.next_group && most > 1 {
            self.insert(start, word(CLEAR, span(first_group, self.next_group)));
        }
        if !advances {
            self.insert(start, word(SAVE, slot + 1));
        }
        if is_counted || most != 1 {
            let distance = (self.length - start) as u32 + if is_counted { 4 } else { 1 };
            self.emit(word(if advances { JUMP } else { AGAIN }, distance.wrapping_neg()));
        }
        let fork = if is_lazy { LAZY_FORK } else { FORK };
        self.insert(start, word(fork, (self.length + 1 - start) as u32));
        if is_counted {
            self.slots += 2 - u32::from(advances);
            self.insert(start, most);
            self.insert(start, least);
            self.insert(start, word(COUNT, slot));
            self.insert(start, word(ZERO, slot));
        }
    }

    #[inline(always)]
    fn has(&self, mode: u32) -> bool {
        self.group[MODE] & mode != 0
    }

    #[inline(never)]
    fn fail(&mut self, error: Error) {
        self.error.get_or_insert(error);
        self.pattern = &[];
    }

    /// The next byte, or zero.
    #[inline(never)]
    fn peek(&self) -> u8 {
        text::byte(self.pattern, self.at)
    }

    #[inline(never)]
    fn eat(&mut self, expected: u8) -> bool {
        let is_next = self.peek() == expected;
        self.at += usize::from(is_next);
        is_next
    }

    /// The next character, or [`text::NONE`].
    #[inline(never)]
    fn next(&mut self) -> u32 {
        let c;
        (c, self.at) = text::read(self.pattern, self.at, false, self.strict);
        c
    }

    fn decimal(&mut self) -> u32 {
        let mut number = 0u32;
        while self.peek().is_ascii_digit() {
            number = number.saturating_mul(10).saturating_add(self.next() & 0xf);
        }
        number
    }

    #[inline(never)]
    fn fetch(&self, at: usize) -> u32 {
        fetch(self.buffer, at)
    }

    #[inline(never)]
    fn put(&mut self, at: usize, word: u32) {
        if let Some(place) = self.buffer.get_mut(at) {
            *place = word;
        }
    }

    #[inline(never)]
    fn emit(&mut self, word: u32) {
        if self.length == MOST_WORDS {
            self.fail(Error::TooLarge);
        } else if self.length == self.outer {
            self.fail(Error::BufferTooShort);
        } else {
            self.put(self.length, word);
            self.length += 1;
        }
    }

    #[inline(never)]
    fn insert(&mut self, at: usize, word: u32) {
        let end = self.length;
        self.emit(word);
        self.move_back(end, at);
    }

    /// Moves the code from `from` on to `to`, in front of what is there.
    #[inline(never)]
    fn move_back(&mut self, from: usize, to: usize) {
        self.reverse(to, from);
        self.reverse(from, self.length);
        self.reverse(to, self.length);
    }

    #[inline(never)]
    fn reverse(&mut self, mut start: usize, mut end: usize) {
        while start + 1 < end && end <= self.buffer.len() {
            end -= 1;
            let last = self.fetch(end);
            self.put(end, self.fetch(start));
            self.put(start, last);
            start += 1;
        }
    }
}

/// A byte to match `c` against ASCII with.
#[inline(always)]
fn ascii(c: u32) -> u8 {
    c.min(0xff) as u8
}

#[inline(never)]
fn is_one_of(characters: &[u8], c: u32) -> bool {
    characters.iter().any(|&other| u32::from(other) == c)
}
