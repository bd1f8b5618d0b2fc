//! `DOMException`.

use gust_core::members::Table;
use gust_core::{args, cache, classes};
use gust_engine::{ErrorClass, Result, Thrown, Value, ValueExt};

use crate::ids::web::cached;
use crate::{Call, Host};

/// The names that have a `code`, each in the place of that number and without its `Error`.
const CODES: &str = "| IndexSize | DOMStringSize | HierarchyRequest | WrongDocument | InvalidCharacter \
    | NoDataAllowed | NoModificationAllowed | NotFound | NotSupported | InUseAttribute | InvalidState \
    | Syntax | InvalidModification | Namespace | InvalidAccess | Validation | TypeMismatch | Security \
    | Network | Abort | URLMismatch | QuotaExceeded | Timeout | InvalidNodeType | DataClone";

pub fn class<H: Host>() -> Result<H::Value> {
    cache::once::<H>(cached::DOM_EXCEPTION, || {
        let nothing = Table { rows: &[], function: H::Value::undefined };
        let class =
            classes::class::<H>("DOMException", H::Value::constructor(construct::<H>), &nothing)?;
        let plain = H::Value::error(ErrorClass::Error, &H::Value::string(""));
        class.get("prototype")?.set_prototype(&plain.get_prototype()?);
        Ok(class)
    })
}

fn construct<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let text_or = |value: &H::Value, default| {
        if value.is_undefined() { Ok(H::Value::string(default)) } else { value.to_text() }
    };
    // Only the engine can make an object that has a stack and counts as an error.
    let error = H::Value::error(ErrorClass::Error, &text_or(call.arg(0), "")?);
    error.set_prototype(&classes::instance::<H>(call)?.get_prototype()?);
    let mut name = call.arg(1).clone();
    if classes::is_object(&name) {
        let cause = name.get("cause")?;
        if !cause.is_undefined() {
            error.put_hidden("cause", cause);
        }
        name = name.get("name")?;
    }
    let name = text_or(&name, "Error")?;
    let code = name.to_name().strip_suffix("Error").and_then(|stem| args::position(stem, CODES));
    error.put_hidden("name", name);
    error.put_hidden("code", H::Value::int(code.unwrap_or(0) as i32));
    Ok(error)
}

#[inline(never)]
pub fn create<H: Host>(name: &str, parts: &[&str]) -> Result<H::Value> {
    let message = H::Value::string_from_parts(parts)?;
    class::<H>()?.call(&H::Value::undefined(), &[message, H::Value::string(name)])
}

#[cold]
pub fn throw<H: Host>(name: &str, parts: &[&str]) -> Thrown {
    create::<H>(name, parts).map_or_else(|thrown| thrown, Value::throw)
}
