//! Runs each `*.test.js` of `tests/js` and of the services in the simulator, as Twister does on
//! firmware.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use libtest_mimic::{Arguments, Failed, Trial};

/// Virtual time, so a test that never finishes fails at once.
const TIME_LIMIT: &str = "1h";

fn find_scripts(folder: &Path, found: &mut Vec<PathBuf>) {
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            find_scripts(&path, found);
        } else if path.to_string_lossy().ends_with(".test.js") {
            found.push(path);
        }
    }
}

fn run(script: &Path) -> Result<(), Failed> {
    let volume = tempfile::tempdir()?;
    let output = Command::new(env!("CARGO_BIN_EXE_gust"))
        .args(["run", "--virtual-time", "--for", TIME_LIMIT, "--fs"])
        .arg(volume.path())
        .arg(script)
        .output()?;
    let printed = String::from_utf8_lossy(&output.stdout);
    if output.status.success() && printed.ends_with("# all passed\n") {
        return Ok(());
    }
    Err(format!("{}\n{printed}{}", output.status, String::from_utf8_lossy(&output.stderr)).into())
}

fn main() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let mut scripts = Vec::new();
    find_scripts(&root.join("tests/js"), &mut scripts);
    find_scripts(&root.join("rust/services"), &mut scripts);
    scripts.sort();
    assert!(!scripts.is_empty());
    let trials = scripts.into_iter().map(|script| {
        let name = script.strip_prefix(&root).unwrap().display().to_string();
        Trial::test(name, move || run(&script))
    });
    libtest_mimic::run(&Arguments::from_args(), trials.collect()).exit();
}
