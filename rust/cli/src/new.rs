//! `gust new`.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use gust_bundler::paths;
use include_dir::{Dir, include_dir};

use crate::{Conclusion, print, types};

/// `common/`, and a folder for each template. `@NAME@` and the like are filled in.
static TEMPLATES: Dir = include_dir!("$CARGO_MANIFEST_DIR/templates");

const NATIVE_SIM: &str = "native_sim/native/64";

/// Those whose modules Gust's own west.yml fetches.
const KNOWN_BOARDS: [&str; 5] = ["native_sim", "mps2", "nrf52840dk", "frdm_k64f", "nucleo_f411re"];

#[derive(Clone, Copy, clap::ValueEnum)]
enum Template {
    /// Blink an LED
    Blinky,
    /// Switch an LED over Bluetooth LE
    Ble,
    /// Serve an LED as an OCF resource
    Ocf,
    /// Switch an LED over a WebSocket
    Websocket,
}

impl Template {
    fn folder(self) -> &'static str {
        match self {
            Self::Blinky => "blinky",
            Self::Ble => "ble",
            Self::Ocf => "ocf",
            Self::Websocket => "websocket",
        }
    }
}

/// Start an application, which runs in the simulator and builds with west
#[derive(clap::Args)]
pub struct Arguments {
    /// Its folder. No file that is already there is replaced
    #[arg(value_name = "DIR")]
    folder: PathBuf,

    /// The board to build for when west is given none
    #[arg(long, short, default_value = NATIVE_SIM, value_parser = board)]
    board: String,

    /// What it starts as
    #[arg(long, short, value_enum, default_value = "blinky")]
    template: Template,

    /// Where west is to fetch Gust (by default, where this command came from)
    #[arg(long, value_name = "URL", env = "GUST_URL")]
    gust_url: Option<String>,

    /// The branch, tag or commit to fetch
    #[arg(long, value_name = "REVISION", env = "GUST_REVISION")]
    gust_revision: Option<String>,
}

fn board(text: &str) -> Result<String, &'static str> {
    let is_allowed = |c: char| c.is_ascii_alphanumeric() || "_-./@".contains(c);
    match text {
        // Rust has no 32-bit native_sim.
        "native_sim" | "native_sim/native" => Ok(NATIVE_SIM.into()),
        _ if text.starts_with(|c: char| c.is_ascii_alphanumeric())
            && text.chars().all(is_allowed) =>
        {
            Ok(text.into())
        }
        _ => Err("expected a board as Zephyr names it, such as nrf52840dk/nrf52840"),
    }
}

pub fn run(arguments: &Arguments) -> Conclusion {
    let folder = &arguments.folder;
    let files = files(arguments);
    if let Some((taken, _)) = files.iter().find(|(path, _)| path.symlink_metadata().is_ok()) {
        return Err(format!("{} already exists, so nothing was written", taken.display()));
    }
    let mut made = Vec::new();
    for (path, text) in &files {
        if let Err(error) = create(path, text, &mut made) {
            for path in made.iter().rev() {
                // What cannot be taken back is at least whole, or empty.
                let _ = fs::remove_file(path).or_else(|_| fs::remove_dir(path));
            }
            return Err(format!("cannot write {}: {error}", path.display()));
        }
    }
    if arguments.gust_url.is_none() && option_env!("GUST_BUILT_FROM_URL").is_none() {
        crate::warn(&[
            "this command was not built from a clone, so put Gust's URL in west.yml".into()
        ]);
    }
    print(&format!(
        "Made {}. In that folder:

  gust run --trace src/main.js     runs it in the simulator
  gust test                        runs its tests
  west init -l . && west update    makes the folder above a workspace, unless it is in one
  west build                       builds firmware for {}
",
        folder.display(),
        arguments.board
    ))?;
    Ok(ExitCode::SUCCESS)
}

/// Notes each file and folder that it makes.
fn create(path: &Path, text: &str, made: &mut Vec<PathBuf>) -> io::Result<()> {
    let folders: Vec<_> = paths::folder_of(path).ancestors().collect();
    for folder in folders.into_iter().rev().filter(|it| *it != Path::new("") && !it.is_dir()) {
        fs::create_dir(folder)?;
        made.push(folder.into());
    }
    let mut file = File::create_new(path)?;
    made.push(path.into());
    file.write_all(text.as_bytes())
}

fn files(arguments: &Arguments) -> Vec<(PathBuf, String)> {
    let (name, projects) = (project_name(&arguments.folder), projects(arguments));
    let mut files = Vec::new();
    for top in ["common", arguments.template.folder()] {
        let mut folders = Vec::from_iter(TEMPLATES.get_dir(top));
        while let Some(folder) = folders.pop() {
            folders.extend(folder.dirs());
            for file in folder.files() {
                let path = match file.path().strip_prefix(top).unwrap_or(file.path()) {
                    // Under its own name it would apply to this repository.
                    path if path == Path::new("gitignore") => Path::new(".gitignore"),
                    path => path,
                };
                let text = String::from_utf8_lossy(file.contents())
                    .replace("@NAME@", &name)
                    .replace("@BOARD@", &arguments.board)
                    .replace("@PROJECTS@", &projects);
                files.push((arguments.folder.join(path), text));
            }
        }
    }
    files.extend(types::files(&arguments.folder.join(types::FOLDER)));
    files
}

/// The folder's name, in the characters that CMake takes.
fn project_name(folder: &Path) -> String {
    let folder = paths::absolute(folder);
    let name = folder.file_name().unwrap_or("app".as_ref()).to_string_lossy();
    name.replace(|c: char| !c.is_ascii_alphanumeric() && c != '-', "_")
}

/// The list in west.yml.
fn projects(arguments: &Arguments) -> String {
    let (url, revision) = match (&arguments.gust_url, option_env!("GUST_BUILT_FROM_URL")) {
        (Some(url), _) => (url.as_str(), None),
        (None, Some(url)) => (url, option_env!("GUST_BUILT_FROM_COMMIT")),
        (None, None) => ("<where you keep Gust>", None),
    };
    let revision = arguments.gust_revision.as_deref().or(revision).unwrap_or("main");
    // JSON's strings are YAML's too.
    let [url, revision] = [url, revision].map(serde_json::Value::from);
    let gust = format!("    - name: gust\n      url: {url}\n      revision: {revision}\n");
    if KNOWN_BOARDS.contains(&arguments.board.split(['/', '@']).next().unwrap_or_default()) {
        return gust
            + "      # Zephyr, and the modules that Gust's own boards need.\n      import: true";
    }
    gust + "      import:
        name-allowlist: [zephyr-lang-rust, jerryscript]

    # With all its modules. A name-allowlist of those that the board needs fetches much less.
    - name: zephyr
      url: https://github.com/zephyrproject-rtos/zephyr
      revision: v4.3.0
      import: true"
}
