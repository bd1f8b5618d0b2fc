//! `/oic/con`, where a peer says what this device is called and where it stands.

use gust_engine::{Result, Value, ValueExt};
use gust_ocf::Code;

use super::{answers, identity, resources};
use crate::Host;
use crate::ocf::model::exchange::Operation;
use crate::ocf::script::{self, elements, list_of, nothing};
use crate::ocf::words::Word;

const LONGEST_TEXT: usize = 64;

pub fn register<H: Host>() -> Result {
    let init = Word::ResourcePath.holding::<H>(&H::Value::string("/oic/con"));
    Word::ResourceTypes.put::<H>(&init, &list_of("oic.wk.con"));
    Word::Interfaces.put::<H>(&init, &list_of("oic.if.rw"));
    Word::FloatProperties.put::<H>(&init, &list_of("loc"));
    Word::Discoverable.put_flag::<H>(&init, true);
    let record = resources::register::<H>(&init, false)?;
    // Its type is not one of the device's.
    Word::Types.put::<H>(&record, &H::Value::array());
    let handler = H::Value::function(|call| serve::<H>(call.arg(0)).map(nothing));
    for operation in Operation::ALL {
        resources::keep_handler::<H>(Some(&record), operation as usize, &handler);
    }
    Ok(())
}

fn is_location<V: Value>(value: &V) -> Result<bool> {
    let mut is_valid = value.array_length() == Some(2);
    for degrees in elements(value.clone()) {
        is_valid &= degrees?.as_number().is_some_and(f64::is_finite);
    }
    Ok(is_valid)
}

fn is_short_text<V: Value>(value: &V) -> bool {
    let mut length = 0;
    value.each_unit(&mut |_| length += 1);
    value.is_string() && length <= LONGEST_TEXT
}

fn serve<H: Host>(request: &H::Value) -> Result {
    let (operation, data) = (Word::Type.read::<H>(request), Word::Data.read::<H>(request));
    let (changes, mut refusal) = (H::Value::object(), None);
    if script::is_text(&operation, "update") {
        for key in ["n", "loc", "locn", "r", "c"] {
            let value = data.get(key)?;
            if !value.is_undefined() {
                if !if key == "loc" { is_location(&value)? } else { is_short_text(&value) } {
                    refusal = Some(Code::BAD_REQUEST);
                }
                changes.put(key, value);
            }
        }
    } else if !script::is_text(&operation, "retrieve") {
        refusal = Some(Code::METHOD_NOT_ALLOWED);
    }
    match refusal {
        Some(status) => answers::conclude::<H>(request, Err(status)),
        None => answers::conclude::<H>(request, Ok(&identity::configure::<H>(&changes)?)),
    }
    Ok(())
}
