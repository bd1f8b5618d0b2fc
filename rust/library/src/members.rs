//! Finds and makes the members of the library.

use core::ops::Range;

use gust_engine::{Call, Result};

use crate::operations::{Attributes, Derived, Operations, Owner, discard};
use crate::table::Table;

/// What a member is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// A function with this `length`.
    Method(u8),
    /// An accessor. Its setter is the next member, except on the library's own objects, where it has none.
    Getter,
    /// Part of the member before it.
    Setter,
    /// What the member's code returns.
    Value(Attributes),
}

/// A property that the library adds to a built-in object.
pub struct Member<V> {
    /// The key, or the description of the well-known symbol that is.
    pub name: &'static str,
    /// What it is.
    pub form: Form,
    /// What calling it does.
    pub code: fn(&Call<V>) -> Result<V>,
    pub(crate) owner: Owner,
}

/// No index of a member is as large as this.
pub const CAPACITY: usize = 160;

impl<V: Operations> Member<V> {
    /// The member with this index.
    pub fn at(index: usize) -> Option<&'static Self> {
        Table::<V>::MEMBERS.get(index)
    }

    /// The indexes of an object's members.
    pub fn of(owner: Owner) -> Range<usize> {
        let starts = &Table::<V>::STARTS;
        starts[owner as usize].into()..starts[owner as usize + 1].into()
    }

    /// A string or a symbol.
    #[inline(never)]
    pub fn key(&self) -> V {
        self.name.strip_prefix("Symbol.").map_or_else(|| V::string(self.name), V::well_known)
    }

    /// How the property behaves.
    pub fn attributes(&self) -> Attributes {
        match self.form {
            Form::Value(attributes) => attributes,
            _ => Attributes::Hidden,
        }
    }
}

/// Makes the value, the getter or the setter that has this index. `key` is the member's.
#[inline(never)]
pub fn make<V: Operations>(index: usize, key: &V) -> V {
    let Some(member) = Member::<V>::at(index) else { return V::undefined() };
    let (length, prefix) = match member.form {
        Form::Method(length) => (length, ""),
        Form::Getter => (0, "get "),
        Form::Setter => (1, "set "),
        Form::Value(_) => {
            let undefined = &V::undefined();
            let call = Call { this: undefined, callee: undefined, args: &[], undefined };
            return (member.code)(&call).unwrap_or_else(V::take_exception);
        }
    };
    let function = V::routine(index);
    describe(&function, length, key.function_name(prefix));
    function
}

/// Gives a function its `length` and its `name`.
pub(crate) fn describe<V: Operations>(function: &V, length: u8, name: V) {
    function.initialize("length", V::int(length.into()), Attributes::Configurable);
    function.initialize("name", name, Attributes::Configurable);
}

/// Gives an object that the library has just made all of its members.
pub(crate) fn populate<V: Operations>(object: &V, owner: Owner) {
    for index in Member::<V>::of(owner) {
        let Some(member) = Member::<V>::at(index) else { break };
        let key = member.key();
        let value = make(index, &key);
        match member.form {
            Form::Getter => object.create_getter(&key, &value),
            _ => discard::<V, _>(object.create(&key, &value, member.attributes())),
        }
    }
}
