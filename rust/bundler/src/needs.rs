//! The Kconfig options that a program needs.

use std::collections::BTreeMap;

use crate::graph::{Graph, Target};
use crate::usage::Usage;

/// Names from the services' manifests, each with its option unless every build has it.
type Table = &'static [(&'static str, Option<&'static str>)];

// MODULES, RESERVED, FILES, GLOBALS and BOARD_METHODS.
include!(concat!(env!("OUT_DIR"), "/names.rs"));

/// Only `native_sim` has it, and only with a snippet.
const EMULATED_BOARD: &str = "CONFIG_GUST_EMULATED_BOARD";

/// An option that must be on.
#[derive(Debug, PartialEq)]
pub struct Need {
    /// Such as `CONFIG_GUST_GPIO`.
    pub option: &'static str,
    /// The first module, global or method found that needs it.
    pub reason: String,
}

pub(crate) fn is_builtin(name: &str) -> bool {
    MODULES.iter().any(|(known, _)| *known == name)
}

/// Whether a module of Gust comes before the application's own of that name.
pub(crate) fn is_reserved(name: &str) -> bool {
    RESERVED.iter().any(|(known, _)| *known == name)
}

pub(crate) fn is_shipped(file: &str) -> bool {
    FILES.iter().any(|(known, _)| *known == file)
}

pub(crate) fn of(graph: &Graph, usage: &Usage) -> Vec<Need> {
    let mut needs = BTreeMap::new();
    let mut note = |table: Table, name: &str, reason: &str| {
        if let Some(&(_, Some(option))) = table.iter().find(|(known, _)| *known == name) {
            needs.entry(option).or_insert_with(|| reason.to_owned());
        }
    };
    for module in usage.included().map(|index| &graph.modules[index]) {
        let mut has_board = module.scan.globals.contains("Board");
        // A package that looks for something usually does without it.
        for (request, target) in module.scan.requests.iter().zip(&module.targets) {
            if let Target::External(name) = target
                && !(module.is_in_package && request.is_guarded)
            {
                let name = name.trim_start_matches("node:");
                note(MODULES, name, name);
                note(FILES, &format!("{}.js", name.trim_end_matches(".js")), name);
                has_board |= name == "board";
            }
        }
        for name in module.scan.globals.iter().filter(|_| !module.is_in_package) {
            note(GLOBALS, name, name);
        }
        for name in module.scan.called_methods.iter().filter(|_| has_board) {
            note(BOARD_METHODS, name, &format!("board.{name}()"));
        }
    }
    needs.into_iter().map(|(option, reason)| Need { option, reason }).collect()
}

/// The text of a file for `EXTRA_CONF_FILE`, or to paste into `prj.conf`.
pub fn kconfig_fragment(needs: &[Need]) -> String {
    let mut text = String::from("# Written by gust build.\nCONFIG_GUST=y\n");
    for Need { option, reason } in needs {
        text += &match *option {
            EMULATED_BOARD => {
                format!("\n# {reason} needs native_sim, with the gust-board snippet.\n")
            }
            _ => format!("\n# For {reason}\n{option}=y\n"),
        };
    }
    text
}
