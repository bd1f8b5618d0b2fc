//! `PrimaryService`, `Characteristic` and `Descriptor`, which give their argument back.

use gust_core::{members, require};
use gust_engine::{Result, Value, ValueExt};

use super::values::{self, call_builtin};
use crate::ble::model::access::AttError;
use crate::{Call, Host};

const CHARACTERISTIC: u32 = 1;

/// The name of each class after `new`, and the members that are empty arrays unless given.
const CLASSES: [(&str, &[&str]); 3] = [
    ("newPrimaryService", &["characteristics"]),
    ("newCharacteristic", &["properties", "descriptors"]),
    ("newDescriptor", &[]),
];

const RESULTS: [(&str, u8); 5] = [
    ("RESULT_SUCCESS", 0),
    ("RESULT_INVALID_OFFSET", AttError::INVALID_OFFSET.0),
    ("RESULT_ATTR_NOT_LONG", 0x0b),
    ("RESULT_INVALID_ATTRIBUTE_LENGTH", AttError::INVALID_LENGTH.0),
    ("RESULT_UNLIKELY_ERROR", AttError::UNLIKELY.0),
];

pub fn define<H: Host>(module: &H::Value) {
    for (number, &(maker, _)) in (0..).zip(&CLASSES) {
        let name = maker.get("new".len()..).unwrap_or_default();
        let (class, prototype) = (H::Value::constructor(construct::<H>), H::Value::object());
        require::number_function(&class, number);
        members::join_class(name, &class, &prototype);
        put_constants(number, &[&class, &prototype]);
        module.put(maker, class.clone());
        module.put(name, class);
    }
}

#[inline(never)]
fn put_constants<V: Value>(class: u32, objects: &[&V]) {
    for &(name, code) in RESULTS.iter().filter(|_| class == CHARACTERISTIC) {
        let (key, code) = (V::string(name), V::int(code.into()));
        objects.iter().for_each(|it| it.define_by(&key, &code, gust_engine::Property::Plain));
    }
}

fn construct<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let (this, init) = (call.this, call.arg(0));
    values::uuid_of::<H>(init)?;
    let number = require::function_number(call.callee).unwrap_or(0);
    let prototype = call.callee.get("prototype")?;
    let is_subclass = this.is_instance_of(call.callee)? && !this.get_prototype()?.is(&prototype);
    let (action, args) = if is_subclass {
        ("assign", [this.clone(), init.clone()])
    } else if init.get_prototype()?.is(&H::Value::object().get_prototype()?) {
        ("setPrototypeOf", [init.clone(), prototype])
    } else {
        let constants = H::Value::object();
        put_constants(number, &[&constants]);
        ("assign", [init.clone(), constants])
    };
    let object = call_builtin("Object", action, &args)?;
    for key in CLASSES.get(number as usize).map_or(&[][..], |class| class.1) {
        if object.get(key)?.is_undefined() {
            values::assign(&object, key, H::Value::array())?;
        }
    }
    Ok(object)
}
