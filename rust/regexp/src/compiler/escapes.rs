//! What follows a backslash.

use super::{Compiler, IGNORE_CASE, Term, ascii, is_one_of};
use crate::characters::{DIGIT, PROPERTIES, SPACE, Unicode, WORD, is_ascii_letter, is_digit};
use crate::code::*;
use crate::error::Error;
use crate::text::{self, NONE};

impl<U: Unicode> Compiler<'_, U> {
    /// Compiles an escape outside a set.
    pub(super) fn escaped_term(&mut self) -> Term {
        let (start, letter) = (self.at, self.peek());
        if letter | 0x20 == b'b' {
            self.at += 1;
            self.emit(word(BOUNDARY, self.folded() | u32::from(letter == b'B')));
            return Term::Unrepeatable;
        }
        if self.refers_by_name() && self.eat(b'k') {
            self.named_reference();
            return Term::MayStay;
        }
        if matches!(letter, b'1'..=b'9') {
            let group = self.decimal();
            if group < self.groups {
                self.reference(group);
                return Term::MayStay;
            }
            self.at = start;
        }
        let code = self.length;
        match self.escape(false) {
            // Only a set looks at other cases.
            NONE if self.strict && self.has(IGNORE_CASE) => self.insert(code, word(FOLDED_SET, 2)),
            NONE => {}
            c => self.literal(c),
        }
        Term::Advances
    }

    pub(super) fn reference(&mut self, group: u32) {
        self.emit(word(REFERENCE, group << 2 | self.folded()));
    }

    #[inline(always)]
    fn folded(&self) -> u32 {
        if self.has(IGNORE_CASE) { FOLDED } else { 0 }
    }

    /// Returns the character that an escape stands for, or emits its class and returns [`NONE`].
    pub(super) fn escape(&mut self, in_set: bool) -> u32 {
        let c = self.next();
        let (after, next) = (self.at, u32::from(self.peek()));
        let class = match ascii(c) | 0x20 {
            b'd' => DIGIT,
            b'w' => WORD,
            b's' => SPACE,
            b'p' if self.strict => self.property(),
            _ => NONE,
        };
        if class != NONE {
            self.emit(word(CLASS, class | u32::from(c & 0x20 == 0)));
            return NONE;
        }
        let mut value = match ascii(c) {
            b'b' => 0x08,
            b't' => 0x09,
            b'n' => 0x0a,
            b'v' => 0x0b,
            b'f' => 0x0c,
            b'r' => 0x0d,
            b'c' if is_ascii_letter(next)
                || in_set && !self.strict && (is_digit(next) || next == u32::from(b'_')) =>
            {
                self.next() % 32
            }
            b'c' if !self.strict => {
                self.at -= 1;
                b'\\'.into()
            }
            b'0'..=b'7' if !self.strict || c == u32::from(b'0') && !is_digit(next) => {
                let mut octal = c & 7;
                while self.at < after + 2 && octal < 32 && matches!(self.peek(), b'0'..=b'7') {
                    octal = octal * 8 + (self.next() & 7);
                }
                octal
            }
            b'x' => self.hexadecimal(2),
            b'u' => self.unicode_escape(),
            _ => NONE,
        };
        if value == NONE {
            (value, self.at) = (c, after);
            if !self.may_be_escaped(c, in_set) {
                self.fail(Error::Escape);
            }
        }
        value
    }

    /// Whether a backslash before `c` can mean just `c`.
    fn may_be_escaped(&self, c: u32, in_set: bool) -> bool {
        if !self.strict {
            return c != NONE && !(c == u32::from(b'k') && self.refers_by_name());
        }
        is_one_of(b"^$\\.*+?()[]{}|/", c)
            || in_set && (c == u32::from(b'-') || self.nested_sets && is_one_of(PUNCTUATION, c))
    }

    /// Reads what follows `\u`. It is [`NONE`] if that is no character.
    pub(super) fn unicode_escape(&mut self) -> u32 {
        if self.strict && self.eat(b'{') {
            let mut value = self.hexadecimal(1);
            while value <= 0x10ffff && !self.eat(b'}') {
                value = value << 4 | self.hexadecimal(1);
            }
            return if value <= 0x10ffff { value } else { NONE };
        }
        let high = self.hexadecimal(4);
        let after = self.at;
        if self.strict
            && self.eat(b'\\')
            && self.eat(b'u')
            && let Some(both) = text::pair(high, self.hexadecimal(4))
        {
            return both;
        }
        self.at = after;
        high
    }

    /// The value of so many digits, or [`NONE`].
    fn hexadecimal(&mut self, digits: u32) -> u32 {
        let mut value = 0;
        for _ in 0..digits {
            let c = self.next();
            let letter = (c | 0x20).wrapping_sub(b'a'.into());
            value = value << 4
                | match c {
                    _ if is_digit(c) => c & 0xf,
                    _ if letter < 6 => letter + 10,
                    _ => return NONE,
                };
        }
        value
    }

    /// Reads what follows `\p`, and returns its class.
    fn property(&mut self) -> u32 {
        if !self.eat(b'{') {
            self.fail(Error::Escape);
        }
        let (start, mut is_same) = (self.at, true);
        for &byte in PROPERTIES {
            if byte > b' ' {
                is_same = is_same && self.eat(byte);
            } else if is_same && self.eat(b'}') {
                return byte.into();
            } else {
                (self.at, is_same) = (start, true);
            }
        }
        self.fail(Error::LacksProperty);
        NONE
    }
}

/// With the flag `v`, a set may have these escaped, and may not have two of one in a row.
pub(super) const PUNCTUATION: &[u8] = b"&!#$%*+,.:;<=>?@^`~";
