//! Makes one script from a project's sources.
//!
//! 1. `graph` reads each file that the entry leads to. `lower` makes it JavaScript, and `scan` lists
//!    what it imports and exports.
//! 2. `usage` finds which modules and exports are used, and `link` joins those.
//! 3. `shrink` drops dead code, or minifies.
//! 4. `jerry` rewrites what is left that JerryScript cannot parse. It comes after the
//!    minifier, which would write those forms again.
//! 5. `layout` breaks lines, so that errors can be placed.
//!
//! On the way, `lacking` warns of what only the simulator has.
//!
//! Each step takes and gives a `code::Code`, which remembers where its text was written.

#![forbid(unsafe_code)]

mod code;
mod graph;
mod helpers;
mod jerry;
mod lacking;
mod layout;
mod link;
mod loops;
mod lower;
mod map;
mod names;
mod needs;
pub mod paths;
mod plain;
mod regexp;
mod resolve;
mod scan;
mod shrink;
mod simulator;
mod source;
mod syntax;
mod usage;

use std::path::{Path, PathBuf};
use std::{fmt, thread};

pub use map::{Place, SourceMap};
pub use needs::{Need, kconfig_fragment};
pub use simulator::{for_simulator, plain_sources};

use code::Code;
use source::Sources;

/// How to bundle.
#[derive(Clone, Default)]
pub struct Options {
    /// Make the script as short as it can be.
    pub minify: bool,
    /// Modules that the firmware's own C code registers.
    pub externals: Vec<String>,
    /// The application's folder, which has `modules/` and from which files are named. By default,
    /// the working one.
    pub root: Option<PathBuf>,
    /// Modules that are no file, each as its name and its text.
    pub provided: Vec<(&'static str, &'static str)>,
}

/// The options of each command that bundles.
#[derive(Clone, clap::Args)]
#[group(id = "bundling")]
pub struct Arguments {
    /// Make the script as short as it can be
    #[arg(long)]
    minify: bool,

    /// A module that the firmware's own C code registers; may be repeated
    #[arg(long = "external", value_name = "NAME")]
    externals: Vec<String>,
}

impl Arguments {
    /// What the command line asks for.
    pub fn options(&self) -> Options {
        Options { minify: self.minify, externals: self.externals.clone(), ..Options::default() }
    }
}

/// One script that needs no other file.
pub struct Bundle {
    /// Its text.
    pub code: String,
    /// Where that was written.
    pub map: SourceMap,
    /// The files that it was made from.
    pub inputs: Vec<PathBuf>,
    /// What may fail when it runs, a line each.
    pub warnings: Vec<String>,
    /// The Kconfig options of the modules that it uses.
    pub needs: Vec<Need>,
    /// Whether the sources have syntax that JerryScript lacks.
    pub is_lowered: bool,
    /// What would fail on firmware alone if the sources were run as they are, a line each.
    pub plain_warnings: Vec<String>,
}

/// Why there is no bundle. It displays as one line.
#[derive(Debug)]
pub struct Error {
    problem: Problem,
    /// The files that were read, and any that an import looked for in vain.
    pub inputs: Vec<PathBuf>,
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.problem.fmt(formatter)
    }
}

impl std::error::Error for Error {}

/// A mistake in the sources.
#[derive(Debug)]
struct Problem {
    /// A file, with the line and column if they are known.
    place: String,
    message: String,
}

impl fmt::Display for Problem {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        // Names come from the sources, and may hold anything.
        format!("{}: {}", self.place, self.message).chars().try_for_each(|character| {
            if character.is_control() {
                write!(formatter, "{}", character.escape_default())
            } else {
                write!(formatter, "{character}")
            }
        })
    }
}

/// Makes one script of `entry` and all that it imports.
///
/// A plain script that requires no file and needs no lowering comes back as it is.
pub fn bundle(entry: &Path, options: &Options) -> Result<Bundle, Error> {
    on_deep_stack(|| {
        let mut sources = Sources::new(entry, options);
        build(&mut sources, options).map_err(|problem| Error { problem, inputs: sources.inputs() })
    })
}

/// Whether the runtime can load `entry`, and all that it requires, with no bundling.
///
/// A script that is missing or does not parse is plain, since the runtime reports that itself.
pub fn is_plain(entry: &Path, options: &Options) -> bool {
    on_deep_stack(|| plain::is_plain(&mut Sources::new(entry, options), options))
}

fn build(sources: &mut Sources, options: &Options) -> Result<Bundle, Problem> {
    let mut graph = graph::load(sources, options)?;
    let usage = usage::find(&mut graph, sources)?;
    let needs = needs::of(&graph, &usage);
    let unresolved = graph.unresolved(&usage, sources);

    let mut code = link::join(&graph, &usage);
    if options.minify || usage.leaves_dead_code {
        code = shrink::shrink(&code, options.minify, sources)?;
    }
    let mut warnings = lacking::features(&code, sources)?;
    let mut lowerings: Vec<_> = graph.modules.iter().flat_map(|it| it.lowerings.clone()).collect();
    code = names::adapt(code, sources, &mut lowerings)?;
    let adapted = jerry::adapt(&code, sources, &mut warnings, &mut lowerings)?;
    let is_lowered = adapted.is_some() || !lowerings.is_empty();
    let lowered = lacking::syntax(&lowerings, sources);
    code = layout::break_lines(&adapted.unwrap_or(code), options.minify, sources)?;

    let mut map = None;
    if !is_lowered && !options.minify && graph.is_one_script() {
        code = Code::verbatim(0, &sources[0].text);
        map = SourceMap::linked_from(sources.entry(), &code.text);
    }
    Ok(Bundle {
        map: map.unwrap_or_else(|| SourceMap::new(&code, sources)),
        code: code.text,
        inputs: sources.inputs(),
        warnings: unresolved.iter().chain(&warnings).map(Problem::to_string).collect(),
        plain_warnings: lowered.iter().chain(&warnings).map(Problem::to_string).collect(),
        needs,
        is_lowered,
    })
}

/// oxc recurses as deeply as the source nests. Only the pages that it touches cost memory.
fn on_deep_stack<T: Send>(work: impl Fn() -> T + Sync) -> T {
    thread::scope(|scope| {
        match thread::Builder::new().stack_size(1 << 30).spawn_scoped(scope, &work) {
            Ok(worker) => worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(_) => work(),
        }
    })
}
