//! Where an application's scripts come from, and how its errors name them.

use std::{fs, io};

use gust_engine::{Form, Result};
use gust_engine_quickjs::QuickJs;
use gust_runtime::errors::{self, ErrorKind};
use gust_runtime::source;

use crate::host::Sim;

/// The scripts of a run. By default they are the PC's files, as they stand.
#[derive(Clone, Default)]
pub struct Sources {}

impl Sources {
    pub(crate) fn load(&self, path: &str, form: Form) -> Option<Result<QuickJs>> {
        use io::ErrorKind::{InvalidFilename, InvalidInput, IsADirectory, NotADirectory, NotFound};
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
    pub(crate) fn write(&self, text: &[u8], stream: &mut dyn io::Write) -> io::Result<()> {
        stream.write_all(text)
    }
}
