//! Finds test files.

use std::path::{Path, PathBuf};
use std::{fs, io};

const ENDINGS: [&str; 6] =
    [".test.js", ".test.ts", ".test.mjs", ".test.mts", ".test.cjs", ".test.cts"];

/// Each file that is named, and those in each folder, in the order of their names.
pub fn files(paths: &[PathBuf]) -> Result<Vec<PathBuf>, String> {
    let mut found = Vec::new();
    for path in paths {
        let before = found.len();
        if path.is_file() {
            found.push(path.clone());
        } else {
            search(path, &mut found)?;
        }
        if found.len() == before {
            return Err(format!("there is no *.test.js or *.test.ts under {}", path.display()));
        }
    }
    Ok(found)
}

fn search(folder: &Path, found: &mut Vec<PathBuf>) -> Result<(), String> {
    let mut entries = fs::read_dir(folder)
        .and_then(|entries| entries.collect::<io::Result<Vec<_>>>())
        .map_err(|error| format!("cannot read {}: {error}", folder.display()))?;
    entries.sort_by_key(fs::DirEntry::file_name);
    for entry in entries {
        let (path, name) = (entry.path(), entry.file_name());
        let name = name.to_string_lossy();
        if name.starts_with('.') {
            continue;
        }
        // Links to folders are not followed, since they can form a loop.
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            let is_output = name == "dist" || path.join("CMakeCache.txt").exists();
            if name != "node_modules" && !is_output {
                search(&path, found)?;
            }
        } else if ENDINGS.iter().any(|ending| name.ends_with(ending)) {
            found.push(path.strip_prefix(".").unwrap_or(&path).into());
        }
    }
    Ok(())
}
