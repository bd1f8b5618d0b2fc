//! Where an application's scripts come from, and how its errors name them.

use std::cell::RefCell;
use std::sync::Arc;
use std::{fs, io, mem};

use gust_engine::{Form, Result, Value};
use gust_engine_quickjs::QuickJs;
use gust_runtime::errors::{self, ErrorKind};
use gust_runtime::source;

use crate::host::Sim;

/// Changes a line of output, which has no ending, or gives `None` to leave it out.
pub type Rewrite = Arc<dyn Fn(&str) -> Option<String> + Send + Sync>;

/// The scripts of a run. By default they are the PC's files, as they stand.
#[derive(Clone, Default)]
pub struct Sources {
    /// What to run in place of the main script's file.
    pub bundle: Option<Bundle>,
    /// Puts the author's files and lines into the output.
    pub rewriter: Option<Rewriter>,
}

/// A script that was made from the main script's file.
#[derive(Clone)]
pub struct Bundle {
    /// The path of that file.
    pub path: String,
    /// What the engine is to call the script.
    pub name: String,
    /// Its text.
    pub code: String,
}

/// Applies a [`Rewrite`] to output that comes in pieces.
#[derive(Clone)]
pub struct Rewriter {
    rewrite: Rewrite,
    unfinished: RefCell<Vec<u8>>,
}

impl Rewriter {
    /// One that has seen no output yet.
    pub fn new(rewrite: Rewrite) -> Self {
        Self { rewrite, unfinished: RefCell::default() }
    }

    fn write(&self, text: &[u8], output: &mut dyn io::Write) -> io::Result<()> {
        let line = &mut *self.unfinished.borrow_mut();
        for piece in text.split_inclusive(|&byte| byte == b'\n') {
            line.extend(piece);
            if line.pop_if(|last| *last == b'\n').is_some()
                && let Some(text) = (self.rewrite)(&String::from_utf8_lossy(&mem::take(line)))
            {
                writeln!(output, "{text}")?;
            }
        }
        Ok(())
    }
}

impl Sources {
    pub(crate) fn load(&self, path: &str, form: Form) -> Option<Result<QuickJs>> {
        use io::ErrorKind::{InvalidFilename, InvalidInput, IsADirectory, NotADirectory, NotFound};
        if let Some(bundle) = &self.bundle
            && (path, form) == (&bundle.path, Form::Script)
        {
            return Some(QuickJs::load_source(&bundle.name, &bundle.code, form));
        }
        match fs::read(path) {
            Ok(bytes) => Some(source::load::<Sim>(path, &bytes, form)),
            Err(error) => match error.kind() {
                NotFound | NotADirectory | IsADirectory | InvalidFilename | InvalidInput => None,
                _ => Some(Err(errors::throw::<Sim>(
                    ErrorKind::Error,
                    &["cannot read ", path, ": ", &error.to_string()],
                ))),
            },
        }
    }

    /// Passes on part of a line that the script or the runtime prints.
    pub(crate) fn write(&self, text: &[u8], output: &mut dyn io::Write) -> io::Result<()> {
        match &self.rewriter {
            Some(rewriter) => rewriter.write(text, output),
            None => output.write_all(text),
        }
    }
}
