//! Where an application's scripts come from, and how its errors name them.

use std::cell::RefCell;
use std::sync::Arc;
use std::{fs, io, mem};

use gust_core::errors::{self, ErrorKind};
use gust_core::source;
use gust_engine::{Form, Result, Value};
use gust_engine_quickjs::QuickJs;

use crate::Mender;
use crate::host::Sim;

/// Changes a line of output, which has no ending, or gives `None` to leave it out.
pub type Rewrite = Arc<dyn Fn(&str) -> Option<String> + Send + Sync>;

/// The scripts of a run. By default they are the PC's files, as they stand.
#[derive(Clone, Default)]
pub struct Sources {
    /// What to run in place of the main script's file.
    pub bundle: Option<Bundle>,
    /// Puts the author's files and lines into the output.
    pub rewriter: Option<Rewrite>,
    /// Works around what the engine compiles wrongly.
    pub mender: Mender,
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

    pub(crate) fn mend(&self, name: &str, text: &str) -> Option<String> {
        self.mender.mend(name, text)
    }
}

/// One stream of what the script and the runtime print, which comes in pieces.
#[derive(Default)]
pub(crate) struct Output {
    unfinished: RefCell<Vec<u8>>,
}

impl Output {
    /// Passes text on, with the places in it as the author would name them.
    pub fn write(&self, sources: &Sources, text: &[u8], to: &mut dyn io::Write) -> io::Result<()> {
        if sources.rewriter.is_none() && !sources.mender.has_moved_columns() {
            return to.write_all(text);
        }
        let line = &mut *self.unfinished.borrow_mut();
        for piece in text.split_inclusive(|&byte| byte == b'\n') {
            line.extend(piece);
            if line.pop_if(|last| *last == b'\n').is_none() {
                continue;
            }
            let text = sources.mender.restore_columns(&String::from_utf8_lossy(&mem::take(line)));
            let text = match &sources.rewriter {
                Some(rewrite) => rewrite(&text),
                None => Some(text),
            };
            if let Some(text) = text {
                writeln!(to, "{text}")?;
            }
        }
        Ok(())
    }
}
