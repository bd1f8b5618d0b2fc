//! `Headers`.

use gust_core::classes::{self, elements};
use gust_core::members::{self, Which, methods, table};
use gust_core::{Call, args, cache};
use gust_engine::{Result, Value, ValueExt};

use crate::Host;
use crate::http_message::{Role, headers, prototype, put_symbol};
use crate::ids::fetch::cached;
use crate::sockets::record::Record;
use crate::sockets::script::invoke;

pub fn class<H: Host>() -> Result<H::Value> {
    cache::once::<H>(cached::HEADERS, || {
        let class = H::Value::constructor(|call| {
            let headers = Role::Headers.adopt::<H>(classes::instance::<H>(call)?);
            add_all(&headers, call.arg(0)).map(|()| headers.0)
        });
        let prototype = prototype::<H>(table![
            methods("get has getSetCookie", find::<H>),
            methods("append set delete", change::<H>),
            methods("keys values entries forEach", list::<H>),
        ]);
        members::join_class("Headers", &class, &prototype);
        put_symbol(&prototype, "iterator", prototype.get("entries")?).map(|()| class)
    })
}

/// An empty `Headers`.
#[inline(never)]
pub fn create<H: Host>() -> Result<Record<H>> {
    Ok(Role::Headers.adopt(classes::instance_of_class(&class::<H>()?)?))
}

/// Appends the headers that a script gave.
#[inline(never)]
pub fn add_all<H: Host>(record: &Record<H>, given: &H::Value) -> Result {
    headers::each_given::<H>(given, &mut |name, value| headers::append(record, name, value))
}

fn find<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    let name = if which.index == 2 { H::Value::string("set-cookie") } else { call.arg(0).clone() };
    let value = headers::get(&Role::Headers.of::<H>(call, which)?, &name, true)?;
    Ok(match (which.index, value.is_undefined()) {
        (0, true) => H::Value::null(),
        (0, _) if !value.is_string() => invoke(&value, "join", &[H::Value::string(", ")])?,
        (1, is_absent) => H::Value::boolean(!is_absent),
        (_, true) => H::Value::array(),
        _ => value,
    })
}

fn change<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    let (record, name) = (Role::Headers.of::<H>(call, which)?, call.arg(0));
    // A bad value changes nothing.
    let value = headers::line::<H>(call.arg(1), "a header's value")?;
    if which.index > 0 {
        headers::remove(&record, name)?;
    }
    if which.index < 2 {
        headers::append(&record, name, &value)?;
    }
    Ok(H::Value::undefined())
}

/// Each goes through the headers as they were when it was called.
fn list<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    let all = headers::to_object(&Role::Headers.of::<H>(call, which)?, true)?;
    let (names, items) = (invoke(&all.enumerable_keys()?, "sort", &[])?, H::Value::array());
    if which.index == 3 {
        args::function::<H>(call.arg(0), "forEach: the callback")?;
    }
    for name in elements(&names) {
        let mut values = all.get_by(&name)?;
        if values.is_string() {
            values = H::Value::array_of(&[values]);
        }
        for value in elements(&values) {
            match which.index {
                0 => items.push(&name),
                1 => items.push(&value),
                2 => items.push(&H::Value::array_of(&[name.clone(), value])),
                _ => {
                    _ = call.arg(0).call(call.arg(1), &[value, name.clone(), call.this.clone()])?
                }
            }
        }
    }
    if which.index == 3 { Ok(H::Value::undefined()) } else { invoke(&items, "values", &[]) }
}
