//! `getOrInsert` and `getOrInsertComputed`, of `Map` and `WeakMap`.

use gust_engine::{Call, Kind, Result};

use crate::operations::{Collection, Derived, Operations, callback};

/// The requests for `has`, `get` and `set`.
type Class = [Collection; 3];

pub(crate) const MAP: Class = [Collection::MapHas, Collection::MapGet, Collection::MapSet];
pub(crate) const WEAK_MAP: Class = [Collection::WeakHas, Collection::WeakGet, Collection::WeakSet];

/// If `is_computed`, the second argument is a function that gives the value.
#[inline(never)]
pub(crate) fn get_or_insert<V: Operations>(
    call: &Call<V>,
    class: Class,
    is_computed: bool,
) -> Result<V> {
    let ([has, get, set], map) = (class, call.this);
    let key = if call.arg(0).as_number() == Some(0.0) { &V::int(0) } else { call.arg(0) };
    let is_known = map.collection(has, key, key)?.is_truthy();
    let compute = is_computed.then(|| callback(call, 1)).transpose()?;
    if is_known {
        return map.collection(get, key, key);
    }
    if class == WEAK_MAP && !key.is_object() && key.kind() != Kind::Symbol {
        return Err(V::type_error("a WeakMap cannot have this key"));
    }
    let value =
        compute.map_or_else(|| Ok(call.arg(1).clone()), |compute| compute.call_with(key))?;
    map.collection(set, key, &value)?;
    Ok(value)
}
