//! What the simulator has and firmware lacks. `tests/host/test_builtins.py` holds `table.json` to
//! what the two really have.
//!
//! | Key | Lists |
//! | --- | --- |
//! | `missing` | Syntax and arguments that firmware never takes, with the words for it |
//! | `lowered` | Syntax that it takes only once that is lowered |
//! | `globals` | Missing globals |
//! | `members` | Missing members, by their owner |
//! | `onInstances` | Members that firmware keeps on each instance instead, so that they need no warning |

use std::sync::LazyLock;

use serde_json::Value;

static TABLE: LazyLock<Value> =
    LazyLock::new(|| serde_json::from_str(include_str!("table.json")).expect("it is JSON"));

fn lists(list: &Value, name: &str) -> bool {
    list.as_array().is_some_and(|names| names.iter().any(|listed| listed == name))
}

pub fn missing(key: &str) -> Option<&'static str> {
    TABLE["missing"][key].as_str()
}

pub fn lowered(key: &str) -> Option<&'static str> {
    TABLE["lowered"][key].as_str()
}

pub fn has_global(name: &str) -> bool {
    lists(&TABLE["globals"], name)
}

pub fn has_member(owner: &str, name: &str) -> bool {
    lists(&TABLE["members"][owner], name)
}

/// The prototypes that a method with this name is likely to be from.
pub fn prototypes_with(name: &str) -> Vec<&'static str> {
    let owners = TABLE["members"].as_object().into_iter().flatten();
    let found = owners.filter(|(owner, names)| owner.ends_with(".prototype") && lists(names, name));
    found.map(|(owner, _)| owner.as_str()).collect()
}
