//! A compiled pattern: a header, the names of its groups, and its instructions.
//!
//! Each word has an operation in its low byte and an operand above it. Distances count words from
//! the instruction that has them, so code can be moved. A slot holds a position or a count. Group
//! `n` has slots `2n` and `2n + 1`, and those of loops come after.

/// The header's low byte says whether surrogates pair up. Its operand is where instructions start.
pub const HEADER: usize = 0;

// These take one character. All but LETTER can also be the members of a set.

/// The character that is its operand.
pub const CHAR: u8 = 0;
/// An ASCII letter in either case. The operand is the small one.
pub const LETTER: u8 = 1;
/// A character of the class that is its operand.
pub const CLASS: u8 = 2;
/// A character among the members that follow. The operand is the distance to their end.
pub const SET: u8 = 3;
/// The same, whatever its case.
pub const FOLDED_SET: u8 = 4;

/// Takes the next instruction's character as often as it can. The operand is the least number of
/// times, and a word of its own before that instruction is the most.
pub const RUN: u8 = 5;
/// Goes on, and if that fails, goes the distance.
pub const FORK: u8 = 6;
/// Goes the distance, and if that fails, goes on.
pub const LAZY_FORK: u8 = 7;
/// The distance can be negative.
pub const JUMP: u8 = 8;
/// Stores the position in a slot.
pub const SAVE: u8 = 9;
/// Starts a loop's count, in a slot.
pub const ZERO: u8 = 10;
/// Unsets a [`span`] of slots.
pub const CLEAR: u8 = 11;
/// Counts a round in a slot. Two words have the least and most rounds; then comes the loop's fork.
pub const COUNT: u8 = 12;
/// Jumps back to a COUNT, unless a round that it did not need has matched nothing. The slot after
/// the count has the position at which the round began.
pub const AGAIN: u8 = 13;
/// `^`. The operand is not zero if it holds for each line.
pub const START: u8 = 14;
/// `$`, likewise.
pub const END: u8 = 15;
/// `\b`, with [`NEGATED`] and [`FOLDED`].
pub const BOUNDARY: u8 = 16;
/// What a group captured. The operand is `group << 2`, with [`FOLDED`].
pub const REFERENCE: u8 = 17;
/// Opens a lookaround. The operand is `distance << 3` past its end, with [`NEGATED`], [`BEHIND`]
/// and [`IN_BEHIND`]. A word of its own has the [`span`] of its groups.
pub const LOOK: u8 = 18;
pub const LOOK_END: u8 = 19;
pub const MATCH: u8 = 20;

// These are only members of a set.

/// The characters from the operand to the next word.
pub const RANGE: u8 = 21;
/// What was before must hold, and so must one of the members after.
pub const AND: u8 = 22;
/// What was before must hold, and none of the members after.
pub const EXCEPT: u8 = 23;
/// Comes first in a set that matches what its members do not.
pub const NOT: u8 = 24;

/// The CHARs before it are the name of the group that is its operand.
pub const NAME: u8 = 25;

pub const NEGATED: u32 = 1;
pub const FOLDED: u32 = 2;
pub const BEHIND: u32 = 2;
pub const IN_BEHIND: u32 = 4;

/// The largest operand. No text is as long, so as a number of rounds it is no limit.
pub const UNLIMITED: u32 = (1 << 24) - 1;

#[inline(always)]
pub const fn word(operation: u8, operand: u32) -> u32 {
    operand << 8 | operation as u32
}

#[inline(always)]
pub const fn operand(word: u32) -> u32 {
    word >> 8
}

/// Where the distance in the instruction `word`, which is at `at`, leads.
#[inline(always)]
pub const fn target(at: usize, word: u32) -> usize {
    at.wrapping_add_signed((word as i32 >> 8) as isize)
}

/// Where the instruction `word`, which takes one character and is at `at`, ends.
#[inline(always)]
pub const fn after_single(at: usize, word: u32) -> usize {
    if word as u8 >= SET { target(at, word) } else { at + 1 }
}

/// The slots of the groups `first..end`, as one operand.
#[inline(always)]
pub const fn span(first: u32, end: u32) -> u32 {
    first << 13 | end << 1
}

#[inline(always)]
pub const fn slots_of(span: u32) -> core::ops::Range<usize> {
    (span >> 12) as usize..(span & 0xfff) as usize
}

#[inline(always)]
pub fn fetch(code: &[u32], at: usize) -> u32 {
    if at < code.len() { code[at] } else { word(MATCH, 0) }
}

/// A step through the names of a pattern's groups, which come in the order of the groups.
#[derive(Debug, PartialEq)]
pub enum NamePart {
    /// The next character of a name.
    Char(u32),
    /// That was the name of the group with this number.
    Group(u32),
    /// There are no more.
    End,
}

/// The part with this index. Count up from 0 until [`NamePart::End`].
pub fn name_part(code: &[u32], index: usize) -> NamePart {
    let at = HEADER + 1 + index;
    let part = fetch(code, at);
    if at >= operand(fetch(code, HEADER)) as usize {
        NamePart::End
    } else if part as u8 == CHAR {
        NamePart::Char(operand(part))
    } else {
        NamePart::Group(operand(part))
    }
}
