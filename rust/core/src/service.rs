//! How a service joins the core.

use gust_engine::Result;
use gust_hal::{Micros, Resource};

use crate::Host;
use crate::cache::Slot;
use crate::members::Rows;
use crate::require::Builtin;

/// What a service keeps for one run, and the moments at which the core calls it.
///
/// Each run starts with the default value, and a run that is abandoned never drops it. So it may own
/// only memory of the two heaps; anything else is a [`Resource`] in the handle table.
#[allow(unused_variables)]
pub trait Service<H: Host>: Default {
    /// Called before the main script. `false` fails the run, and the service must have said why.
    fn start(&self) -> bool {
        true
    }

    /// The main script and its promise jobs have run.
    fn end_first_turn(&self) {}

    /// The event loop is about to sleep until `deadline`, which this may bring forward.
    fn before_wait(&self, deadline: Option<Micros>) -> Option<Micros> {
        deadline
    }

    /// Gives back one of the service's resources, which has just left the handle table.
    ///
    /// The run may have died at any point, and this may be another thread. So it must touch neither
    /// heap, nor the service's state. The resource may never have been acquired.
    fn release(resource: Resource) {}

    /// Loads a module that `require` did not find among the application's files, if the service has it.
    fn load_module(path: &H::Value) -> Option<Result<H::Value>> {
        None
    }

    /// For an object of the service, the accessors that `console.log` shows in place of its properties.
    fn shown_accessors(object: &H::Value) -> Option<&'static str> {
        None
    }

    /// Lets go of every JavaScript value, for a port that shuts its engine down in order.
    fn clear(&self) {}
}

/// All the services of a build, as one. `gust-manifest` writes the only implementation.
pub trait Registry<H: Host>: Service<H> {
    /// How many of the [modules](Self::modules), from the first, come before the application's own.
    const RESERVED: usize;

    /// The files that Gust ships for scripts to require, each with its option after `CONFIG_`.
    const FILES: &[(&str, &str)];

    /// Each name for `require`.
    fn modules() -> &'static [(&'static str, Builtin<H>)];

    /// A row of accessors for each global, whose code makes the value.
    fn globals() -> Rows<H>;

    /// Where the [cached](crate::cache) values are.
    fn slots(&self) -> &[Slot<H::Value>];
}
