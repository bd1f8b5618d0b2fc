//! What a `service.yml` may say. Paths of Rust items start at the service's own module.

use std::collections::BTreeMap;

use serde::Deserialize;

use crate::Port;

/// A `service.yml`. Every key may be left out.
#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Manifest {
    /// The Kconfig option that turns it on. Without one, it is always on.
    pub option: Option<String>,
    /// The services whose code it uses.
    pub needs: Vec<String>,
    /// Further options that its Rust tests with `cfg`, and whether the simulator has each on.
    pub switches: BTreeMap<String, bool>,

    /// Whether its `modules` come before the application's own of those names. Only those of the first
    /// release do, since a program may have taken any later name already.
    pub reserved: bool,
    /// Each name for `require`, and the function that gives that module.
    pub modules: BTreeMap<String, String>,
    /// Each global, and the function that gives it.
    pub globals: BTreeMap<String, String>,
    /// Functions that give an object, and those of its properties that are globals.
    pub global_members: BTreeMap<String, Vec<String>>,
    /// Files of its folder that scripts may require, and the option of each.
    pub files: BTreeMap<String, String>,
    /// Those files of its `js/` folder that are built in only with a further option.
    pub optional_scripts: BTreeMap<String, String>,
    /// The methods that the board object has for it.
    pub board_methods: Vec<String>,

    /// Its type that implements `Service`, if it has state, hooks or resources.
    pub service: Option<String>,
    /// Its trait in `src/driver.rs`, which each port implements as `Driver`.
    pub driver: Option<String>,
    /// The ports in which that `Driver` implements the port's `Hooks`.
    pub hooks: Vec<Port>,
    /// The constants of `ids::<service>::class`, for tags.
    pub classes: Vec<String>,
    /// The constants of `ids::<service>::cached`, for values that are made once in a run.
    pub cached: Vec<String>,
    /// The constants of `ids::<service>::resource`, for the handle table.
    pub resources: Vec<String>,

    /// The kind of device whose names the firmware build finds in the devicetree.
    pub devicetree: Option<String>,
    /// What `src/zephyr.rs` needs of C.
    pub bindings: Option<Bindings>,
}

/// What a service has in `crate::sys` of the Zephyr port.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Bindings {
    /// A header in its folder. What that declares as `gust_*` or `GUST_*` is bound.
    pub header: String,
    /// Patterns for other items, which the header declares or includes.
    #[serde(default)]
    pub items: Vec<String>,
}

impl Manifest {
    /// Each global, however it is made.
    pub fn global_names(&self) -> impl Iterator<Item = &String> {
        self.globals.keys().chain(self.global_members.values().flatten())
    }

    /// Each option that it names.
    pub fn options(&self) -> impl Iterator<Item = &String> {
        let of_files = self.files.values().chain(self.optional_scripts.values());
        self.option.iter().chain(self.switches.keys()).chain(of_files)
    }
}
