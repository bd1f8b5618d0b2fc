//! Finds the line that a script's pin name stands for.

use gust_engine::{Kind, Name, Result, Thrown, Value, ValueExt};
use gust_hal::Errno;
use gust_hal::board::{Defaults, Line, Named, Namespace};

use crate::Host;
use crate::args::{self, Options};
use crate::errors::{self, ErrorKind};

/// Which kinds of name to try.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mapping {
    /// Those printed on the board.
    Board,
    /// A controller's name and a number.
    System,
    /// Either, in that order.
    Any,
}

impl Mapping {
    /// From the option `mapping`.
    pub fn from_options<H: Host>(options: &Options<H>) -> Result<Self> {
        Ok(match options.choice("mapping", "board | system")? {
            Some(0) => Self::Board,
            Some(_) => Self::System,
            None => Self::Any,
        })
    }
}

/// A line, and what its name says about it.
#[derive(Clone, Copy)]
pub struct Pin {
    /// The line.
    pub line: Line,
    /// What the devicetree says of it.
    pub defaults: &'static Defaults,
    /// It was found by its controller's name.
    pub is_system_name: bool,
}

/// The text of a `Pin` argument.
pub fn name_of<H: Host>(pin: &H::Value, options: &Options<H>) -> Result<Name> {
    match pin.kind() {
        Kind::String | Kind::Number => Ok(pin.to_text()?.to_name()),
        _ => Err(options.must_be("pin", "a number or a name")),
    }
}

/// The pin that an `open` call names: its argument, or the option under `keys`.
pub fn argument<H: Host>(
    given: &H::Value,
    options: &Options<H>,
    keys: &'static str,
) -> Result<H::Value> {
    Ok(options.get(keys)?.unwrap_or_else(|| given.clone()))
}

/// Looks a `Pin` argument up, throwing if there is no such line.
pub fn resolve<H: Host>(
    namespace: &Namespace,
    pin: &H::Value,
    mapping: Mapping,
    options: &Options<H>,
) -> Result<Pin> {
    let name = name_of(pin, options)?;
    find(namespace, name.as_bytes(), mapping)
        .ok_or_else(|| unknown::<H>(namespace, options.operation(), "pin", &name))
}

/// The controller that the option `bus` names, by number or by label, and that option's value.
pub fn bus<H: Host>(namespace: &Namespace, options: &Options<H>) -> Result<(u8, H::Value)> {
    let given = options.get("bus")?.unwrap_or_else(|| H::Value::int(0));
    let found = match given.kind() {
        Kind::String => find_controller(namespace, given.to_name().as_bytes()),
        Kind::Number => match args::integer::<H>(&given, "bus")? {
            number @ 0..=127 => {
                Some(number as u8).filter(|&bus| usize::from(bus) < namespace.controllers.len())
            }
            _ => return Err(options.refuse(ErrorKind::Range, "bus", "from 0 to 127")),
        },
        _ => return Err(options.must_be("bus", "a number or a node label")),
    };
    match found {
        Some(bus) => Ok((bus, given)),
        None => {
            Err(unknown::<H>(namespace, options.operation(), "bus", &given.to_text()?.to_name()))
        }
    }
}

/// Throws a `SystemError` for a driver call on one of the controllers of `N`.
#[cold]
#[inline(never)]
pub fn failed<H: Host, N: Named>(operation: &str, controller: u8, errno: Errno) -> Thrown {
    errors::driver_failed::<H>(operation, controller_name(N::namespace(), controller), errno)
}

/// A line in 13 bits, for a tag.
pub fn pack(line: Line) -> u32 {
    u32::from(line.controller) << 5 | u32::from(line.number)
}

/// The line that [`pack`] was given.
pub fn unpack(state: u32) -> Line {
    Line { controller: (state >> 5) as u8, number: state as u8 & 31 }
}

/// Gives a handle its `pin` and `mapping`.
pub fn describe<H: Host>(handle: &H::Value, pin: H::Value, is_system_name: bool) {
    handle.put_readonly("pin", pin);
    handle
        .put_readonly("mapping", H::Value::string(if is_system_name { "system" } else { "board" }));
}

/// The line of this name, if there is one.
pub fn find(namespace: &Namespace, name: &[u8], mapping: Mapping) -> Option<Pin> {
    // Devicetree names are found under either mapping: they cannot be taken for anything else.
    let named = namespace.pins.iter().find(|pin| {
        (mapping != Mapping::System || pin.defaults.is_some()) && pin.names.contains(name)
    });
    if let Some(pin) = named {
        return Some(Pin {
            line: pin.line,
            defaults: pin.defaults.unwrap_or(&Defaults::NONE),
            is_system_name: false,
        });
    }
    let line = system_line(namespace, name).filter(|_| mapping != Mapping::Board)?;
    Some(Pin { line, defaults: &Defaults::NONE, is_system_name: true })
}

/// The index of the controller of this name, if there is one.
pub fn find_controller(namespace: &Namespace, name: &[u8]) -> Option<u8> {
    let position =
        namespace.controllers.iter().position(|controller| controller.names.contains(name));
    position.map(|index| index as u8)
}

/// The name of a controller, for messages.
pub fn controller_name(namespace: &Namespace, controller: u8) -> &'static str {
    let controller = namespace.controllers.get(usize::from(controller));
    controller.map_or("", |controller| controller.names.first())
}

/// `<controller>.<number>`, and the short forms `ADC4` and `PTC16`.
fn system_line(namespace: &Namespace, name: &[u8]) -> Option<Line> {
    let digits = name.iter().rev().take_while(|byte| byte.is_ascii_digit()).count();
    let (stem, number) = name.split_at_checked(name.len() - digits)?;
    let number = match *number {
        [units] => units - b'0',
        [tens, units] => (tens - b'0') * 10 + (units - b'0'),
        _ => return None,
    };
    let controller = match *stem {
        [ref controller @ .., b'.'] => find_controller(namespace, controller),
        [b'A', b'D', b'C'] => find_controller(namespace, b"ADC_0"),
        [b'P', b'T', port] => find_controller(namespace, &[b'G', b'P', b'I', b'O', port]),
        _ => None,
    }?;
    let lines = namespace.controllers.get(usize::from(controller))?.lines;
    (number < 32 && lines >> number & 1 != 0).then_some(Line { controller, number })
}

/// Throws an `InvalidAccessError` that lists the names nearest to one the board does not have.
#[cold]
pub fn unknown<H: Host>(namespace: &Namespace, operation: &str, what: &str, name: &Name) -> Thrown {
    let mut nearest: [(u8, &[u8]); 3] = [(u8::MAX, b""); 3];
    let pins = namespace.pins.iter().map(|pin| pin.names);
    let controllers = namespace.controllers.iter().map(|controller| controller.names);
    for candidate in pins.chain(controllers).flat_map(|names| names.each()) {
        let mut entry = (edit_distance(name.as_bytes(), candidate), candidate);
        let mut placed = false;
        for kept in &mut nearest {
            placed |= entry.0 < kept.0;
            if placed {
                core::mem::swap(&mut entry, kept);
            }
        }
    }
    let [first, second, third] = nearest.map(|(_, name)| str::from_utf8(name).unwrap_or_default());
    let before = |name: &str, text| if name.is_empty() { "" } else { text };
    errors::throw::<H>(
        ErrorKind::InvalidAccess,
        &[
            operation,
            ": this board has no ",
            what,
            " '",
            name,
            "'",
            before(first, "; the nearest names are "),
            first,
            before(second, ", "),
            second,
            before(third, ", "),
            third,
        ],
    )
}

/// The Levenshtein distance, ignoring case.
fn edit_distance(given: &[u8], candidate: &[u8]) -> u8 {
    let mut row: [u8; 64] = core::array::from_fn(|index| index as u8 + 1);
    let mut distance = given.len() as u8;
    for (count, other) in (0..128_u8).zip(candidate) {
        let mut diagonal = count;
        distance = count + 1;
        for (cell, byte) in row.iter_mut().zip(given) {
            let substitution = diagonal + u8::from(!byte.eq_ignore_ascii_case(other));
            diagonal = *cell;
            distance = substitution.min(distance + 1).min(*cell + 1);
            *cell = distance;
        }
    }
    distance
}
