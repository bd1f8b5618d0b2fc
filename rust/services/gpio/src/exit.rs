//! `onExit`. The lines of one controller that go to one level share a resource, whose `part` is that
//! level. It belongs to the run and not to a pin, so closing or dropping a pin leaves it in force.

use gust_core::handles;
use gust_engine::Result;
use gust_hal::Resource;
use gust_hal::board::Line;

use super::driver::Gpio;
use crate::Host;
use crate::ids::gpio::resource;

/// Has `line` go to that level when the run ends, in place of any earlier one.
#[inline(never)]
pub fn promise<H: Host>(line: Line, is_high: bool) -> Result {
    let wanted = Resource { part: is_high.into(), ..resource::EXIT_LEVEL.of(line.controller) };
    if !H::with_mailbox(|mailbox| mailbox.resources().any(|(_, it)| it.with(0) == wanted)) {
        handles::claim::<H>(wanted)?;
    }
    // In one step, so that the line has exactly one level wherever the run dies.
    H::with_mailbox(|mailbox| {
        for part in [0, 1] {
            let group = Resource { part, ..wanted };
            let found = mailbox.resources().find(|(_, it)| it.with(0) == group);
            if let Some((handle, listed)) = found {
                let own = if group == wanted { line.mask() } else { 0 };
                mailbox.update(handle, listed.with(listed.detail & !line.mask() | own));
            }
        }
    });
    Ok(())
}

/// Drives those of the lines that are still outputs.
pub fn keep<H: Host>(promised: Resource) {
    let levels = u32::from(promised.part) * u32::MAX;
    // There is no script left to tell of a failure.
    _ = H::Gpio::write(promised.unit, promised.detail, levels);
    #[cfg(CONFIG_GUST_EMULATED_BOARD)]
    crate::emulated::left::<H>(promised.unit, promised.detail, promised.part != 0);
}
