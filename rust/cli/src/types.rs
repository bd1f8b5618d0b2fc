//! `gust types`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use crate::{Conclusion, print};

/// Where a project keeps them.
pub const FOLDER: &str = "types/gust";

/// The name and text of each file: those of `js/types`, and one for each service.
const DECLARATIONS: &[(&str, &str)] = &include!(concat!(env!("OUT_DIR"), "/declarations.rs"));

/// Starts each copy, and marks it as one that may be replaced.
const NOTICE: &str = "// Written by `gust types`, which will replace any changes.\n";

/// Write the API's type declarations, or bring a project's up to date
#[derive(clap::Args)]
pub struct Arguments {
    /// The folder for them
    #[arg(value_name = "DIR", default_value = FOLDER)]
    folder: PathBuf,
}

/// Each file's path in `folder`, and its text.
pub fn files(folder: &Path) -> impl Iterator<Item = (PathBuf, String)> {
    DECLARATIONS.iter().map(|(name, text)| (folder.join(name), format!("{NOTICE}{text}")))
}

fn is_ours(text: &[u8]) -> bool {
    text.starts_with(NOTICE.trim_end().as_bytes())
}

/// The files that an earlier release wrote under other names. They would declare everything twice.
fn outdated(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let is_current = |path: &PathBuf| DECLARATIONS.iter().any(|(name, _)| path.ends_with(name));
    paths
        .filter(|path| path.to_string_lossy().ends_with(".d.ts") && !is_current(path))
        .filter(|path| fs::read(path).is_ok_and(|text| is_ours(&text)))
        .collect()
}

pub fn run(Arguments { folder }: &Arguments) -> Conclusion {
    for (path, _) in files(folder) {
        if fs::read(&path).is_ok_and(|old| !is_ours(&old)) {
            return Err(format!("{} is not Gust's, so nothing was written", path.display()));
        }
    }
    for (path, text) in files(folder) {
        fs::create_dir_all(folder)
            .and_then(|()| fs::write(&path, text))
            .map_err(|error| format!("cannot write {}: {error}", path.display()))?;
    }
    for path in outdated(folder) {
        fs::remove_file(&path)
            .map_err(|error| format!("cannot remove {}: {error}", path.display()))?;
    }
    print(&format!("{}: the types of Gust {}\n", folder.display(), gust_port_sim::VERSION))?;
    Ok(ExitCode::SUCCESS)
}
