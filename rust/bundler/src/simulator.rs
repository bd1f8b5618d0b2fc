//! Prepares a program for the simulator.

use std::fs;
use std::path::Path;
use std::sync::Arc;

use gust_port_sim::{Mender, Rewrite, Sources};

use crate::{Error, Options, SourceMap};

/// The sources with which the simulator runs `script`, and any warnings. A plain script is left
/// to the runtime, and anything else is bundled.
pub fn for_simulator(script: &str, options: &Options) -> Result<(Sources, Vec<String>), Error> {
    let path = Path::new(script);
    if !options.minify && crate::is_plain(path, options) {
        // Reading a pipe would leave the runtime nothing.
        let text = path.is_file().then(|| fs::read_to_string(path).ok()).flatten();
        let map = text.and_then(|text| SourceMap::linked_from(path, &text));
        // Whatever keeps it from being bundled is for the runtime to report, if it matters.
        let warnings = crate::bundle(path, options).map(|bundle| bundle.plain_warnings);
        let rewriter = map.map(|map| rewriter(map, script.into()));
        return Ok((Sources { rewriter, ..plain_sources() }, warnings.unwrap_or_default()));
    }
    let bundle = crate::bundle(path, options)?;
    // No file has this name, so a place that the script itself prints is left alone.
    let name = format!("{script}.bundle");
    let sources = Sources {
        rewriter: Some(rewriter(bundle.map, name.clone())),
        bundle: Some(gust_port_sim::Bundle { path: script.into(), name, code: bundle.code }),
        ..plain_sources()
    };
    Ok((sources, bundle.warnings))
}

/// The PC's files, as they stand.
pub fn plain_sources() -> Sources {
    Sources { mender: Mender::new(crate::loops::patches), ..Sources::default() }
}

fn rewriter(map: SourceMap, name: String) -> Rewrite {
    Arc::new(move |line| map.map_line(&name, line))
}
