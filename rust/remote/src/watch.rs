//! Notices that a script's files have been saved.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};
use std::{fs, thread};

/// An editor may empty a file before it fills it, so a change must have held for this long.
const SETTLING_TIME: Duration = Duration::from_millis(30);

/// What tells one version of a file from another. A missing file has none.
type Stamp = Option<(SystemTime, u64)>;

#[derive(Default)]
pub struct Watch(BTreeMap<PathBuf, Stamp>);

impl Watch {
    /// Watches these files instead. A save of one that was already watched is not forgotten.
    pub fn set(&mut self, files: &[PathBuf]) {
        let entry = |file: &PathBuf| {
            (file.clone(), self.0.get(file).copied().unwrap_or_else(|| stamp(file)))
        };
        self.0 = files.iter().map(entry).collect();
    }

    /// Whether any has changed since the last call. If so, it waits for the saving to finish.
    pub fn has_changed(&mut self) -> bool {
        let has_changed = self.update();
        while has_changed && {
            thread::sleep(SETTLING_TIME);
            self.update()
        } {}
        has_changed
    }

    fn update(&mut self) -> bool {
        let mut has_changed = false;
        for (file, known) in &mut self.0 {
            let now = stamp(file);
            has_changed |= std::mem::replace(known, now) != now;
        }
        has_changed
    }
}

fn stamp(file: &Path) -> Stamp {
    let metadata = fs::metadata(file).ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}
