//! Evaluates what is typed at a REPL, in the running script's context and in a turn of its own.

use gust_engine::{Form, Grow, Result, Value, ValueExt};
use gust_hal::Stream;

use crate::{Host, console, event_loop, report, source};

/// What errors call the input.
const NAME: &str = "repl";

/// What became of an input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    /// Its value has been printed.
    Done,
    /// Its error has been printed.
    Failed,
    /// Nothing was run, as more lines must follow.
    Incomplete,
}

/// Runs `text` as a global script, and prints its value or its error.
pub fn evaluate<H: Host>(text: &[u8]) -> Answer {
    let parses = |text: &[u8]| {
        source::load::<H>(NAME, text, Form::Module).map_err(H::Value::take_exception).is_ok()
    };
    if is_open(text) && !parses(text) {
        return Answer::Incomplete;
    }
    // `{a: 1}` is meant as an object, though it would parse as a block.
    let expression = text.trim_ascii_start().starts_with(b"{").then(|| in_parentheses(text));
    let expression = expression.flatten().filter(|expression| parses(expression));

    let result = source::load::<H>(NAME, expression.as_deref().unwrap_or(text), Form::Script);
    let answer = answer::<H>(result.and_then(|value| print::<H>(Stream::Output, "%o", value)));
    event_loop::finish_turn::<H>();
    answer
}

/// Prints the error, if there is one. It is the typist's, so the script's handlers do not hear of it.
pub fn answer<H: Host>(result: Result<H::Value>) -> Answer {
    let Err(thrown) = result else {
        return Answer::Done;
    };
    let printed = print::<H>(Stream::Error, "Uncaught %o", H::Value::take_exception(thrown));
    if printed.map_err(H::Value::take_exception).is_err() {
        report::warn::<H>(&["the error cannot be shown"]);
    }
    Answer::Failed
}

fn print<H: Host>(stream: Stream, format: &str, value: H::Value) -> Result<H::Value> {
    let print = console::inspect::<H>()?;
    let values = H::Value::array_of(&[H::Value::string(format), value]);
    print.call(&print, &[console::stream::<H>(stream), values])
}

fn in_parentheses(text: &[u8]) -> Option<alloc::vec::Vec<u8>> {
    let parts = [b"(", text, b"\n)"];
    let mut joined = alloc::vec::Vec::new();
    joined.grow_exactly(parts.iter().map(|part| part.len()).sum()).ok()?;
    parts.iter().for_each(|part| joined.extend_from_slice(part));
    Some(joined)
}

/// Whether `text` ends inside brackets, a template or a comment. A regular expression may mislead
/// this, so it has a say only on text that does not parse.
fn is_open(mut text: &[u8]) -> bool {
    let mut depth = 0_usize;
    loop {
        text = match text {
            [] => return depth > 0,
            [b'/', b'/', rest @ ..] => after(rest, b"\n", false).unwrap_or_default(),
            [b'/', b'*', rest @ ..] => match after(rest, b"*/", false) {
                Some(rest) => rest,
                None => return true,
            },
            [quote @ (b'`' | b'"' | b'\''), rest @ ..] => match after(rest, &[*quote], true) {
                Some(rest) => rest,
                None => return *quote == b'`',
            },
            [b'(' | b'[' | b'{', rest @ ..] => {
                depth += 1;
                rest
            }
            [b')' | b']' | b'}', ..] if depth == 0 => return false,
            [b')' | b']' | b'}', rest @ ..] => {
                depth -= 1;
                rest
            }
            [_, rest @ ..] => rest,
        }
    }
}

/// What follows the first `end` in `text`.
fn after<'a>(mut text: &'a [u8], end: &[u8], has_escapes: bool) -> Option<&'a [u8]> {
    loop {
        if let Some(rest) = text.strip_prefix(end) {
            return Some(rest);
        }
        text = text.get(if has_escapes && text.starts_with(b"\\") { 2.. } else { 1.. })?;
    }
}

#[cfg(test)]
mod tests {
    use super::is_open;

    #[test]
    fn text_is_open_inside_brackets_templates_and_comments() {
        for text in ["f(", "[1,\n", "if (a) { b(')')", "`a\n", "`\\`", "/* a", "{ // }\n"] {
            assert!(is_open(text.as_bytes()), "{text}");
        }
    }

    #[test]
    fn text_that_no_further_line_could_mend_is_not_open() {
        for text in ["", "f()", "f('a", ") (", "'{'", "\"\\\"{\"", "// {", "/* { */", "1 +* 2"] {
            assert!(!is_open(text.as_bytes()), "{text}");
        }
    }
}
