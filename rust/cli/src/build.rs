//! `gust build`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use gust_bundler::{Bundle, Options, SourceMap, paths};
use serde_json::json;

use crate::{Conclusion, print};

const DEFAULT_ENTRIES: [&str; 2] = ["src/main.js", "src/main.ts"];

/// Of what `--firmware` prints. The firmware build may be of another release than this command.
const REPORT_VERSION: u32 = 1;

/// Make one script from ES modules, CommonJS, TypeScript, JSON and npm packages
#[derive(clap::Args)]
pub struct Arguments {
    /// The main file (by default, src/main.js or src/main.ts)
    file: Option<PathBuf>,

    /// The script to write, or - for standard output (by default, dist/NAME.js)
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// Write no source map beside the script
    #[arg(long)]
    no_map: bool,

    /// Also write the Kconfig options that the script needs
    #[arg(long, value_name = "FILE")]
    kconfig: Option<PathBuf>,

    #[command(flatten)]
    bundling: gust_bundler::Arguments,

    /// For gust_script(): print JSON, for the application in this folder
    #[arg(long, value_name = "DIR", hide = true)]
    firmware: Option<PathBuf>,
}

pub fn run(arguments: &Arguments) -> Conclusion {
    let default = || DEFAULT_ENTRIES.iter().map(PathBuf::from).find(|path| path.exists());
    let entry = (arguments.file.clone().or_else(default))
        .ok_or("there is no src/main.js or src/main.ts here; name the file to build")?;
    let options = Options { root: arguments.firmware.clone(), ..arguments.bundling.options() };
    if arguments.firmware.is_some() {
        return print(&report(&entry, &options).to_string()).map(|()| ExitCode::SUCCESS);
    }
    let mut bundle = gust_bundler::bundle(&entry, &options).map_err(|error| error.to_string())?;
    crate::warn(&bundle.warnings);

    let output = arguments.output.clone().unwrap_or_else(|| {
        Path::new("dist").join(entry.file_name().unwrap_or_default()).with_extension("js")
    });
    let is_printed = output == Path::new("-");
    let mut files = Vec::new();
    if let Some(path) = &arguments.kconfig {
        files.push((path.clone(), gust_bundler::kconfig_fragment(&bundle.needs)));
    }
    if !is_printed && !arguments.no_map {
        let path = output.with_added_extension("map");
        if !bundle.code.ends_with('\n') {
            bundle.code.push('\n');
        }
        bundle.code += &SourceMap::link(&path.file_name().unwrap_or_default().to_string_lossy());
        files.push((path, bundle.map.to_json(&output)));
    }
    if !is_printed {
        files.push((output.clone(), bundle.code.clone()));
    }
    write_all(&files, &bundle.inputs)?;
    match is_printed {
        true => print(&bundle.code)?,
        false => print(&format!("{}: {} bytes\n", output.display(), bundle.code.len()))?,
    }
    Ok(ExitCode::SUCCESS)
}

/// Writes nothing if any of the files is a source, or is named twice.
fn write_all(files: &[(PathBuf, String)], inputs: &[PathBuf]) -> Result<(), String> {
    let real = |path: &PathBuf| path.canonicalize().unwrap_or_else(|_| paths::absolute(path));
    let mut taken: Vec<_> = inputs.iter().map(real).collect();
    for (path, _) in files {
        if taken.contains(&real(path)) {
            return Err(format!(
                "{} is already part of this build; choose another name",
                path.display()
            ));
        }
        taken.push(real(path));
    }
    files.iter().try_for_each(|(path, text)| {
        fs::create_dir_all(paths::folder_of(path))
            .and_then(|()| fs::write(path, text))
            .map_err(|error| format!("cannot write {}: {error}", path.display()))
    })
}

/// What `zephyr/scripts/buildlib/command.py` reads.
fn report(entry: &Path, options: &Options) -> serde_json::Value {
    let is_plain = gust_bundler::is_plain(entry, options);
    let bundle = match gust_bundler::bundle(entry, options) {
        Ok(bundle) => bundle,
        Err(error) => {
            return json!({ "version": REPORT_VERSION, "plain": is_plain, "error": error.to_string() });
        }
    };
    let needs: serde_json::Map<_, _> =
        bundle.needs.iter().map(|need| (need.option.into(), json!(need.reason))).collect();
    json!({
        "version": REPORT_VERSION,
        "plain": is_plain && !bundle.is_lowered,
        "code": bundle.code,
        "lines": origins_of_lines(&bundle),
        "inputs": bundle.inputs.iter().map(|path| path.to_string_lossy()).collect::<Vec<_>>(),
        "warnings": bundle.warnings,
        "needs": needs,
    })
}

fn origins_of_lines(bundle: &Bundle) -> Vec<Option<(&str, u32)>> {
    let origins = bundle.code.lines().zip(1..).map(|(text, line)| {
        let indent = text.len() - text.trim_start_matches(' ').len();
        bundle.map.locate(line, indent as u32 + 1).map(|place| (place.file, place.line))
    });
    origins.collect()
}
