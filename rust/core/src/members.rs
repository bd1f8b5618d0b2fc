//! Methods and accessors that are listed in a table in flash.
//!
//! All the functions of a table share one entry point, and each has its place in the table as its
//! number. Where the engine allows, a member of a [promised](promise) object is made only when a script first
//! names it, so the others cost neither heap nor time.

use alloc::vec::Vec;
use core::cell::{Cell, RefCell};

use gust_engine::{Grow, Property, Result, Value, ValueExt, Wanted};
use gust_hal::board::Names;

use crate::tags::{self, Class};
use crate::{Call, Host, require};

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
    /// That name.
    #[inline(never)]
    pub fn name(self) -> &'static str {
        let name = Names(self.names).each().nth(self.index).unwrap_or_default();
        str::from_utf8(name).unwrap_or_default()
    }
}

/// What runs when a member is called.
pub type Code<H> = fn(&Call<H>, Which) -> Result<<H as Host>::Value>;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    Hidden,
    Named,
    Accessor,
    Getter,
    Enumerable,
    Synonyms,
}

/// Members that share their code.
pub struct Row<H: Host> {
    names: &'static str,
    code: Code<H>,
    /// The [`signature`] of each name, so that most rows need not be searched.
    signatures: u16,
    count: u8,
    form: Form,
}

/// The members of one object.
pub type Rows<H> = &'static [Row<H>];

const fn signature(first: u8, length: usize) -> u16 {
    1 << ((first as usize + length) % 16)
}

/// A row of methods that are not enumerable. `names` has spaces between them.
pub const fn methods<H: Host>(names: &'static str, code: Code<H>) -> Row<H> {
    let mut row = Row { names, code, signatures: 0, count: 0, form: Form::Hidden };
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
    Row { form: Form::Accessor, ..methods(names, code) }
}

/// A row of accessors that cannot be set.
pub const fn getters<H: Host>(names: &'static str, code: Code<H>) -> Row<H> {
    Row { form: Form::Getter, ..methods(names, code) }
}

/// A row of methods that are not enumerable, and that have their `name`.
pub const fn named<H: Host>(names: &'static str, code: Code<H>) -> Row<H> {
    Row { form: Form::Named, ..methods(names, code) }
}

/// A row of enumerable methods. On a promised object, those already used are listed first.
pub const fn enumerable<H: Host>(names: &'static str, code: Code<H>) -> Row<H> {
    Row { form: Form::Enumerable, ..methods(names, code) }
}

/// Likewise for one function under one or more names, of which the first is its `name`.
pub const fn synonyms<H: Host>(names: &'static str, code: Code<H>) -> Row<H> {
    Row { form: Form::Synonyms, ..methods(names, code) }
}

/// Rows, and the maker of the functions that run them. Use [`table!`].
pub struct Table<H: Host> {
    /// The members.
    pub rows: Rows<H>,
    /// Makes a function that runs one of them.
    pub function: fn() -> H::Value,
}

/// The table of a list of rows, in a function that is generic over `H`.
#[doc(hidden)]
#[macro_export]
macro_rules! members_table {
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
pub use crate::members_table as table;

/// The code of the member that is being called, and which it is.
#[inline(always)]
pub fn called<H: Host>(call: &Call<H>, rows: Rows<H>) -> Option<(Code<H>, Which)> {
    let number = tags::state(call.callee, Class::NATIVE_FUNCTION)?;
    let row = rows.get((number >> ROW_SHIFT) as usize)?;
    Some((row.code, Which { names: &row.names, index: usize::from(number as u8) }))
}

/// Runs the member that is being called.
#[inline(always)]
pub fn run<H: Host>(call: &Call<H>, rows: Rows<H>) -> Result<H::Value> {
    match called::<H>(call, rows) {
        Some((code, which)) => code(call, which),
        None => Ok(H::Value::undefined()),
    }
}

impl<H: Host> Table<H> {
    /// Defines every member now.
    pub fn define(&self, object: &H::Value) {
        self.define_some(object, Wanted::All, &[]);
    }

    /// Defines the members that are wanted, but none that `made` has a bit for.
    #[inline(never)]
    fn define_some(&self, object: &H::Value, wanted: Wanted<H::Value>, made: &[Cell<u8>]) {
        let key = if let Wanted::One(key) = wanted { Some(key) } else { None };
        let text = key.map(ValueExt::to_name);
        let text = text.as_ref().map(|name| name.as_bytes());
        let signatures =
            text.map_or(!0, |name| signature(name.first().map_or(0, |&first| first), name.len()));
        let mut end = 0;
        for (place, row) in self.rows.iter().enumerate() {
            let first = end;
            end += usize::from(row.count);
            let is_hidden = !matches!(row.form, Form::Enumerable | Form::Synonyms);
            if row.signatures & signatures == 0 || is_hidden && matches!(wanted, Wanted::Enumerable)
            {
                continue;
            }
            // Synonyms are made together, before a script can replace one of them.
            let wants_row = text
                .is_none_or(|text| row.form == Form::Synonyms && Names(row.names).contains(text));
            let mut shared = None;
            for (index, name) in Names(row.names).each().enumerate() {
                let is_asked_for = text == Some(name);
                if !(wants_row || is_asked_for) || !mark(made, first + index) {
                    continue;
                }
                // The script's own string saves a copy of the name.
                let key = match key {
                    Some(key) if is_asked_for => key.clone(),
                    _ => H::Value::string(str::from_utf8(name).unwrap_or_default()),
                };
                let function = shared.take().unwrap_or_else(|| {
                    let function = (self.function)();
                    require::number_function(&function, (place << ROW_SHIFT | index) as u32);
                    if matches!(row.form, Form::Named | Form::Synonyms) {
                        function.put_hidden("name", key.clone());
                    }
                    function
                });
                match row.form {
                    Form::Accessor | Form::Getter => {
                        object.define_accessor(&key, &function, row.form == Form::Accessor)
                    }
                    Form::Hidden | Form::Named => {
                        object.define_by(&key, &function, Property::Hidden)
                    }
                    _ => object.define_by(&key, &function, Property::Plain),
                }
                shared = (row.form == Form::Synonyms).then_some(function);
            }
        }
    }
}

/// Sets a bit, and says whether it was clear. It keeps a deleted member from coming back.
fn mark(bits: &[Cell<u8>], index: usize) -> bool {
    debug_assert!(bits.is_empty() || index < MAX_LAZY_NAMES);
    let bit = 1 << (index % 8);
    bits.get(index / 8).is_none_or(|byte| byte.replace(byte.get() | bit) & bit == 0)
}

/// An object whose members are made on demand.
struct Promised<H: Host> {
    table: Table<H>,
    /// A bit for each member that has been made.
    made: [Cell<u8>; MAX_LAZY_NAMES / 8],
}

/// The lazy objects of a run. Each has its place here in its tag.
pub struct LazyObjects<H: Host>(RefCell<Vec<Promised<H>>>);

impl<H: Host> Default for LazyObjects<H> {
    fn default() -> Self {
        Self(RefCell::default())
    }
}

/// Gives an object its members. It is the global object, a native function
/// or a [lazy object](Value::lazy_object), has no tag of its own, and must be kept for the whole run.
#[inline(never)]
pub fn promise<H: Host>(object: &H::Value, table: Table<H>) {
    let mut list = H::runtime().lazy_objects.0.borrow_mut();
    if H::Value::REPORTS_MISSING && list.grow(1).is_ok() {
        let place = list.len() as u32;
        list.push(Promised { table, made: Default::default() });
        drop(list);
        tags::mark(object, Class::LAZY, place);
    } else {
        drop(list);
        table.define(object);
    }
}

/// Does the work of `Hooks::missing`.
pub fn supply<H: Host>(object: &H::Value, wanted: Wanted<H::Value>) -> bool {
    let list = H::runtime().lazy_objects.0.borrow();
    let promised = tags::state(object, Class::LAZY).and_then(|place| list.get(place as usize));
    promised.map(|promised| promised.table.define_some(object, wanted, &promised.made)).is_some()
}

/// Makes a constructor and an object for its instances to inherit from into a class.
#[inline(never)]
pub fn join_class<V: Value>(name: &str, constructor: &V, prototype: &V) {
    constructor.put_hidden("name", V::string(name));
    constructor.define("prototype", prototype.clone(), Property::Permanent);
    prototype.put_hidden("constructor", constructor.clone());
}
