//! Runs a compiled pattern, by backtracking.
//!
//! At a fork it first peeks down both ways, and leaves a choice on the trail only if the next
//! character allows both. So most loops take no memory, however often they go round.

use crate::characters::{self, LINE_END, WORD, canonical, is_ascii_in_class, other_case};
use crate::code::*;
use crate::text::{self, NONE};
use crate::trail::{CHUNK, Host, Trail};

/// Is in a slot of a group that captured nothing.
pub const UNSET: u32 = u32::MAX;

const STEPS_BETWEEN_POLLS: usize = 2048;
/// How many instructions a peek may look at. It recurses at most as deeply.
const PEEK_STEPS: u8 = 12;

/// How a search ended.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Outcome {
    /// There is no match.
    NotFound,
    /// The slots have the start and end of each group, the whole match first.
    Found,
    /// The host could not keep all that there was to remember.
    OutOfMemory,
}

/// Searches `text` from the position `from`, or with `sticky` tries only there. `code` and the number
/// of `slots` are from [`crate::compile`].
pub fn find(
    host: &mut impl Host,
    code: &[u32],
    text: &[u8],
    from: usize,
    sticky: bool,
    slots: &mut [u32],
) -> Outcome {
    let header = fetch(code, HEADER);
    let mut ring = [[0; CHUNK]; 2];
    let mut matcher = Matcher {
        backward: false,
        pairs: header as u8 != 0,
        peek_steps: 0,
        trail: Trail::new(host, &mut ring),
        code,
        text,
        slots,
        chosen_at: 0,
        noted: 0,
        steps: 0,
    };
    let found = matcher.search(operand(header) as usize, from, sticky);
    matcher.trail.clear();
    match found {
        true => Outcome::Found,
        false if matcher.trail.has_overflowed => Outcome::OutOfMemory,
        false => Outcome::NotFound,
    }
}

/// The position after the character at `at`, which is where a search goes on from an empty match.
pub fn after_character(code: &[u32], text: &[u8], at: usize) -> usize {
    text::read(text, at, false, fetch(code, HEADER) as u8 != 0).1
}

/// What a peek says of the rest of the pattern.
#[derive(Clone, Copy, PartialEq)]
enum Prospect {
    Fails,
    Open,
    Matches,
}

// In this order, Thumb's short instructions reach the bytes.
#[repr(C)]
struct Matcher<'a, H> {
    /// It is in a lookbehind.
    backward: bool,
    pairs: bool,
    peek_steps: u8,
    trail: Trail<'a, H>,
    code: &'a [u32],
    text: &'a [u8],
    slots: &'a mut [u32],
    /// The position of the last choice. The trail has only the bits in which a value differs from it.
    chosen_at: u32,
    /// A bit for each of the first slots whose value at the last choice is on the trail.
    noted: u32,
    /// Since the last poll.
    steps: usize,
}

impl<H: Host> Matcher<'_, H> {
    fn search(&mut self, start: usize, mut at: usize, sticky: bool) -> bool {
        let first_pc = self.after_saves(start);
        let first = self.fetch(first_pc);
        // A search that would begin inside a pair takes all of it.
        if self.pairs && self.read(at.wrapping_sub(3), false).0.wrapping_sub(0x10000) < 0x10_0000 {
            at -= 3;
        }
        loop {
            if first as u8 == CHAR && operand(first) < 0x80 && !sticky {
                while at < self.text.len() && self.text[at] != operand(first) as u8 {
                    at += 1;
                }
            }
            let may_match = if first as u8 <= FOLDED_SET {
                self.take(first_pc, at).is_some()
            } else {
                self.peek(first_pc, at) != Prospect::Fails
            };
            if may_match {
                self.spend_step();
                self.slots.fill(UNSET);
                self.set(0, at as u32);
                if self.attempt(start, at) {
                    return true;
                }
            }
            if sticky || first == word(START, 0) || self.trail.has_overflowed {
                return false;
            }
            let c;
            (c, at) = self.read(at, false);
            if c == NONE {
                return false;
            }
        }
    }

    fn after_saves(&self, mut pc: usize) -> usize {
        while self.fetch(pc) as u8 == SAVE {
            pc += 1;
        }
        pc
    }

    /// Whether the pattern matches at this one position.
    #[inline(never)]
    fn attempt(&mut self, mut pc: usize, mut at: usize) -> bool {
        loop {
            let instruction = self.fetch(pc);
            let value = operand(instruction);
            let mut next = pc + 1;
            let holds = match instruction as u8 {
                CHAR..=FOLDED_SET => {
                    next = after_single(pc, instruction);
                    self.take(pc, at).map(|after| at = after).is_some()
                }
                RUN => self.run(pc, at).map(|after| (next, at) = after).is_some(),
                FORK | LAZY_FORK => {
                    next = self.fork(pc, at);
                    true
                }
                JUMP => {
                    next = target(pc, instruction);
                    true
                }
                SAVE | ZERO => {
                    self.set(value as usize, if instruction as u8 == SAVE { at as u32 } else { 0 });
                    true
                }
                CLEAR => {
                    slots_of(value).for_each(|slot| self.set(slot, UNSET));
                    true
                }
                COUNT => {
                    next = self.count(pc, value as usize);
                    true
                }
                AGAIN => {
                    next = target(pc, instruction);
                    let slot = operand(self.fetch(next)) as usize;
                    self.slot(slot + 1) != at as u32 || self.slot(slot) <= self.fetch(next + 1)
                }
                START | END | BOUNDARY => self.asserts(instruction, at),
                REFERENCE => self.take_again(value, at).map(|after| at = after).is_some(),
                LOOK => {
                    // What is noted inside is dropped at its end, along with its choices.
                    slots_of(self.fetch(next)).for_each(|slot| self.note(slot));
                    self.choose(pc, at);
                    self.backward = value & BEHIND != 0;
                    next += 1;
                    true
                }
                LOOK_END => {
                    let Some(look) = self.unwind(true) else { return false };
                    at = look.1;
                    let value = operand(self.fetch(look.0));
                    self.backward = value & IN_BEHIND != 0;
                    value & NEGATED == 0
                }
                _ => {
                    self.set(1, at as u32);
                    return true;
                }
            };
            if holds {
                pc = next;
            } else if let Some(other_way) = self.backtrack() {
                (pc, at) = other_way;
            } else {
                return false;
            }
        }
    }

    /// The instruction and position with which to try the last choice's other way.
    fn backtrack(&mut self) -> Option<(usize, usize)> {
        loop {
            let (pc, at) = self.unwind(false)?;
            let instruction = self.fetch(pc);
            match instruction as u8 {
                FORK => return Some((target(pc, instruction), at)),
                LAZY_FORK => return Some((pc + 1, at)),
                LOOK => {
                    let value = operand(instruction);
                    self.backward = value & IN_BEHIND != 0;
                    if value & NEGATED != 0 {
                        return Some((pc + (value >> 3) as usize, at));
                    }
                }
                _ => {
                    let shortest = self.trail.pop() as usize ^ at;
                    let shorter = self.read(at, !self.backward).1;
                    if let Some(way) = self.end_run(pc, shortest, shorter) {
                        return Some(way);
                    }
                }
            }
        }
    }

    /// Returns to the last choice. With `to_look` it goes on to where the lookaround began, and
    /// leaves the slots as they are.
    fn unwind(&mut self, to_look: bool) -> Option<(usize, usize)> {
        self.noted = 0;
        while !self.trail.is_empty() && !self.trail.has_overflowed {
            let (entry, number) = (self.trail.pop() as usize, self.trail.pop());
            let index = entry >> 1;
            if entry & 1 != 0 {
                if !to_look && index < self.slots.len() {
                    self.slots[index] =
                        if number == 0 { UNSET } else { (number - 1) ^ self.chosen_at };
                }
                continue;
            }
            let at = self.chosen_at;
            self.chosen_at ^= number;
            let operation = self.fetch(index) as u8;
            if !to_look || operation == LOOK {
                return Some((index, at as usize));
            }
            if operation == RUN {
                self.trail.pop();
            }
        }
        None
    }

    /// Remembers that the instruction at `pc` has another way to go.
    fn choose(&mut self, pc: usize, at: usize) {
        self.trail.push(at as u32 ^ self.chosen_at);
        self.trail.push((pc as u32) << 1);
        (self.chosen_at, self.noted) = (at as u32, 0);
    }

    /// Makes sure that a return to the last choice restores this slot.
    fn note(&mut self, slot: usize) {
        let bit = if slot < 32 { 1 << slot } else { 0 };
        if self.noted & bit == 0 && !self.trail.is_empty() {
            self.noted |= bit;
            let value = self.slot(slot);
            self.trail.push(if value == UNSET { 0 } else { (value ^ self.chosen_at) + 1 });
            self.trail.push((slot as u32) << 1 | 1);
        }
    }

    fn set(&mut self, slot: usize, value: u32) {
        if self.slot(slot) != value {
            self.note(slot);
            if slot < self.slots.len() {
                self.slots[slot] = value;
            }
        }
    }

    #[inline(always)]
    fn slot(&self, slot: usize) -> u32 {
        if slot < self.slots.len() { self.slots[slot] } else { UNSET }
    }

    #[inline(always)]
    fn fetch(&self, pc: usize) -> u32 {
        fetch(self.code, pc)
    }

    fn read(&self, at: usize, backward: bool) -> (u32, usize) {
        let near = at.wrapping_sub(usize::from(backward));
        if near < self.text.len() && self.text[near] < 0x80 {
            return (self.text[near].into(), if backward { near } else { at + 1 });
        }
        text::read(self.text, at, backward, self.pairs)
    }

    #[inline(always)]
    fn spend_step(&mut self) {
        self.steps += 1;
        if self.steps >= STEPS_BETWEEN_POLLS {
            self.steps = 0;
            self.trail.host.poll();
        }
    }

    /// The way to go first at a fork.
    fn fork(&mut self, pc: usize, at: usize) -> usize {
        let instruction = self.fetch(pc);
        let (mut first, mut second) = (pc + 1, target(pc, instruction));
        let is_lazy = instruction as u8 == LAZY_FORK;
        if is_lazy {
            (first, second) = (second, first);
        }
        // One peek is enough if it fails, so begin with the one that is likelier to.
        let is_doubted = is_lazy || self.fetch(first) as u8 <= LETTER;
        if is_doubted && self.peek(first, at) == Prospect::Fails {
            return second;
        }
        let prospect = self.peek(second, at);
        if prospect == Prospect::Fails {
            return first;
        }
        if !is_doubted && self.peek(first, at) == Prospect::Fails {
            return second;
        }
        if prospect == Prospect::Matches {
            // No failure will get past this choice.
            self.trail.clear();
        }
        self.choose(pc, at);
        first
    }

    /// Where a counted loop goes next: out, into a round that it needs, or to its fork.
    fn count(&mut self, pc: usize, slot: usize) -> usize {
        self.spend_step();
        let (rounds, least, most) = (self.slot(slot), self.fetch(pc + 1), self.fetch(pc + 2));
        let fork = pc + 3;
        if rounds >= most && most != UNLIMITED {
            return target(fork, self.fetch(fork));
        }
        // A count that no longer matters is left alone, and so stays off the trail.
        if rounds <= least || most != UNLIMITED {
            self.set(slot, rounds + 1);
        }
        fork + usize::from(rounds < least)
    }

    /// The instruction and position after the longest run of one character.
    fn run(&mut self, pc: usize, mut at: usize) -> Option<(usize, usize)> {
        let (least, most) = (operand(self.fetch(pc)), self.fetch(pc + 1));
        let (mut taken, mut shortest) = (0, at);
        while taken < most
            && let Some(after) = self.take(pc + 2, at)
        {
            (taken, at) = (taken + 1, after);
            if taken == least {
                shortest = at;
            }
        }
        self.steps += taken as usize;
        if taken < least {
            return None;
        }
        // If the character that ended the run is the one that must follow, the run has no other.
        let next = after_single(pc + 2, self.fetch(pc + 2));
        let follower = self.fetch(self.after_saves(next));
        if taken < most && follower == word(CHAR, self.read(at, self.backward).0) {
            return Some((next, at));
        }
        self.end_run(pc, shortest, at)
    }

    /// Ends a run at `at`, or as little before as lets the pattern go on.
    fn end_run(&mut self, pc: usize, shortest: usize, mut at: usize) -> Option<(usize, usize)> {
        let next = after_single(pc + 2, self.fetch(pc + 2));
        while at != shortest {
            let prospect = self.peek(next, at);
            if prospect == Prospect::Open {
                self.trail.push((shortest ^ at) as u32);
                self.choose(pc, at);
            }
            if prospect != Prospect::Fails {
                break;
            }
            let c;
            (c, at) = self.read(at, !self.backward);
            if c == NONE {
                return None;
            }
        }
        Some((next, at))
    }

    /// Judges the pattern from `pc` on by the next character alone.
    fn peek(&mut self, pc: usize, at: usize) -> Prospect {
        self.spend_step();
        self.peek_steps = PEEK_STEPS;
        self.peek_further(pc, at)
    }

    fn peek_further(&mut self, mut pc: usize, at: usize) -> Prospect {
        // Past a count, the way that is followed here may not be open.
        let mut best = Prospect::Matches;
        while self.peek_steps != 0 {
            self.peek_steps -= 1;
            let instruction = self.fetch(pc);
            let mut next = pc + 1;
            match instruction as u8 {
                CHAR..=RUN => {
                    let is_run = instruction as u8 == RUN;
                    let single = if is_run { pc + 2 } else { pc };
                    if self.take(single, at).is_some() {
                        break;
                    }
                    if instruction != word(RUN, 0) {
                        return Prospect::Fails;
                    }
                    next = after_single(single, self.fetch(single));
                }
                FORK | LAZY_FORK => {
                    if self.peek_further(next, at) != Prospect::Fails {
                        break;
                    }
                    next = target(pc, instruction);
                }
                JUMP | AGAIN => next = target(pc, instruction),
                SAVE | ZERO | CLEAR => {}
                COUNT => (next, best) = (pc + 3, Prospect::Open),
                START | END | BOUNDARY if self.asserts(instruction, at) => {}
                START | END | BOUNDARY => return Prospect::Fails,
                MATCH => return best,
                _ => break,
            }
            pc = next;
        }
        Prospect::Open
    }

    /// The position after the next character, if the instruction at `pc` takes it.
    fn take(&self, pc: usize, at: usize) -> Option<usize> {
        // The commonest cases call nothing, so that this function need save no registers.
        if !self.backward && at < self.text.len() && self.text[at] < 0x80 {
            let (c, instruction) = (self.text[at], self.fetch(pc));
            let value = operand(instruction);
            let takes = match instruction as u8 {
                CHAR => u32::from(c) == value,
                CLASS => is_ascii_in_class(value, c),
                _ => return self.take_any(pc, at),
            };
            return if takes { Some(at + 1) } else { None };
        }
        self.take_any(pc, at)
    }

    #[inline(never)]
    fn take_any(&self, pc: usize, at: usize) -> Option<usize> {
        let (c, after) = self.read(at, self.backward);
        let instruction = self.fetch(pc);
        let takes = match instruction as u8 {
            CHAR => c == operand(instruction),
            LETTER => c | 0x20 == operand(instruction),
            _ if c == NONE => false,
            CLASS => self.is_in_class(operand(instruction), c),
            SET => self.is_in_set(pc, c, c),
            _ => {
                let form = self.canonical(c);
                self.is_in_set(pc, form, other_case(self.trail.host, form, self.pairs))
            }
        };
        if takes { Some(after) } else { None }
    }

    /// Whether the set at `pc` has a character, given in its two cases. Sets nest only a few deep.
    fn is_in_set(&self, pc: usize, c: u32, other: u32) -> bool {
        let end = target(pc, self.fetch(pc));
        let (mut next, mut is_negated) = (pc + 1, false);
        while next < end {
            let member = self.fetch(next);
            let value = operand(member);
            next += 1;
            let is_found = if member as u8 == RANGE {
                let width = self.fetch(next) - value;
                next += 1;
                c.wrapping_sub(value) <= width || other.wrapping_sub(value) <= width
            } else if member as u8 == CHAR {
                c == value
            } else if member as u8 == NOT {
                is_negated = true;
                false
            } else if member as u8 == CLASS {
                self.is_in_class(value, c)
            } else if member as u8 <= FOLDED_SET {
                let inner = next - 1;
                next = target(inner, member);
                self.is_in_set(inner, c, other)
            } else {
                // The member before an AND or an EXCEPT did not have it.
                break;
            };
            if is_found {
                let operation = self.fetch(next) as u8;
                if next == end || !matches!(operation, AND | EXCEPT) {
                    return !is_negated;
                }
                (next, is_negated) = (next + 1, is_negated ^ (operation == EXCEPT));
            }
        }
        is_negated
    }

    /// The position after another copy of what a group captured.
    fn take_again(&mut self, reference: u32, mut at: usize) -> Option<usize> {
        let slot = (reference >> 2) as usize * 2;
        let (start, end) = (self.slot(slot), self.slot(slot + 1));
        if start == UNSET || end == UNSET {
            return Some(at);
        }
        let mut original = if self.backward { end } else { start } as usize;
        let last = if self.backward { start } else { end } as usize;
        while original != last {
            self.spend_step();
            let (expected, c);
            (expected, original) = self.read(original, self.backward);
            (c, at) = self.read(at, self.backward);
            let is_same = c == expected
                || reference & FOLDED != 0 && self.canonical(c) == self.canonical(expected);
            if c == NONE || !is_same {
                return None;
            }
        }
        Some(at)
    }

    fn asserts(&self, instruction: u32, at: usize) -> bool {
        let value = operand(instruction);
        if instruction as u8 == BOUNDARY {
            let is_word = |backward| {
                let c = self.read(at, backward).0;
                self.is_in_class(WORD, if value & FOLDED != 0 { self.canonical(c) } else { c })
            };
            return (is_word(true) != is_word(false)) != (value & NEGATED != 0);
        }
        let c = self.read(at, instruction as u8 == START).0;
        c == NONE || value != 0 && self.is_in_class(LINE_END, c)
    }

    #[inline(always)]
    fn is_in_class(&self, class: u32, c: u32) -> bool {
        characters::is_in_class(self.trail.host, class, c)
    }

    #[inline(never)]
    fn canonical(&self, c: u32) -> u32 {
        canonical(self.trail.host, c, self.pairs)
    }
}
