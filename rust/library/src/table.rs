//! The list of the library's members.

use core::marker::PhantomData;

use gust_engine::{Call, Result, ValueExt};

use crate::arrays::{self, Class, Wanted};
use crate::helpers::{self, Helper};
use crate::iterators::{self, Consumer};
use crate::made::made;
use crate::members::{CAPACITY, Form, Member};
use crate::operations::{Attributes, Derived, Operations, Owner};
use crate::sets::{self, Relation};
use crate::strings::{self, markup};
use crate::{
    batches, codecs, combining, disposal, errors, from_async, groups, maps, math, promises,
};

const OWNERS: usize = Owner::WrapperPrototype as usize + 1;

const PLAIN: Form = Form::Value(Attributes::Plain);
const HIDDEN: Form = Form::Value(Attributes::Hidden);
const CONFIGURABLE: Form = Form::Value(Attributes::Configurable);
const FIXED: Form = Form::Value(Attributes::Fixed);

macro_rules! members {
    ($($owner:ident { $($name:literal, $form:expr, $code:expr;)* })*) => {
        &[$($(Member { owner: Owner::$owner, name: $name, form: $form, code: $code },)*)*]
    };
}

pub(crate) struct Table<V>(PhantomData<V>);

impl<V: Operations> Table<V> {
    /// In the order of [`Owner`].
    pub(crate) const MEMBERS: &'static [Member<V>] = {
        use Form::{Getter, Method, Setter};
        members! {
            Global {
                "AsyncDisposableStack", HIDDEN, |_| Ok(made(Owner::AsyncStack));
                "DisposableStack", HIDDEN, |_| Ok(made(Owner::Stack));
                "Iterator", HIDDEN, |_| Ok(made(Owner::Iterator));
                "SuppressedError", HIDDEN, |_| Ok(made(Owner::Suppressed));
            }
            Array {
                "fromAsync", Method(1), from_async::start;
            }
            ArrayPrototype {
                "findLast", Method(1), |c| arrays::find_last(c, Class::Array, Wanted::Value);
                "findLastIndex", Method(1), |c| arrays::find_last(c, Class::Array, Wanted::Index);
                "toReversed", Method(0), |c| arrays::to_reversed(c, Class::Array);
                "toSorted", Method(1), |c| arrays::to_sorted(c, Class::Array);
                "toSpliced", Method(2), arrays::to_spliced;
                "with", Method(2), |c| arrays::with(c, Class::Array);
            }
            Unscopables {
                "findLast", PLAIN, yes;
                "findLastIndex", PLAIN, yes;
                "toReversed", PLAIN, yes;
                "toSorted", PLAIN, yes;
                "toSpliced", PLAIN, yes;
            }
            TypedArrayPrototype {
                "findLast", Method(1), |c| arrays::find_last(c, Class::Typed, Wanted::Value);
                "findLastIndex", Method(1), |c| arrays::find_last(c, Class::Typed, Wanted::Index);
                "toReversed", Method(0), |c| arrays::to_reversed(c, Class::Typed);
                "toSorted", Method(1), |c| arrays::to_sorted(c, Class::Typed);
                "with", Method(2), |c| arrays::with(c, Class::Typed);
            }
            Error {
                "captureStackTrace", Method(2), errors::capture_stack_trace;
                "isError", Method(1), |c| Ok(V::boolean(c.arg(0).is_error()));
            }
            IteratorPrototype {
                "chunks", Method(1), |c| batches::create(c, Helper::Chunks);
                "constructor", Getter, |_| Ok(made(Owner::Iterator));
                "constructor", Setter, |c| iterators::shadow(c, &V::string("constructor"));
                "drop", Method(1), |c| helpers::create(c, Helper::Drop);
                "every", Method(1), |c| iterators::consume(c, Consumer::Every);
                "filter", Method(1), |c| helpers::create(c, Helper::Filter);
                "find", Method(1), |c| iterators::consume(c, Consumer::Find);
                "flatMap", Method(1), |c| helpers::create(c, Helper::FlatMap);
                "forEach", Method(1), |c| iterators::consume(c, Consumer::ForEach);
                "includes", Method(1), iterators::includes;
                "join", Method(1), iterators::join;
                "map", Method(1), |c| helpers::create(c, Helper::Map);
                "reduce", Method(1), iterators::reduce;
                "some", Method(1), |c| iterators::consume(c, Consumer::Some);
                "take", Method(1), |c| helpers::create(c, Helper::Take);
                "toArray", Method(0), iterators::to_array;
                "windows", Method(1), |c| batches::create(c, Helper::Windows);
                "Symbol.dispose", Method(0), |c| c.this.call_return().map(|_| V::undefined());
                "Symbol.toStringTag", Getter, |_| Ok(V::string("Iterator"));
                "Symbol.toStringTag", Setter,
                    |c| iterators::shadow(c, &V::well_known("toStringTag"));
            }
            AsyncIteratorPrototype {
                "Symbol.asyncDispose", Method(0), promises::dispose_of_iterator;
            }
            Map {
                "groupBy", Method(2), |c| groups::group_by(c, Owner::Map);
            }
            MapPrototype {
                "getOrInsert", Method(2), |c| maps::get_or_insert(c, maps::MAP, false);
                "getOrInsertComputed", Method(2), |c| maps::get_or_insert(c, maps::MAP, true);
            }
            Math {
                "f16round", Method(1), |c| Ok(V::number(math::f16round(c.arg(0).to_number()?)));
            }
            Object {
                "groupBy", Method(2), |c| groups::group_by(c, Owner::Object);
            }
            Promise {
                "try", Method(1), promises::attempt;
                "withResolvers", Method(0), promises::with_resolvers;
            }
            Reflect {
                "Symbol.toStringTag", CONFIGURABLE, |_| Ok(V::string("Reflect"));
            }
            RegExp {
                "escape", Method(1), strings::escape_for_pattern;
            }
            SetPrototype {
                "difference", Method(1), |c| sets::relate(c, Relation::Difference);
                "intersection", Method(1), |c| sets::relate(c, Relation::Intersection);
                "isDisjointFrom", Method(1), |c| sets::relate(c, Relation::Disjoint);
                "isSubsetOf", Method(1), |c| sets::relate(c, Relation::Subset);
                "isSupersetOf", Method(1), |c| sets::relate(c, Relation::Superset);
                "symmetricDifference", Method(1), |c| sets::relate(c, Relation::Symmetric);
                "union", Method(1), |c| sets::relate(c, Relation::Union);
            }
            StringPrototype {
                "isWellFormed", Method(0), strings::is_well_formed;
                "toWellFormed", Method(0), strings::to_well_formed;
                "anchor", Method(1), |c| markup(c, "a name");
                "big", Method(0), |c| markup(c, "big");
                "blink", Method(0), |c| markup(c, "blink");
                "bold", Method(0), |c| markup(c, "b");
                "fixed", Method(0), |c| markup(c, "tt");
                "fontcolor", Method(1), |c| markup(c, "font color");
                "fontsize", Method(1), |c| markup(c, "font size");
                "italics", Method(0), |c| markup(c, "i");
                "link", Method(1), |c| markup(c, "a href");
                "small", Method(0), |c| markup(c, "small");
                "strike", Method(0), |c| markup(c, "strike");
                "sub", Method(0), |c| markup(c, "sub");
                "sup", Method(0), |c| markup(c, "sup");
            }
            Symbol {
                "asyncDispose", FIXED, |_| Ok(V::symbol("Symbol.asyncDispose"));
                "dispose", FIXED, |_| Ok(V::symbol("Symbol.dispose"));
            }
            Uint8Array {
                "fromBase64", Method(1), |c| codecs::from_text(c, false);
                "fromHex", Method(1), |c| codecs::from_text(c, true);
            }
            Uint8ArrayPrototype {
                "setFromBase64", Method(1), |c| codecs::set_from_text(c, false);
                "setFromHex", Method(1), |c| codecs::set_from_text(c, true);
                "toBase64", Method(0), codecs::to_base64;
                "toHex", Method(0), codecs::to_hex;
            }
            WeakMapPrototype {
                "getOrInsert", Method(2), |c| maps::get_or_insert(c, maps::WEAK_MAP, false);
                "getOrInsertComputed", Method(2), |c| maps::get_or_insert(c, maps::WEAK_MAP, true);
            }
            Iterator {
                "prototype", FIXED, |_| Ok(V::intrinsic(Owner::IteratorPrototype));
                "concat", Method(0), combining::concat;
                "from", Method(1), iterators::from;
                "zip", Method(1), |c| combining::zip(c, false);
                "zipKeyed", Method(1), |c| combining::zip(c, true);
            }
            Stack {
                "prototype", FIXED, |_| Ok(made(Owner::StackPrototype));
            }
            StackPrototype {
                "constructor", HIDDEN, |_| Ok(made(Owner::Stack));
                "adopt", Method(2), |c| disposal::adopt(c, false);
                "defer", Method(1), |c| disposal::defer(c, false);
                "dispose", Method(0), disposal::dispose;
                "disposed", Getter, |c| disposal::is_disposed(c, false);
                "move", Method(0), |c| disposal::hand_over(c, false);
                "use", Method(1), |c| disposal::take(c, false);
                "Symbol.dispose", HIDDEN, |_| made::<V>(Owner::StackPrototype).get("dispose");
                "Symbol.toStringTag", CONFIGURABLE, |_| Ok(V::string("DisposableStack"));
            }
            AsyncStack {
                "prototype", FIXED, |_| Ok(made(Owner::AsyncStackPrototype));
            }
            AsyncStackPrototype {
                "constructor", HIDDEN, |_| Ok(made(Owner::AsyncStack));
                "adopt", Method(2), |c| disposal::adopt(c, true);
                "defer", Method(1), |c| disposal::defer(c, true);
                "disposeAsync", Method(0), disposal::dispose_async;
                "disposed", Getter, |c| disposal::is_disposed(c, true);
                "move", Method(0), |c| disposal::hand_over(c, true);
                "use", Method(1), |c| disposal::take(c, true);
                "Symbol.asyncDispose", HIDDEN, |_| made::<V>(Owner::AsyncStackPrototype).get("disposeAsync");
                "Symbol.toStringTag", CONFIGURABLE, |_| Ok(V::string("AsyncDisposableStack"));
            }
            Suppressed {
                "prototype", FIXED, |_| Ok(made(Owner::SuppressedPrototype));
            }
            SuppressedPrototype {
                "constructor", HIDDEN, |_| Ok(made(Owner::Suppressed));
                "message", HIDDEN, |_| Ok(V::string(""));
                "name", HIDDEN, |_| Ok(V::string("SuppressedError"));
            }
            HelperPrototype {
                "next", Method(0), helpers::next;
                "return", Method(0), helpers::finish;
                "Symbol.toStringTag", CONFIGURABLE, |_| Ok(V::string("Iterator Helper"));
            }
            WrapperPrototype {
                "next", Method(0), iterators::wrapper_next;
                "return", Method(0), iterators::wrapper_return;
            }
        }
    };

    /// Where each owner's members start, and then where the last one's end.
    pub(crate) const STARTS: [u8; OWNERS + 1] = {
        assert!(Self::MEMBERS.len() <= CAPACITY);
        let mut starts = [0; OWNERS + 1];
        let (mut owner, mut index) = (0, 0);
        while owner < OWNERS {
            while index < Self::MEMBERS.len() && Self::MEMBERS[index].owner as usize == owner {
                index += 1;
            }
            owner += 1;
            starts[owner] = index as u8;
        }
        assert!(index == Self::MEMBERS.len(), "the members are out of order");
        starts
    };
}

fn yes<V: Operations>(_: &Call<V>) -> Result<V> {
    Ok(V::boolean(true))
}
