//! The numbers and names of groups.

use super::{ALTERNATIVES_FIRST_GROUP, CAPTURES, Compiler, FIRST_GROUP, MODE, MOST_GROUPS, ascii};
use crate::characters::{ID_CONTINUE, ID_START, Unicode, is_in_class};
use crate::code::*;
use crate::error::Error;
use crate::text::NONE;

impl<U: Unicode> Compiler<'_, U> {
    /// Counts the groups and emits their names, since a reference can come before its group.
    pub(super) fn find_groups(&mut self) {
        let mut open_sets = 0u32;
        while self.at < self.pattern.len() {
            let byte = self.peek();
            self.at += 1;
            match byte {
                b'\\' => self.at += 1,
                b'[' if open_sets == 0 || self.nested_sets => open_sets += 1,
                b']' => open_sets = open_sets.saturating_sub(1),
                b'(' if open_sets == 0 => {
                    if self.eat(b'?') {
                        if !self.eat(b'<') || self.eat(b'=') || self.eat(b'!') {
                            continue;
                        }
                        self.name(self.groups);
                    }
                    self.groups += 1;
                    if self.groups > MOST_GROUPS {
                        self.fail(Error::TooLarge);
                    }
                }
                _ => {}
            }
        }
        (self.at, self.names_end, self.slots) = (0, self.length, self.groups * 2);
        self.put(HEADER, word(self.strict.into(), self.length as u32));
    }

    /// Whether `\k` is more than a `k`.
    #[inline(always)]
    pub(super) fn refers_by_name(&self) -> bool {
        self.strict || self.names_end > HEADER + 1
    }

    /// Reads a name and its `>`, and emits it as that of `group`.
    fn name(&mut self, group: u32) {
        let was_strict = core::mem::replace(&mut self.strict, true);
        let mut class = ID_START;
        loop {
            let mut c = self.next();
            if c == u32::from(b'\\') && self.eat(b'u') {
                c = self.unicode_escape();
            }
            let is_allowed = matches!(ascii(c), b'$' | b'_')
                || class == ID_CONTINUE && c | 1 == 0x200d
                || c != NONE && is_in_class(self.unicode, class, c);
            if !is_allowed {
                self.fail(Error::Name);
                break;
            }
            self.emit(word(CHAR, c));
            class = ID_CONTINUE;
            if self.eat(b'>') {
                break;
            }
        }
        self.emit(word(NAME, group));
        self.strict = was_strict;
    }

    /// Reads the name of the group that is being opened.
    pub(super) fn check_group_name(&mut self) {
        self.each_namesake(false);
    }

    /// Compiles what follows `\k`.
    pub(super) fn named_reference(&mut self) {
        let start = self.length;
        if self.eat(b'<') {
            self.each_namesake(true);
        }
        if self.length == start {
            self.fail(Error::Reference);
        }
    }

    /// Reads a name, and refers to every group that has it, or checks each against the next group.
    /// At most one of them can have captured, and a reference to the others matches nothing.
    fn each_namesake(&mut self, refers: bool) {
        let name = self.length;
        self.name(0);
        let name_end = self.length;
        let (mut next, mut is_same) = (name, true);
        for at in HEADER + 1..self.names_end {
            let (part, expected) = (self.fetch(at), self.fetch(next));
            if part as u8 == CHAR {
                is_same &= part == expected;
                next += 1;
                continue;
            }
            if is_same && expected as u8 == NAME {
                let group = operand(part);
                if refers {
                    self.reference(group);
                } else if group < self.next_group && !self.is_in_earlier_alternative(group) {
                    self.fail(Error::DuplicateName);
                }
            }
            (next, is_same) = (name, true);
        }
        self.move_back(name_end, name);
        self.length -= name_end - name;
    }

    fn is_in_earlier_alternative(&self, group: u32) -> bool {
        let mut open = self.group.as_slice();
        let mut outer = self.outer;
        // The innermost open group that holds it decides, unless it is that group.
        while open.len() > MODE {
            if group >= open[FIRST_GROUP] {
                let is_itself = group == open[FIRST_GROUP] && open[MODE] & CAPTURES != 0;
                return !is_itself && group < open[ALTERNATIVES_FIRST_GROUP];
            }
            open = self.buffer.get(outer..).unwrap_or_default();
            outer += self.group.len();
        }
        false
    }
}
