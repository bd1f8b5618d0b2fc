//! A main script that is a file of the volume.

use gust_engine::{Form, Result};
use gust_engine_jerry::Jerry;
use gust_services::fs::driver::{MAX_PATH, Path};

use crate::host::Zephyr;

/// A [`Path`] that can be copied under a lock.
#[derive(Clone, Copy)]
struct Text {
    bytes: [u8; MAX_PATH],
    length: u8,
}

impl Text {
    fn new(path: &Path) -> Self {
        let mut bytes = [0; MAX_PATH];
        bytes.iter_mut().zip(path.as_str().bytes()).for_each(|(slot, byte)| *slot = byte);
        Self { bytes, length: path.as_str().len() as u8 }
    }

    fn as_str(&self) -> &str {
        str::from_utf8(self.bytes.get(..self.length.into()).unwrap_or_default()).unwrap_or_default()
    }
}

#[derive(Clone, Copy)]
pub struct Script {
    name: Text,
    path: Text,
}

impl Script {
    /// The file at `path`, which errors call `name`.
    pub fn new(name: &Path, path: &Path) -> Self {
        Self { name: Text::new(name), path: Text::new(path) }
    }

    pub fn name(&self) -> &str {
        self.name.as_str()
    }

    /// Follows its file, if that is the one which has been renamed.
    #[allow(dead_code, reason = "a build may have no uploads")]
    pub fn follow(&mut self, from: &str, to: &str) {
        if let Some(to) = Path::new(to).ok().filter(|_| self.path.as_str() == from) {
            self.path = Text::new(&to);
        }
    }

    pub fn load(&self) -> Option<Result<Jerry>> {
        let path = Path::new(self.path.as_str()).ok()?;
        gust_services::fs::stored::load::<Zephyr>(self.name(), &path, Form::Script)
    }
}
