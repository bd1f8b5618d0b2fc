//! The constructors and prototypes that only the library has.

use gust_engine::{Result, ValueExt};

use crate::members::{describe, populate};
use crate::operations::{Operations, Owner};
use crate::{disposal, errors, iterators};

/// One of those objects, made on first use.
#[inline(never)]
pub(crate) fn made<V: Operations>(owner: Owner) -> V {
    let home = V::intrinsic(Owner::IteratorPrototype);
    let slot = owner as u8 - Owner::Iterator as u8;
    if home.slot(slot).is_undefined() {
        let object = empty::<V>(owner);
        // A constructor and its prototype each have the other as a member.
        home.set_slot(slot, &object);
        populate(&object, owner);
    }
    home.slot(slot)
}

fn empty<V: Operations>(owner: Owner) -> V {
    let error = V::intrinsic(Owner::Error);
    let (constructor, length, name) = match owner {
        Owner::Iterator => (V::function(iterators::construct), 0, "Iterator"),
        Owner::Stack => (V::function(disposal::construct::<V, false>), 0, "DisposableStack"),
        Owner::AsyncStack => {
            (V::function(disposal::construct::<V, true>), 0, "AsyncDisposableStack")
        }
        Owner::Suppressed => {
            let constructor = V::function(errors::construct_suppressed);
            constructor.set_prototype(&error);
            (constructor, 3, "SuppressedError")
        }
        Owner::SuppressedPrototype => {
            // That property can be neither changed nor deleted.
            return V::instance_of(&error.get("prototype").unwrap_or_else(V::take_exception));
        }
        Owner::StackPrototype | Owner::AsyncStackPrototype => return V::object(),
        _ => return V::instance_of(&V::intrinsic(Owner::IteratorPrototype)),
    };
    describe(&constructor, length, V::string(name));
    constructor
}

/// GetPrototypeFromConstructor, for the `this` that the engine made in a call with `new`. Where the
/// class has no object as its `prototype`, the engine has used that of `Object`.
#[inline(never)]
pub(crate) fn prototype_for<V: Operations>(this: &V, default: Owner) -> Result<V> {
    let target = V::new_target();
    if target.is_undefined() {
        return Ok(made(default));
    }
    let prototype = this.get_prototype()?;
    let is_plain = prototype.is(&V::intrinsic(Owner::Object).get("prototype")?);
    Ok(if is_plain && !target.get("prototype")?.is_object() { made(default) } else { prototype })
}
