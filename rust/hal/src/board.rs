//! The names of a board's controllers and pins. On firmware the tables come from the devicetree.

/// One line or channel of a controller. Only a [`Namespace`] says whether it exists.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Line {
    /// Index into [`Namespace::controllers`].
    pub controller: u8,
    /// Below 32.
    pub number: u8,
}

impl Line {
    /// This line's bit in a word that holds the whole controller.
    pub fn mask(self) -> u32 {
        1 << (self.number & 31)
    }

    /// The lines of `controller` whose bits are set in `mask`, lowest first.
    pub fn each(controller: u8, mask: u32) -> impl DoubleEndedIterator<Item = Line> {
        (0..32)
            .map(move |number| Line { controller, number })
            .filter(move |line| mask & line.mask() != 0)
    }
}

/// Spellings of one thing, with a space between them. The first is the one for messages.
#[derive(Clone, Copy, Debug)]
pub struct Names(pub &'static str);

impl Names {
    /// Each spelling.
    pub fn each(self) -> impl Iterator<Item = &'static [u8]> {
        self.0.as_bytes().split(|&byte| byte == b' ')
    }

    /// Whether `name` is one of the spellings.
    pub fn contains(self, name: &[u8]) -> bool {
        self.each().any(|spelling| spelling == name)
    }

    /// The spelling for messages.
    pub fn first(self) -> &'static str {
        let length = self.each().next().map_or(0, <[u8]>::len);
        self.0.get(..length).unwrap_or_default()
    }
}

/// A GPIO port, a converter, a bus or the like.
#[derive(Clone, Copy, Debug)]
pub struct Controller {
    /// Node labels, the device name and legacy names.
    pub names: Names,
    /// A bit for each line that exists.
    pub lines: u32,
}

/// The resistor on an input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pull {
    /// Floating.
    None,
    /// Towards high.
    Up,
    /// Towards low.
    Down,
}

/// Which levels an output drives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Drive {
    /// Both.
    PushPull,
    /// Low only.
    OpenDrain,
    /// High only.
    OpenSource,
}

/// What the devicetree says about a pin, used where the script gives no option.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Defaults {
    /// Active low, or for PWM inverted polarity.
    pub inverted: bool,
    /// The pull of an input.
    pub pull: Pull,
    /// How an output drives its line.
    pub drive: Drive,
    /// The PWM period in nanoseconds, or 0.
    pub period: u32,
}

impl Defaults {
    /// For a pin that was not opened by a devicetree name.
    pub const NONE: Self =
        Self { inverted: false, pull: Pull::None, drive: Drive::PushPull, period: 0 };
}

/// Names for one line.
#[derive(Clone, Copy, Debug)]
pub struct NamedPin {
    /// Its spellings.
    pub names: Names,
    /// The line they stand for.
    pub line: Line,
    /// Present for devicetree names, absent for board names.
    pub defaults: Option<&'static Defaults>,
}

/// All that one kind of peripheral can be opened by.
#[derive(Clone, Copy, Debug)]
pub struct Namespace {
    /// The controllers, in the order of their legacy numbers.
    pub controllers: &'static [Controller],
    /// Board names and devicetree names.
    pub pins: &'static [NamedPin],
}

/// A kind of peripheral that scripts open by name.
pub trait Named {
    /// This board's names for it.
    fn namespace() -> &'static Namespace;
}
