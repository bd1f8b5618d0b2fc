//! Judges regular expressions by what JerryScript 3.0 can compile.

#[derive(Debug, PartialEq)]
pub enum Verdict<'p> {
    Supported,
    /// It has named groups. This is the same with numbers only, and the number of each name.
    Named {
        pattern: String,
        groups: Vec<(&'p str, usize)>,
    },
    Lacking(&'static str),
}

pub fn judge<'p>(pattern: &'p str, flags: &str) -> Verdict<'p> {
    if flags.contains(['d', 'v']) {
        return Verdict::Lacking("the d and v flags of regular expressions");
    }
    // The parts between names. A reference can precede its group, so they are joined at the end.
    let mut parts = vec![(String::new(), None)];
    let mut groups: Vec<(&str, usize)> = Vec::new();
    let (mut count, mut in_class, mut rest) = (0, false, pattern);
    while let Some(first) = rest.chars().next() {
        let mut length = first.len_utf8();
        let name_after = |start: &str| rest.strip_prefix(start)?.split_once('>');
        let mut kept = None;
        match first {
            '\\' if flags.contains('u') && rest[1..].starts_with(['p', 'P']) => {
                return Verdict::Lacking("\\p{…} in regular expressions");
            }
            '\\' if pattern.contains("(?<")
                && let Some((name, after)) = name_after("\\k<") =>
            {
                parts.push((String::new(), Some(name)));
                rest = after;
                continue;
            }
            '\\' => length += rest[1..].chars().next().map_or(0, char::len_utf8),
            '[' | ']' => in_class = first == '[',
            '(' if in_class || ["(?:", "(?=", "(?!"].iter().any(|s| rest.starts_with(s)) => {}
            '(' if rest.starts_with("(?<=") || rest.starts_with("(?<!") => {
                return Verdict::Lacking("lookbehind in regular expressions");
            }
            '(' if let Some((name, after)) = name_after("(?<") => {
                if groups.iter().any(|group| group.0 == name) {
                    return Verdict::Lacking("groups that share a name in regular expressions");
                }
                count += 1;
                groups.push((name, count));
                (length, kept) = (rest.len() - after.len(), Some("("));
            }
            '(' if rest.starts_with("(?") => {
                return Verdict::Lacking("modifiers in regular expressions");
            }
            '(' => count += 1,
            _ => {}
        }
        parts.last_mut().expect("it starts with one").0 += kept.unwrap_or(&rest[..length]);
        rest = &rest[length..];
    }
    if groups.is_empty() {
        return Verdict::Supported;
    }
    let mut numbered = String::new();
    for (text, reference) in parts {
        if let Some(name) = reference {
            let Some((_, number)) = groups.iter().find(|group| group.0 == name) else {
                return Verdict::Lacking("this reference in a regular expression");
            };
            // The group keeps a digit that follows from joining the number.
            numbered += &format!("(?:\\{number})");
        }
        numbered += &text;
    }
    Verdict::Named { pattern: numbered, groups }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_become_numbers() {
        let pattern = r"(é)(?:(?:\2)1[(]\((b))".into();
        let expected = Verdict::Named { pattern, groups: vec![("x", 2)] };
        assert_eq!(judge(r"(é)(?:\k<x>1[(]\((?<x>b))", ""), expected);
    }

    #[test]
    fn what_only_looks_new_is_supported() {
        for pattern in [r"[(?<=]", r"\(?<a>", r"\p{L}", r"\k<a>", r"(?=a)(?!b)\\"] {
            assert_eq!(judge(pattern, "g"), Verdict::Supported, "{pattern}");
        }
    }

    #[test]
    fn the_rest_is_lacking() {
        for (pattern, flags) in [("(?<!a)", ""), (r"[\P{L}]", "u"), ("a", "d"), ("(?i:a)", "")] {
            assert!(matches!(judge(pattern, flags), Verdict::Lacking(_)), "{pattern}");
        }
    }
}
