//! What is in square brackets.

use super::escapes::PUNCTUATION;
use super::{Compiler, IGNORE_CASE, ascii, is_one_of};
use crate::characters::{Unicode, canonical, third_cases};
use crate::code::*;
use crate::error::Error;
use crate::text::{self, NONE};

/// Sets in sets are compiled and matched by recursion.
const DEEPEST: u32 = 8;

impl<U: Unicode> Compiler<'_, U> {
    /// Compiles a set, after its `[`.
    pub(super) fn set(&mut self, depth: u32) {
        let start = self.length;
        if self.eat(b'^') {
            self.emit(word(NOT, 0));
        }
        let mut is_first = true;
        while self.error.is_none() && !self.eat(b']') {
            let first = self.operand(depth);
            let (sign, next) = (self.peek(), text::byte(self.pattern, self.at + 1));
            if self.nested_sets && is_first && sign == next && matches!(sign, b'&' | b'-') {
                self.member(first);
                self.operations(sign, depth);
                break;
            }
            is_first = false;
            if (next == b']' && !self.nested_sets) || !self.eat(b'-') {
                self.member(first);
                continue;
            }
            let last = self.operand(depth);
            if first <= last && last != NONE {
                self.range(first, last);
            } else if self.strict || first != NONE && last != NONE {
                self.fail(Error::Set);
            } else {
                // Beside a class, as in [\w-.], the hyphen is only a hyphen.
                self.member(first);
                self.member(b'-'.into());
                self.member(last);
            }
        }
        let operation = if self.has(IGNORE_CASE) { FOLDED_SET } else { SET };
        self.insert(start, word(operation, (self.length + 1 - start) as u32));
    }

    /// Compiles the rest of `[a&&b&&c]` or `[a--b--c]`.
    fn operations(&mut self, sign: u8, depth: u32) {
        if sign == b'-' {
            self.emit(word(EXCEPT, 0));
        }
        while self.error.is_none() && !self.eat(b']') {
            if !self.eat(sign) || !self.eat(sign) || self.peek() == sign {
                self.fail(Error::Set);
            }
            if sign == b'&' {
                self.emit(word(AND, 0));
            }
            let c = self.operand(depth);
            self.member(c);
        }
    }

    /// Returns the next character, or emits a class or an inner set and returns [`NONE`].
    fn operand(&mut self, depth: u32) -> u32 {
        let c = self.next();
        let next = self.peek();
        let error = match ascii(c) {
            _ if c == NONE => Error::Unmatched,
            b'\\' if self.nested_sets && next == b'q' => Error::LacksStrings,
            b'\\' => return self.escape(true),
            _ if !self.nested_sets => return c,
            b'[' if depth == DEEPEST => Error::TooLarge,
            b'[' => {
                self.set(depth + 1);
                return NONE;
            }
            _ if is_one_of(b"()]{}/-|", c) => Error::Set,
            _ if c == u32::from(next) && is_one_of(PUNCTUATION, c) => Error::Set,
            _ => return c,
        };
        self.fail(error);
        NONE
    }

    pub(super) fn member(&mut self, c: u32) {
        if c != NONE {
            self.emit(word(CHAR, self.form_of(c)));
        }
    }

    fn range(&mut self, first: u32, last: u32) {
        self.emit(word(RANGE, first));
        self.emit(last);
        // The matcher tries only two cases of a character.
        third_cases(first, last, |c| {
            let form = self.form_of(c);
            if form < first || form > last {
                self.emit(word(CHAR, form));
            }
        });
    }

    #[inline(never)]
    fn form_of(&self, c: u32) -> u32 {
        if self.has(IGNORE_CASE) { canonical(self.unicode, c, self.strict) } else { c }
    }
}
