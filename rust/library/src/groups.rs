//! `Object.groupBy` and `Map.groupBy`.

use gust_engine::{Call, Result, ValueExt};

use crate::iteration::Source;
use crate::operations::{Attributes, Collection, Derived, Operations, Owner, callback};

/// `class` is `Object` or `Map`.
#[inline(never)]
pub(crate) fn group_by<V: Operations>(call: &Call<V>, class: Owner) -> Result<V> {
    let classify = callback(call, 1)?;
    let source = Source::of(call.arg(0))?;
    let is_map = class == Owner::Map;
    let groups = if is_map { V::new_collection(class)? } else { V::instance_of(&V::null()) };
    let mut index = 0;
    while let Some(value) = source.step()? {
        let key = classify.call_back(call.undefined, &value, index);
        source.closing(key.and_then(|key| group(&groups, is_map, key)?.append(&value)))?;
        index += 1;
    }
    Ok(groups)
}

/// The array for a key, which is added if it is new.
fn group<V: Operations>(groups: &V, is_map: bool, key: V) -> Result<V> {
    let key = if is_map { key } else { key.to_key()? };
    let known = if is_map {
        groups.collection(Collection::MapGet, &key, &key)?
    } else {
        groups.lookup(&key)?
    };
    if !known.is_undefined() {
        return Ok(known);
    }
    let list = V::array();
    if is_map {
        groups.collection(Collection::MapSet, &key, &list)?;
    } else {
        groups.create(&key, &list, Attributes::Plain)?;
    }
    Ok(list)
}
