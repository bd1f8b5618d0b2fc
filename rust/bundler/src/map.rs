//! Source maps: from a place in a bundle to the place where its author wrote it.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::{fmt, fs};

use gust_port_sim::split_position;
use oxc_sourcemap::Token;

use crate::code::{Code, Lines};
use crate::paths;
use crate::source::Sources;

const LINK: &str = "//# sourceMappingURL=";

/// A place in a source, counted from 1.
#[derive(Debug, PartialEq)]
pub struct Place<'m> {
    /// The file, as messages name it.
    pub file: &'m str,
    /// The line.
    pub line: u32,
    /// The column.
    pub column: u32,
}

impl fmt::Display for Place<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}:{}:{}", self.file, self.line, self.column)
    }
}

#[derive(Clone)]
struct File {
    name: String,
    /// `None` for a module of Gust's own, whose frames are of no interest.
    path: Option<PathBuf>,
    text: Option<String>,
}

/// Where each part of a bundle was written.
#[derive(Clone)]
pub struct SourceMap {
    files: Vec<File>,
    /// In the bundle's order.
    tokens: Vec<Token>,
}

impl SourceMap {
    pub(crate) fn new(code: &Code, sources: &Sources) -> Self {
        let bundled = Lines::new(&code.text);
        let written: Vec<_> = sources.all().iter().map(|source| Lines::new(&source.text)).collect();
        let tokens = code.marks.iter().map(|&(offset, origin)| {
            let (line, column) = bundled.position(offset);
            let from = origin.map_or((0, 0), |it| written[it.source].position(it.offset));
            Token::new(line, column, from.0, from.1, origin.map(|it| it.source as u32), None)
        });
        let files = sources.all().iter().map(|source| File {
            name: source.name.clone(),
            path: source.path.clone(),
            text: Some(source.text.clone()),
        });
        Self { files: files.collect(), tokens: tokens.collect() }
    }

    /// The last line of a script whose map is the file of this name beside it.
    pub fn link(name: &str) -> String {
        format!("{LINK}{}\n", percent_encoding::utf8_percent_encode(name, UNSAFE_IN_URL))
    }

    /// The map that the last line of `text`, the script at `path`, names; if it can be read.
    pub fn linked_from(path: &Path, text: &str) -> Option<Self> {
        let url = text.trim_end().lines().next_back()?.strip_prefix(LINK)?;
        let name = percent_encoding::percent_decode_str(url).decode_utf8().ok()?;
        let map_path = Some(paths::folder_of(path).join(&*name)).filter(|path| path.is_file())?;
        let json = fs::read_to_string(&map_path).ok()?;
        let map = oxc_sourcemap::SourceMap::from_json_string(&json).ok()?;
        let folder = paths::folder_of(&map_path).join(map.get_source_root().unwrap_or_default());
        let files = map.get_sources().zip(0..).map(|(source, index)| File {
            name: paths::relative(&folder.join(source), Path::new(".")),
            path: Some(folder.join(source)),
            text: map.get_source_content(index).map(String::from),
        });
        let mut tokens: Vec<_> = map.get_tokens().collect();
        tokens.sort_by_key(|token| (token.get_dst_line(), token.get_dst_col()));
        Some(Self { files: files.collect(), tokens })
    }

    /// Version 3 of the standard format, for a map that lies beside the bundle at `path`.
    pub fn to_json(&self, path: &Path) -> String {
        let sources = self.files.iter().map(|file| match &file.path {
            Some(source) => paths::relative(source, paths::folder_of(path)).into(),
            None => Cow::from(&file.name),
        });
        let map = oxc_sourcemap::SourceMap::new(
            path.file_name().map(|name| name.to_string_lossy()),
            Vec::new(),
            None,
            sources.collect(),
            self.files.iter().map(|file| file.text.as_ref().map(Cow::from)).collect(),
            self.tokens.clone().into(),
            None,
        );
        map.to_json_string()
    }

    /// Where a place in the bundle was written. The bundler's own code has no such place.
    pub fn locate(&self, line: u32, column: u32) -> Option<Place<'_>> {
        let wanted = (line.checked_sub(1)?, column.saturating_sub(1));
        let after =
            self.tokens.partition_point(|it| (it.get_dst_line(), it.get_dst_col()) <= wanted);
        let before = self.tokens[..after].last();
        // What precedes a line's first token belongs with it.
        let on_line = |token: &&Token| token.get_dst_line() == wanted.0;
        let token = before.filter(on_line).or(self.tokens.get(after).filter(on_line)).or(before)?;
        let file = self.files.get(token.get_source_id()? as usize)?;
        file.path.as_ref()?;
        let (line, column) = (token.get_src_line(), token.get_src_col());
        Some(Place {
            file: &file.name,
            line: line.saturating_add(1),
            column: column.saturating_add(1),
        })
    }

    /// Rewrites each `NAME:LINE:COLUMN` in a line of output, where `name` is what the engine calls
    /// the bundle. Gives `None` for a stack frame in the bundler's own code.
    pub fn map_line(&self, name: &str, line: &str) -> Option<String> {
        let prefix = format!("{name}:");
        let (mut mapped, mut rest) = (String::new(), line);
        while let Some((before, after)) = rest.split_once(&prefix) {
            mapped += before;
            // Otherwise this is only the end of another file's name.
            let is_whole = !mapped.ends_with(|c: char| c.is_alphanumeric() || "/._-".contains(c));
            let position = split_position(after).filter(|_| is_whole);
            match position.map(|(line, column, after)| (self.locate(line, column), after)) {
                Some((Some(place), after)) => {
                    mapped += &place.to_string();
                    rest = after;
                }
                Some((None, _)) if line.starts_with("    at ") => return None,
                _ => {
                    mapped += &prefix;
                    rest = after;
                }
            }
        }
        Some(mapped + rest)
    }
}

const UNSAFE_IN_URL: &percent_encoding::AsciiSet =
    &percent_encoding::NON_ALPHANUMERIC.remove(b'.').remove(b'-').remove(b'_');
