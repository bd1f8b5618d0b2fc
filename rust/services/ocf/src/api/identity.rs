//! Who this device is: `ocf.device`, `ocf.platform`, and what a peer has configured.
//!
//! The values stay on the script heap, as a script may hold one of their arrays and change it.

use core::cell::Cell;
use core::slice;

use gust_core::errors::{self, Decimal, ErrorKind};
use gust_core::{report, require};
use gust_engine::{Kind, Result, Value, ValueExt};
use gust_ocf::Identity;

use super::resources;
use crate::ocf::model::identity::{self, Field, Owner};
use crate::ocf::script::{self, elements, includes, list_of, nothing};
use crate::ocf::words::{Held, Word};
use crate::ocf::{attempt, failures, state, storage, values};
use crate::sockets::driver::Net;
use crate::{Call, Host};

const DEVICE_TYPE: &str = "oic.wk.d";

#[derive(Default)]
pub struct Flags {
    pub is_client_only: Cell<bool>,
    can_save: Cell<bool>,
    is_publish_due: Cell<bool>,
}

fn flags<H: Host>() -> &'static Flags {
    &state::<H>().identity
}

fn values_of<H: Host>(owner: Owner) -> H::Value {
    if owner == Owner::Device { Held::Device } else { Held::Platform }.get::<H>()
}

pub fn device_id<H: Host>() -> H::Value {
    Word::Di.read::<H>(&Held::Device.get::<H>())
}

/// Takes the stored identity, or makes one.
pub fn load<H: Host>() -> Result {
    let fresh = H::Value::object();
    fresh.put("version", H::Value::int(identity::STORAGE_VERSION));
    for key in identity::IDS {
        let mut random = [0; 16];
        if let Err(code) = H::Net::random(&mut random) {
            return Err(errors::posix::<H>(code, "making a UUID", "")?.throw());
        }
        fresh.put(key, values::text(&identity::uuid(random)));
    }
    Word::Con.put::<H>(&fresh, &H::Value::object());
    Held::Stored.set::<H>(&fresh);
    if storage::is_available::<H>()
        && let Err(thrown) = restore::<H>(&fresh)
    {
        let reason = Word::Message.of::<H>(&H::Value::take_exception(thrown))?.to_utf8()?;
        report::warn::<H>(&["this OCF identity lasts only until the script ends: ", &reason]);
    }

    let stored = Held::Stored.get::<H>();
    let (device, platform) = (H::Value::object(), H::Value::object());
    for (key, owner) in identity::IDS.into_iter().zip([&device, &platform, &device]) {
        owner.put(key, stored.get(key)?);
    }
    Word::N.put::<H>(&device, &H::Value::string("Gust Device"));
    device.put("icv", H::Value::string("1.1.0"));
    Word::Dmv.put::<H>(&device, &list_of("res.1.1.0"));
    Word::Rt.put::<H>(&device, &list_of(DEVICE_TYPE));
    platform.put("mnmn", H::Value::string("Gust"));
    Held::Device.set::<H>(&device);
    Held::Platform.set::<H>(&platform);
    Ok(())
}

fn restore<H: Host>(fresh: &H::Value) -> Result {
    match storage::load::<H>()? {
        None => storage::save::<H>(&mut values::encode_plain::<H>(fresh)?)?,
        Some(bytes) if identity::is_usable(&bytes) => {
            Held::Stored.set::<H>(&values::decode_bytes::<H>(&bytes, &H::Value::undefined())?);
        }
        Some(_) => {
            let message = "the stored one is damaged, or from a later release";
            return Err(errors::throw::<H>(ErrorKind::Error, &[message]));
        }
    }
    flags::<H>().can_save.set(true);
    Ok(())
}

/// The properties of the configuration resource, after any changes have been stored.
pub fn configure<H: Host>(changes: &H::Value) -> Result<H::Value> {
    let old = Held::Stored.get::<H>();
    let (new, con) = (script::copy(&old)?, script::copy(&Word::Con.read::<H>(&old))?);
    Word::Con.put::<H>(&new, &script::assign(&con, changes)?);
    if flags::<H>().can_save.get() {
        let mut bytes = values::encode_plain::<H>(&new)?;
        // Flash wears out, so nothing is written for nothing.
        if bytes != values::encode_plain::<H>(&old)? {
            storage::save::<H>(&mut bytes)?;
        }
    }
    Held::Stored.set::<H>(&new);
    script::assign(&Word::N.holding::<H>(&Word::N.read::<H>(&Held::Device.get::<H>())), &con)
}

/// `ocf.device` or `ocf.platform`.
pub fn description<H: Host>(owner: Owner) -> Result<H::Value> {
    let description = H::Value::object();
    for field in owner.fields() {
        let (accessor, descriptor) = (H::Value::function(access::<H>), H::Value::object());
        require::number_function(&accessor, field.0);
        descriptor.put("get", accessor.clone());
        descriptor.put("set", accessor);
        descriptor.put("enumerable", H::Value::boolean(true));
        let args = [description.clone(), H::Value::string(field.name()), descriptor];
        script::builtin("Object", "defineProperty", &args)?;
    }
    Ok(description)
}

fn access<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let field = Field(require::function_number(call.callee).unwrap_or(0));
    let values = values_of::<H>(field.owner());
    if let [new, ..] = call.args {
        let is_cleared = new.is_undefined() && field.is_optional();
        values.put(field.key(), if is_cleared { new.clone() } else { checked::<H>(field, new)? });
        return publish::<H>().map(nothing);
    }
    let value = values.get(field.key())?;
    // The script may be about to change the array.
    if value.array_length().is_some() && !flags::<H>().is_publish_due.replace(true) {
        let later = H::Value::function(|_| publish::<H>().map(nothing));
        Word::Then.call::<H>(&script::settled(Ok(H::Value::undefined()))?, &[later])?;
    }
    let is_hidden = field == Field::TYPES && flags::<H>().is_client_only.get();
    Ok(if is_hidden { H::Value::array() } else { value })
}

/// The value to keep for a field.
fn checked<H: Host>(field: Field, value: &H::Value) -> Result<H::Value> {
    if field == Field::TYPES || field == Field::DATA_MODELS && value.array_length().is_some() {
        let list = Word::Concat.call::<H>(&H::Value::array(), slice::from_ref(value))?;
        elements(list.clone()).try_for_each(|text| check_text::<H>(field, &text?))?;
        return Ok(list);
    }
    let as_date = if value.kind() == Kind::Object {
        value.get("toISOString")?
    } else {
        H::Value::undefined()
    };
    let text = if as_date.is_truthy() { as_date.call(value, &[])? } else { value.clone() };
    check_text::<H>(field, &text).map(|()| value.clone())
}

#[inline(never)]
fn check_text<H: Host>(field: Field, text: &H::Value) -> Result {
    if !text.is_string() {
        return Err(errors::must_be::<H>(field.name(), "a string"));
    }
    let mut length = 0;
    text.each_utf8_byte(&mut |_| length += 1);
    if length > field.limit() {
        let limit = Decimal::new(field.limit());
        let message = [field.name(), " is longer than ", limit.as_str(), " bytes"];
        return Err(errors::throw::<H>(ErrorKind::Range, &message));
    }
    Ok(())
}

/// The new values among `fields`, by their keys on the wire.
#[inline(never)]
fn changes<H: Host>(owner: Owner, fields: &H::Value) -> Result<H::Value> {
    if !fields.is_object() {
        let label = if owner == Owner::Device { "the device" } else { "the platform" };
        return Err(errors::must_be::<H>(label, "an object"));
    }
    let changes = H::Value::object();
    for field in owner.fields() {
        let value = fields.get(field.name())?;
        if !value.is_undefined() {
            changes.put(field.key(), checked::<H>(field, &value)?);
        }
    }
    Ok(changes)
}

/// Takes new fields for both, or if any is refused for neither.
pub fn merge<H: Host>(device: &H::Value, platform: &H::Value) -> Result {
    let device = changes::<H>(Owner::Device, device)?;
    let platform = changes::<H>(Owner::Platform, platform)?;
    script::assign(&Held::Device.get::<H>(), &device)?;
    script::assign(&Held::Platform.get::<H>(), &platform)?;
    publish::<H>()
}

/// A peer's device or platform, from its properties.
pub fn describe<V: Value>(owner: Owner, wire: &V) -> Result<V> {
    let description = V::object();
    for field in owner.fields() {
        let value = wire.get(field.key())?;
        if !value.is_undefined() {
            description.put(field.name(), value);
        }
    }
    Ok(description)
}

/// Appends to `list` each of `types` that is neither there nor in `excluded`.
#[inline(never)]
fn add_types<V: Value>(list: &V, types: V, excluded: &V) -> Result {
    for name in elements(types) {
        let name = name?.to_text()?;
        if !includes(list, &name)? && !includes(excluded, &name)? {
            list.push(&name);
        }
    }
    Ok(())
}

/// Brings the device's types up to date, and gives the stack what `/oic/d` and `/oic/p` say.
pub fn publish<H: Host>() -> Result {
    flags::<H>().is_publish_due.set(false);
    let device = script::copy(&Held::Device.get::<H>())?;
    let (types, own, borrowed) =
        (Word::Rt.read::<H>(&device), list_of(DEVICE_TYPE), H::Value::array());
    add_types(&own, types.clone(), &Held::BorrowedTypes.get::<H>())?;
    let is_serving = resources::is_serving::<H>();
    if is_serving {
        for record in elements(resources::records::<H>()) {
            let record = record?;
            add_types(&borrowed, Word::Types.read::<H>(&record), &own)?;
            resources::show_id::<H>(&record)?;
        }
    }
    Held::BorrowedTypes.set::<H>(&borrowed);
    // In place, for a script that holds the array.
    types.get("splice")?.call(&types, &[H::Value::int(0)])?;
    add_types(&types, own.clone(), &types)?;
    add_types(&types, borrowed, &types)?;
    if !is_serving {
        return Ok(());
    }
    Word::Dmv.put::<H>(&device, &Word::Dmv.read::<H>(&device).to_text()?);
    let id = device_id::<H>().to_utf8()?;
    let identity = Identity {
        id: id.as_bytes(),
        // With its resources' types in the link too, clients would take `/oic/d` for one of them.
        types: &values::encode_plain::<H>(&own)?,
        device: &values::encode_plain::<H>(&device)?,
        platform: &values::encode_plain::<H>(&Held::Platform.get::<H>())?,
    };
    let outcome = attempt::<H>(&mut |stack| stack.serve(&identity).map(|()| 0))?;
    outcome.map(drop).map_err(|error| failures::refusal::<H>(error, "", &H::Value::undefined()))
}
