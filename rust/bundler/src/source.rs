//! The files that a bundle is made from.

use std::ops::Index;
use std::path::{Path, PathBuf};
use std::{fs, io};

use gust_core::source::{Undecodable, decode};

use crate::code::{Lines, Origin};
use crate::{Options, Problem, paths};

/// The most that the firmware's script compiler takes, too.
const MAX_FILE_SIZE: u64 = 4 << 20;

pub struct Source {
    /// `None` for a provided module.
    pub path: Option<PathBuf>,
    /// What messages call it.
    pub name: String,
    pub text: String,
}

pub struct Sources {
    entry: PathBuf,
    root: PathBuf,
    /// Files are named as the entry was, from the root folder or in full.
    has_full_names: bool,
    list: Vec<Source>,
    inputs: Vec<PathBuf>,
}

impl Sources {
    pub fn new(entry: &Path, options: &Options) -> Self {
        Self {
            entry: paths::absolute(entry),
            root: paths::absolute(options.root.as_deref().unwrap_or(Path::new("."))),
            has_full_names: entry.is_absolute() && options.root.is_none(),
            list: Vec::new(),
            inputs: Vec::new(),
        }
    }

    pub fn entry(&self) -> &Path {
        &self.entry
    }

    pub fn root(&self) -> &Path {
        &self.root
    }

    pub fn all(&self) -> &[Source] {
        &self.list
    }

    pub fn inputs(&self) -> Vec<PathBuf> {
        self.inputs.clone()
    }

    pub fn add_input(&mut self, path: &Path) {
        if !self.inputs.iter().any(|known| known == path) {
            self.inputs.push(path.into());
        }
    }

    /// Gives the index of the new source.
    pub fn read(&mut self, path: &Path) -> Result<usize, Problem> {
        self.add_input(path);
        let name = match self.has_full_names {
            true => path.display().to_string(),
            false => paths::relative(path, &self.root),
        };
        let bytes = read_bounded(path).map_err(|error| Problem {
            place: name.clone(),
            message: match error.kind() {
                io::ErrorKind::NotFound => "there is no such file".into(),
                _ => error.to_string(),
            },
        })?;
        let text = decode(&bytes).map_err(|reason| match reason {
            Undecodable::BadBytes(line) => Problem {
                place: format!("{name}:{line}"),
                message: "this line is not valid text; save the file as UTF-8".into(),
            },
            Undecodable::NoMemory => {
                Problem { place: name.clone(), message: "out of memory".into() }
            }
        })?;
        self.list.push(Source { path: Some(path.into()), name, text });
        Ok(self.list.len() - 1)
    }

    pub fn provide(&mut self, name: &str, text: &str) -> usize {
        self.list.push(Source { path: None, name: name.into(), text: text.into() });
        self.list.len() - 1
    }

    /// One with no origin is laid at the entry's door.
    pub fn problem(&self, origin: Option<Origin>, message: impl Into<String>) -> Problem {
        let place = origin.map_or_else(
            || self[0].name.clone(),
            |Origin { source, offset }| {
                let (line, column) = Lines::new(&self[source].text).position(offset);
                format!("{}:{}:{}", self[source].name, line + 1, column + 1)
            },
        );
        Problem { place, message: message.into() }
    }
}

impl Index<usize> for Sources {
    type Output = Source;

    fn index(&self, index: usize) -> &Source {
        &self.list[index]
    }
}

fn read_bounded(path: &Path) -> io::Result<Vec<u8>> {
    let metadata = fs::metadata(path)?;
    if !metadata.is_file() {
        return Err(io::Error::other("this is not a file"));
    }
    if metadata.len() > MAX_FILE_SIZE {
        return Err(io::Error::other("the file is larger than 4 MiB"));
    }
    fs::read(path)
}
