//! The methods that combine or compare a `Set` with anything like one.

use core::slice;

use gust_engine::{Call, Result, ValueExt};

use crate::iteration::{Source, close};
use crate::operations::{Collection, Derived, Operations, Owner, integer};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Relation {
    Union,
    Difference,
    Symmetric,
    Intersection,
    Subset,
    Superset,
    Disjoint,
}

/// Each method goes through one of the two sets, and looks for its values in the other.
#[inline(never)]
pub(crate) fn relate<V: Operations>(call: &Call<V>, relation: Relation) -> Result<V> {
    use Relation::{Difference, Disjoint, Intersection, Subset, Superset, Symmetric, Union};

    let (this, other) = (call.this, call.arg(0));
    size_of(this)?;
    let other_size = size_of_set_like(other)?;
    let has = function_of(other, "has")?;
    let keys = function_of(other, "keys")?;
    // Those getters may have changed it.
    let size = size_of(this)?;
    if relation == Subset && size > other_size || relation == Superset && size < other_size {
        return Ok(V::boolean(false));
    }

    let walks_other = matches!(relation, Union | Symmetric | Superset) || size > other_size;
    let others = if walks_other { Some(Source::from_method(other, &keys)?) } else { None };
    let result = match relation {
        Union | Difference | Symmetric => copy(this)?,
        Intersection => V::new_collection(Owner::Set)?,
        Subset | Superset | Disjoint => V::boolean(true),
    };
    let own = if relation == Difference { &result } else { this };
    let own_values = ask(own, Collection::SetValues, own)?;

    while let Some(value) =
        others.as_ref().map_or_else(|| own_values.step_in_set(), Source::step)?
    {
        let is_shared = if walks_other {
            ask(own, Collection::SetHas, &value)?
        } else {
            has.call(other, slice::from_ref(&value))?
        };
        let change = match (relation, is_shared.is_truthy()) {
            (Union, _) | (Intersection, true) | (Symmetric, false) => Collection::SetAdd,
            (Difference | Symmetric, true) => Collection::SetDelete,
            (Subset | Superset, false) | (Disjoint, true) => {
                others.map_or(Ok(()), |others| close(&others.iterator))?;
                return Ok(V::boolean(false));
            }
            _ => continue,
        };
        ask(&result, change, &value)?;
    }
    Ok(result)
}

#[inline(never)]
fn ask<V: Operations>(set: &V, request: Collection, value: &V) -> Result<V> {
    set.collection(request, value, value)
}

#[inline(never)]
fn size_of<V: Operations>(set: &V) -> Result<i64> {
    Ok(ask(set, Collection::SetSize, set)?.as_small_int().unwrap_or(0).into())
}

fn size_of_set_like<V: Operations>(object: &V) -> Result<i64> {
    let size = object.expect_object()?.get("size")?.to_number()?;
    if size.is_nan() {
        return Err(V::type_error("expected a set, or an object with its size, has and keys"));
    }
    let size = integer(size);
    if size < 0 { Err(V::range_error("the size is negative")) } else { Ok(size) }
}

#[inline(never)]
fn function_of<V: Operations>(object: &V, name: &str) -> Result<V> {
    object.get(name)?.expect_function().cloned()
}

fn copy<V: Operations>(set: &V) -> Result<V> {
    let copy = V::new_collection(Owner::Set)?;
    let values = ask(set, Collection::SetValues, set)?;
    while let Some(value) = values.step_in_set()? {
        ask(&copy, Collection::SetAdd, &value)?;
    }
    Ok(copy)
}
