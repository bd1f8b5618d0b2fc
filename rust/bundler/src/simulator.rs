//! Prepares a program for the simulator.

use std::fs;
use std::path::Path;
use std::sync::Arc;

use gust_port_sim::{Rewriter, Sources};

use crate::{Error, Options, SourceMap};

/// The sources with which the simulator runs `script`, and any warnings. A plain script is left
/// to the runtime, and anything else is bundled.
pub fn for_simulator(script: &str, options: &Options) -> Result<(Sources, Vec<String>), Error> {
    let path = Path::new(script);
    if !options.minify && crate::is_plain(path, options) {
        // Reading a pipe would leave the runtime nothing.
        let text = path.is_file().then(|| fs::read_to_string(path).ok()).flatten();
        let map = text.and_then(|text| SourceMap::linked_from(path, &text));
        let rewriter = map.map(|map| rewriter(map, script.into()));
        return Ok((Sources { bundle: None, rewriter }, Vec::new()));
    }
    let bundle = crate::bundle(path, options)?;
    // No file has this name, so a place that the script itself prints is left alone.
    let name = format!("{script}.bundle");
    let sources = Sources {
        rewriter: Some(rewriter(bundle.map, name.clone())),
        bundle: Some(gust_port_sim::Bundle { path: script.into(), name, code: bundle.code }),
    };
    Ok((sources, bundle.warnings))
}

fn rewriter(map: SourceMap, name: String) -> Rewriter {
    Rewriter::new(Arc::new(move |line| map.map_line(&name, line)))
}
