//! Records where this copy of Gust came from, for the west.yml that `gust new` writes, and gathers
//! the declarations for `gust types`.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::process::Command;

use gust_manifest::Catalog;

fn git(arguments: &[&str]) -> Option<String> {
    let output = Command::new("git").args(["-C", "../.."]).args(arguments).output().ok()?;
    let text = String::from_utf8(output.stdout).ok()?;
    Some(text.trim().to_owned()).filter(|text| output.status.success() && !text.is_empty())
}

/// A repository that has the commit being built.
fn repository() -> Option<String> {
    let top = git(&["rev-parse", "--show-toplevel"])?;
    let origin = git(&["remote", "get-url", "origin"]);
    // `cargo install --git` builds in a clone of its own mirror, which notes what it fetched.
    if Path::new(&top).join(".cargo-ok").exists() {
        let mirror = origin?;
        let fetched = Path::new(mirror.trim_start_matches("file://")).join("FETCH_HEAD");
        let note = fs::read_to_string(fetched).ok()?;
        let description = note.lines().next()?.splitn(3, '\t').last()?;
        return Some(description.rsplit_once(" of ").map_or(description, |it| it.1).to_owned());
    }
    let is_pushed = git(&["branch", "--remotes", "--contains", "HEAD", "origin/*"]).is_some();
    origin.filter(|_| is_pushed).or(Some(top))
}

/// An address for HTTP can hold a password or a token.
fn without_login(url: &str) -> String {
    match url.split_once("://") {
        Some((scheme, rest)) if scheme.starts_with("http") => {
            let (authority, path) = rest.split_once('/').unwrap_or((rest, ""));
            format!("{scheme}://{}/{path}", authority.rsplit('@').next().unwrap_or_default())
        }
        _ => url.to_owned(),
    }
}

/// The list of `js/types` refers to the services' files in place, and here they are copied instead.
fn gather_declarations(catalog: &Catalog) -> gust_manifest::Result {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../js/types");
    let entries = fs::read_dir(folder).map_err(|error| format!("js/types: {error}"))?;
    let mut files: BTreeMap<_, _> = entries
        .flatten()
        .map(|entry| (entry.file_name().to_string_lossy().into_owned(), entry.path()))
        .filter(|(name, _)| name.ends_with(".d.ts") && name != "services.d.ts")
        .collect();
    for service in &catalog.services {
        files.extend(service.file("index.d.ts").map(|it| (format!("{}.d.ts", service.name), it)));
    }
    let rows = files.iter().map(|(name, path)| format!("({name:?}, include_str!({path:?})),"));
    gust_manifest::write_output("declarations.rs", &format!("[{}]", rows.collect::<String>()))
}

fn main() {
    gust_manifest::build(gather_declarations);
    // `include_dir!` does not tell Cargo about files that are added to its folder.
    println!("cargo:rerun-if-changed=templates");
    println!("cargo:rerun-if-changed=../../js/types");

    // A copy that was unpacked inside some other repository has no origin.
    if Path::new("../../.git").exists()
        && let (Some(url), Some(commit)) = (repository(), git(&["rev-parse", "HEAD"]))
    {
        println!("cargo:rustc-env=GUST_BUILT_FROM_URL={}", without_login(&url));
        println!("cargo:rustc-env=GUST_BUILT_FROM_COMMIT={commit}");
        if let Some(log) = git(&["rev-parse", "--path-format=absolute", "--git-path", "logs/HEAD"])
            && Path::new(&log).exists()
        {
            println!("cargo:rerun-if-changed={log}");
        }
    }
}
