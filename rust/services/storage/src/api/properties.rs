//! Items as properties, by Web IDL's rules: assignment always stores, but an item never hides a member.

use gust_core::members::{self, Table, Which, methods, table};
use gust_core::{cache, classes};
use gust_engine::{Result, Value, ValueExt};

use super::{change, get, string, with_store};
use crate::ids::storage::cached;
use crate::{Call, Host};

/// A proxy of `storage`, or that itself on the lean engine, which has none.
pub fn with_items<H: Host>(storage: H::Value) -> Result<H::Value> {
    let proxy = H::Value::global().get("Proxy")?;
    if !proxy.is_function() {
        return Ok(storage);
    }
    let handler = cache::once::<H>(cached::STORAGE_TRAPS, || {
        let handler = H::Value::lazy_object();
        members::promise::<H>(&handler, traps::<H>());
        Ok(handler)
    })?;
    proxy.call_as_constructor(&[storage, handler])
}

fn traps<H: Host>() -> Table<H> {
    table![
        methods("get has getOwnPropertyDescriptor deleteProperty", look_up::<H>),
        methods("set defineProperty", assign::<H>),
        methods("ownKeys", keys::<H>),
        methods("preventExtensions", |_, _| Ok(H::Value::boolean(false))),
    ]
}

/// Does what a trap would to an ordinary object.
#[inline(never)]
fn reflect<H: Host>(trap: &str, call: &Call<H>) -> Result<H::Value> {
    H::Value::global().get("Reflect")?.get(trap)?.call(call.undefined, call.args)
}

fn look_up<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    let key = call.arg(1);
    let may_be_item = key.is_string() && !reflect::<H>("has", call)?.is_truthy();
    let value = if may_be_item { get::<H>(key)? } else { H::Value::null() };
    let yes = H::Value::boolean(true);
    match which.name() {
        trap if !value.is_string() => reflect::<H>(trap, call),
        "get" => Ok(value),
        "has" => Ok(yes),
        "deleteProperty" => change::<H>(key, None).map(|_| yes),
        _ => {
            let descriptor = H::Value::object();
            descriptor.put("value", value);
            for attribute in ["writable", "enumerable", "configurable"] {
                descriptor.put(attribute, yes.clone());
            }
            Ok(descriptor)
        }
    }
}

fn assign<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    let (key, mut value) = (call.arg(1), call.arg(2).clone());
    if !key.is_string() {
        return reflect::<H>(which.name(), call);
    }
    if which.name() != "set" {
        // An accessor cannot be stored.
        if !value.has_own(&H::Value::string("value"))? {
            return Ok(H::Value::boolean(false));
        }
        value = value.get("value")?;
    }
    change::<H>(key, Some(&value.to_text()?)).map(|_| H::Value::boolean(true))
}

fn keys<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    let keys = with_store::<H>("keys", &|store| {
        let keys = H::Value::array();
        store.search(&mut |store, item| {
            keys.push(&string::<H>(store, Some(item.key))?);
            Ok(false)
        })?;
        Ok(keys)
    })?;
    classes::elements(&reflect::<H>(which.name(), call)?).for_each(|symbol| keys.push(&symbol));
    Ok(keys)
}
