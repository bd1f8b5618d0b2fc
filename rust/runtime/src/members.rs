//! Methods and accessors that are listed in a table in flash.
//!
//! All the functions of a table share one entry point, and each has its place in the table as its
//! number. Where the engine allows, a member of a [`Lazy`] object is made only when a script first
//! names it, so the others cost neither heap nor time.

use core::cell::Cell;

use gust_engine::{Property, Result, Value, ValueExt};
use gust_hal::board::Names;

use crate::modules::{buffer, require};
use crate::tags::{self, Class};
use crate::{Call, Host, globals};

/// The most names that the table of a lazy object may have.
const MAX_LAZY_NAMES: usize = 96;
const ROW_SHIFT: u32 = 8;

/// Tells the code of a row which of the row's names it was called by.
#[derive(Clone, Copy)]
pub struct Which {
    names: &'static &'static str,
    /// The position of the name in its row.
    pub index: usize,
}

impl Which {
    #[inline(never)]
    pub fn name(self) -> &'static str {
        let name = Names(self.names).each().nth(self.index).unwrap_or_default();
        str::from_utf8(name).unwrap_or_default()
    }
}

pub type Code<H> = fn(&Call<H>, Which) -> Result<<H as Host>::Value>;

/// Members that share their code.
pub struct Row<H: Host> {
    names: &'static str,
    code: Code<H>,
    /// The [`signature`] of each name, so that most rows need not be searched.
    signatures: u16,
    count: u8,
    is_accessor: bool,
}

pub type Rows<H> = &'static [Row<H>];

const fn signature(first: u8, length: usize) -> u16 {
    1 << ((first as usize + length) % 16)
}

/// A row of methods. `names` has spaces between them.
pub const fn methods<H: Host>(names: &'static str, code: Code<H>) -> Row<H> {
    let mut row = Row { names, code, signatures: 0, count: 0, is_accessor: false };
    let (bytes, mut start, mut end) = (names.as_bytes(), 0, 0);
    while end <= bytes.len() {
        if end == bytes.len() || bytes[end] == b' ' {
            row.signatures |= signature(bytes[start], end - start);
            row.count += 1;
            start = end + 1;
        }
        end += 1;
    }
    row
}

/// A row of accessors, whose code is given no argument to get, and one to set.
pub const fn accessors<H: Host>(names: &'static str, code: Code<H>) -> Row<H> {
    Row { is_accessor: true, ..methods(names, code) }
}

/// Rows, and the maker of the functions that run them. Use [`table!`].
pub struct Table<H: Host> {
    pub rows: Rows<H>,
    pub function: fn() -> H::Value,
}

/// The table of a list of rows, in a function that is generic over `H`.
macro_rules! table {
    ($($row:tt)*) => {{
        fn rows<H: Host>() -> $crate::members::Rows<H> {
            const { &[$($row)*] }
        }
        $crate::members::Table {
            rows: rows::<H>(),
            function: || H::Value::function(|call| $crate::members::run::<H>(call, rows::<H>())),
        }
    }};
}
pub(crate) use table;

/// The code of the member that is being called, and which it is.
#[inline(always)]
pub fn called<H: Host>(call: &Call<H>, rows: Rows<H>) -> Option<(Code<H>, Which)> {
    let number = tags::state(call.callee, Class::NativeFunction)?;
    let row = rows.get((number >> ROW_SHIFT) as usize)?;
    Some((row.code, Which { names: &row.names, index: usize::from(number as u8) }))
}

#[inline(always)]
pub fn run<H: Host>(call: &Call<H>, rows: Rows<H>) -> Result<H::Value> {
    match called::<H>(call, rows) {
        Some((code, which)) => code(call, which),
        None => Ok(H::Value::undefined()),
    }
}

impl<H: Host> Table<H> {
    /// Defines every member now.
    #[cfg(any(feature = "url", feature = "web"))]
    pub fn define(&self, object: &H::Value) {
        self.define_some(object, None, &[]);
    }

    /// Defines the member with this key, or all of them, but none that `made` has a bit for.
    #[inline(never)]
    fn define_some(&self, object: &H::Value, key: Option<&H::Value>, made: &[Cell<u8>]) {
        let wanted = key.map(ValueExt::to_name);
        let wanted = wanted.as_ref().map(|name| name.as_bytes());
        let signatures =
            wanted.map_or(!0, |name| signature(name.first().map_or(0, |&first| first), name.len()));
        let mut first = 0;
        for (place, row) in self.rows.iter().enumerate() {
            let count = if row.signatures & signatures == 0 { 0 } else { row.count.into() };
            for (index, name) in (0..count).zip(Names(row.names).each()) {
                if wanted.is_some_and(|wanted| wanted != name) || !mark(made, first + index) {
                    continue;
                }
                // The script's own string saves a copy of the name.
                let key = key
                    .cloned()
                    .unwrap_or_else(|| H::Value::string(str::from_utf8(name).unwrap_or_default()));
                let function = (self.function)();
                require::number_function(&function, (place << ROW_SHIFT | index) as u32);
                match row.is_accessor {
                    true => object.define_accessor(&key, &function),
                    false => object.define_by(&key, &function, Property::Hidden),
                }
            }
            first += usize::from(row.count);
        }
    }
}

/// Sets a bit, and says whether it was clear. It keeps a deleted member from coming back.
fn mark(bits: &[Cell<u8>], index: usize) -> bool {
    debug_assert!(bits.is_empty() || index < MAX_LAZY_NAMES);
    let bit = 1 << (index % 8);
    bits.get(index / 8).is_none_or(|byte| byte.replace(byte.get() | bit) & bit == 0)
}

/// The objects whose members are made on demand. Each is kept for the whole run.
#[derive(Clone, Copy)]
pub enum Lazy {
    Global,
    Buffer,
    BufferPrototype,
    #[cfg(feature = "node-extras")]
    TimerPrototype,
}

const LAZY: &[Lazy] = &[
    Lazy::Global,
    Lazy::Buffer,
    Lazy::BufferPrototype,
    #[cfg(feature = "node-extras")]
    Lazy::TimerPrototype,
];

/// For each lazy object, a bit for each member that has been made.
#[derive(Default)]
pub struct Made([[Cell<u8>; MAX_LAZY_NAMES / 8]; LAZY.len()]);

/// Gives an object its members. It is the global object, a native function or a lazy object.
pub fn promise<H: Host>(object: &H::Value, which: Lazy) {
    tags::mark(object, Class::Lazy, which as u32);
    if !H::Value::REPORTS_MISSING {
        supply::<H>(object, None);
    }
}

/// Does the work of `Hooks::missing`.
pub fn supply<H: Host>(object: &H::Value, key: Option<&H::Value>) -> bool {
    let Some(&which) = tags::state(object, Class::Lazy).and_then(|which| LAZY.get(which as usize))
    else {
        return false;
    };
    let table = match which {
        Lazy::Global => globals::table::<H>(),
        Lazy::Buffer => buffer::statics::<H>(),
        Lazy::BufferPrototype => buffer::prototype_members::<H>(),
        #[cfg(feature = "node-extras")]
        Lazy::TimerPrototype => crate::modules::timers::prototype_members::<H>(),
    };
    table.define_some(object, key, &H::runtime().made.0[which as usize]);
    true
}

/// Makes a constructor and an object for its instances to inherit from into a class.
#[inline(never)]
pub fn join_class<V: Value>(name: &str, constructor: &V, prototype: &V) {
    constructor.put_hidden("name", V::string(name));
    constructor.define("prototype", prototype.clone(), Property::Permanent);
    prototype.put_hidden("constructor", constructor.clone());
}
