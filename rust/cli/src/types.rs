//! `gust types`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use include_dir::{Dir, include_dir};

use crate::{Conclusion, print};

/// Where a project keeps them.
pub const FOLDER: &str = "types/gust";

static DECLARATIONS: Dir = include_dir!("$CARGO_MANIFEST_DIR/../../js/types");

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
    let declarations =
        DECLARATIONS.files().filter(|file| file.path().to_string_lossy().ends_with(".d.ts"));
    declarations.map(|file| {
        (folder.join(file.path()), format!("{NOTICE}{}", String::from_utf8_lossy(file.contents())))
    })
}

pub fn run(Arguments { folder }: &Arguments) -> Conclusion {
    for (path, _) in files(folder) {
        if fs::read(&path).is_ok_and(|old| !old.starts_with(NOTICE.trim_end().as_bytes())) {
            return Err(format!("{} is not Gust's, so nothing was written", path.display()));
        }
    }
    for (path, text) in files(folder) {
        fs::create_dir_all(folder)
            .and_then(|()| fs::write(&path, text))
            .map_err(|error| format!("cannot write {}: {error}", path.display()))?;
    }
    print(&format!("{}: the types of Gust {}\n", folder.display(), gust_port_sim::VERSION))?;
    Ok(ExitCode::SUCCESS)
}
