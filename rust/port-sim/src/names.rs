//! The names of the emulated board. Its board names come from the table that firmware is built from.

use gust_hal::board::{Controller, Defaults, Line, NamedPin, Names, Namespace};
use gust_hal::{Errno, Result};

const TABLE: &str = include_str!("../../../boards/emulated.pins");

/// A name that firmware would find in the devicetree, with its line as `label.number`.
pub type DevicetreeName = (&'static str, &'static str, &'static Defaults);

/// Builds the namespace of one `kind`, whose controllers each have `lines`.
pub fn namespace(kind: &str, lines: u32, devicetree: &[DevicetreeName]) -> Namespace {
    let rows = || {
        TABLE.lines().filter_map(|row| {
            let (target, names) =
                row.strip_prefix(kind)?.strip_prefix(' ')?.trim().split_once(' ')?;
            Some((target, names.trim()))
        })
    };
    let labels: Vec<_> =
        rows().filter(|(target, names)| !target.contains('.') && *names != "-").collect();
    let line = |target: &str| {
        let (label, number) = target.split_once('.')?;
        let controller = labels.iter().position(|(known, _)| *known == label)? as u8;
        Some(Line { controller, number: number.parse().ok()? })
    };

    let controllers = labels.iter().map(|(label, names)| Controller {
        names: Names(format!("{names} {label}").leak()),
        lines,
    });
    let board_pins = rows().map(|(target, names)| (names, target, None));
    let devicetree_pins =
        devicetree.iter().map(|&(names, target, defaults)| (names, target, Some(defaults)));
    let pins = board_pins.chain(devicetree_pins).filter_map(|(names, target, defaults)| {
        Some(NamedPin { names: Names(names), line: line(target)?, defaults })
    });
    Namespace {
        controllers: controllers.collect::<Vec<_>>().leak(),
        pins: pins.collect::<Vec<_>>().leak(),
    }
}

/// The state of a line, among those of its controller.
pub fn channel<T>(channels: &mut [T], line: Line) -> Result<&mut T> {
    channels.get_mut(usize::from(line.number)).ok_or(Errno::INVALID)
}
