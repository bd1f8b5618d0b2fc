//! Text that remembers where its parts were written.

use std::ops::Range;

use oxc_span::Span;

/// A byte of one of the sources.
#[derive(Clone, Copy, PartialEq)]
pub struct Origin {
    pub source: usize,
    pub offset: usize,
}

/// A replacement for part of a text.
#[derive(Clone)]
pub struct Edit {
    pub span: Span,
    pub text: String,
}

impl Edit {
    pub fn replace(span: Span, text: impl Into<String>) -> Self {
        Self { span, text: text.into() }
    }

    pub fn insert(offset: u32, text: impl Into<String>) -> Self {
        Self::replace(Span::empty(offset), text)
    }
}

#[derive(Default)]
pub struct Code {
    pub text: String,
    /// Ascending offsets into `text`. Each holds until the next; the bundler's own text has no origin.
    pub marks: Vec<(usize, Option<Origin>)>,
}

impl Code {
    /// A source as it stands, with a mark wherever a token may start.
    pub fn verbatim(source: usize, text: &str) -> Self {
        let mut in_word = false;
        let starts = text.char_indices().filter(|&(_, character)| {
            let was_in_word = std::mem::replace(&mut in_word, character.is_alphanumeric());
            !(was_in_word && in_word)
        });
        let marks = starts.map(|(offset, _)| (offset, Some(Origin { source, offset }))).collect();
        Self { text: text.into(), marks }
    }

    pub fn origin(&self, offset: usize) -> Option<Origin> {
        self.marks[..self.marks.partition_point(|mark| mark.0 <= offset)].last()?.1
    }

    /// Adds text of the bundler's own.
    pub fn push(&mut self, text: &str) {
        self.push_from(None, text);
    }

    pub fn push_from(&mut self, origin: Option<Origin>, text: &str) {
        if !text.is_empty() {
            self.marks.push((self.text.len(), origin));
            self.text.push_str(text);
        }
    }

    /// Adds `other`, with changes. Of two edits that start together, the earlier listed goes first.
    pub fn push_edited(&mut self, other: &Self, mut edits: Vec<Edit>) {
        edits.sort_by_key(|edit| (edit.span.start, !edit.span.is_empty()));
        let mut copied = 0;
        for Edit { span, text } in edits {
            self.push_part(other, copied..span.start as usize);
            self.push_from(other.origin(span.start as usize), &text);
            copied = span.end as usize;
        }
        self.push_part(other, copied..other.text.len());
    }

    fn push_part(&mut self, other: &Self, part: Range<usize>) {
        let start = self.text.len();
        self.push_from(other.origin(part.start), &other.text[part.clone()]);
        let later = &other.marks[other.marks.partition_point(|mark| mark.0 <= part.start)..];
        let inside = later.iter().take_while(|mark| mark.0 < part.end);
        self.marks.extend(inside.map(|&(offset, origin)| (start + offset - part.start, origin)));
    }
}

/// Converts between offsets and the positions of source maps, which count lines and UTF-16 units
/// from 0.
pub struct Lines {
    starts: Vec<usize>,
    /// After each character beyond ASCII: the offset, and the same in UTF-16 units.
    wide: Vec<(usize, usize)>,
}

impl Lines {
    /// With the line breaks that editors and the engines count.
    pub fn new(text: &str) -> Self {
        Self::broken_at(text, &['\n'])
    }

    pub fn broken_at(text: &str, breaks: &[char]) -> Self {
        let mut lines = Self { starts: vec![0], wide: vec![(0, 0)] };
        let mut units = 0;
        for (offset, character) in text.char_indices() {
            let end = offset + character.len_utf8();
            units += character.len_utf16();
            if !character.is_ascii() {
                lines.wide.push((end, units));
            }
            if breaks.contains(&character) {
                lines.starts.push(end);
            }
        }
        lines
    }

    fn units(&self, offset: usize) -> usize {
        let (bytes, units) = self.wide[self.wide.partition_point(|wide| wide.0 <= offset) - 1];
        units + offset - bytes
    }

    pub fn position(&self, offset: usize) -> (u32, u32) {
        let line = self.starts.partition_point(|&start| start <= offset) - 1;
        (line as u32, (self.units(offset) - self.units(self.starts[line])) as u32)
    }

    pub fn offset(&self, line: u32, column: u32) -> Option<usize> {
        let wanted = self.units(*self.starts.get(line as usize)?) + column as usize;
        let (bytes, units) = self.wide[self.wide.partition_point(|wide| wide.1 <= wanted) - 1];
        Some(bytes + wanted - units)
    }
}

/// A string as a literal that any engine reads.
pub fn quote(text: &str) -> String {
    let literal = serde_json::Value::from(text).to_string();
    literal.replace('\u{2028}', "\\u2028").replace('\u{2029}', "\\u2029")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_count_utf16_units_both_ways() {
        let text = "é\n😀é x\ny";
        let lines = Lines::new(text);
        assert_eq!(lines.position(text.find('x').unwrap()), (1, 4));
        for (offset, _) in text.char_indices() {
            let (line, column) = lines.position(offset);
            assert_eq!(lines.offset(line, column), Some(offset));
        }
    }

    #[test]
    fn edits_keep_origins() {
        let mut code = Code::default();
        code.push("glue ");
        let edits = vec![Edit::replace(Span::new(4, 7), "longer"), Edit::insert(4, "(")];
        code.push_edited(&Code::verbatim(0, "one two three"), edits);
        assert_eq!(code.text, "glue one (longer three");
        let origin = |word| code.origin(code.text.find(word).unwrap()).map(|origin| origin.offset);
        assert_eq!([origin("glue"), origin("longer"), origin("three")], [None, Some(4), Some(8)]);
    }
}
