//! The server's methods, and the resources that they register.

use core::cell::RefMut;
use core::slice;

use gust_core::members::{self, Which, enumerable, table};
use gust_core::report;
use gust_engine::{Result, Value, ValueExt};
use gust_ocf::{Policy, Resource, limits};

use super::{answers, configuration, dispatch, identity};
use crate::ocf::driver::OcfPolicy;
use crate::ocf::model::registry::{Handlers, Registry, Served};
use crate::ocf::script::{self, elements, nothing};
use crate::ocf::words::{Held, Word};
use crate::ocf::{attempt, failures, sockets, state, values};
use crate::{Call, Host};

pub const BASELINE: &str = "oic.if.baseline";

#[inline(never)]
pub fn registry<H: Host>() -> RefMut<'static, Registry<H::Value>> {
    state::<H>().registry.borrow_mut()
}

/// Whether this session has a server.
#[inline(always)]
pub fn is_serving<H: Host>() -> bool {
    limits::HAS_SERVER && !Held::ResourcePrototype.get::<H>().is_undefined()
}

/// Makes this device a server, and gives the server's methods.
pub fn start<H: Host>() -> Result<H::Value> {
    let resource = script::session_methods::<H>(table![
        enumerable::<H>("onretrieve onupdate ondelete oncreate ontranslate", set_handler::<H>),
        enumerable::<H>("notify", |call, _| promised::<H>(call, call.this, notify::<H>)),
        enumerable::<H>("unregister", |call, _| promised::<H>(call, call.this, withdraw::<H>)),
    ])?;
    let request = script::session_methods::<H>(table![enumerable(
        "respond respondWithError",
        answers::respond::<H>
    )])?;
    members::join_class("Request", &H::Value::function(|call| Ok(call.this.clone())), &request);
    Held::ResourcePrototype.set::<H>(&resource);
    Held::RequestPrototype.set::<H>(&request);
    Held::Done.set::<H>(&script::settled(Ok(H::Value::undefined()))?);
    if H::Value::SHARES_LAYOUTS {
        Held::Specimens.set::<H>(&dispatch::specimens::<H>());
    }
    identity::publish::<H>()?;
    configuration::register::<H>()?;
    script::session_methods::<H>(table![
        enumerable::<H>("onretrieve onupdate ondelete oncreate", set_handler::<H>),
        enumerable::<H>("register", |call, _| promised::<H>(call, call.arg(0), offer::<H>)),
        enumerable::<H>("unregister", |call, _| promised::<H>(call, call.arg(0), withdraw::<H>)),
        enumerable::<H>("notify", |call, _| promised::<H>(call, call.arg(0), notify::<H>)),
        enumerable::<H>("respond", |call, _| promised::<H>(call, call.arg(0), respond::<H>)),
    ])
}

/// Removes every resource, which their observers are told.
pub fn stop<H: Host>() -> Result {
    elements(records::<H>()).try_for_each(|record| unregister::<H>(&record?))
}

type Method<H> =
    fn(&Call<H>, &<H as gust_core::Host>::Value) -> Result<<H as gust_core::Host>::Value>;

#[inline(never)]
fn promised<H: Host>(call: &Call<H>, subject: &H::Value, method: Method<H>) -> Result<H::Value> {
    let is_open = script::is_current::<H>(call);
    script::settled(if is_open { method(call, subject) } else { Err(failures::stopped::<H>()) })
}

fn offer<H: Host>(call: &Call<H>, init: &H::Value) -> Result<H::Value> {
    let record =
        register::<H>(init, Word::IsHandle.is_set::<H>(&Word::State.of::<H>(call.this)?)?)?;
    Held::Newest.set::<H>(&record);
    identity::publish::<H>()?;
    Ok(Word::Resource.read::<H>(&record))
}

fn withdraw<H: Host>(_: &Call<H>, resource: &H::Value) -> Result<H::Value> {
    unregister::<H>(&record_of::<H>(resource)?)?;
    identity::publish::<H>().map(nothing)
}

fn notify<H: Host>(call: &Call<H>, resource: &H::Value) -> Result<H::Value> {
    answers::notify::<H>(&served::<H>(record_of::<H>(resource)?), call.undefined).map(nothing)
}

fn respond<H: Host>(call: &Call<H>, request: &H::Value) -> Result<H::Value> {
    let (method, index) =
        if call.arg(1).is_truthy() { ("respondWithError", 1) } else { ("respond", 2) };
    request.get(method)?.call(request, slice::from_ref(call.arg(index)))
}

fn set_handler<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    if !call.arg(0).is_function() {
        return Err(failures::mismatch::<H>(&[which.name(), ": the handler must be a function"]));
    }
    if script::is_current::<H>(call) {
        let record = Word::State.of::<H>(call.this)?;
        let is_resource = Word::Types.is_set::<H>(&record)?;
        keep_handler::<H>(is_resource.then_some(&record), which.index, call.arg(0));
    }
    Ok(call.this.clone())
}

/// Those of the server, which has no record, are kept on the session.
#[inline(never)]
pub fn keep_handler<H: Host>(record: Option<&H::Value>, place: usize, handler: &H::Value) {
    if let Some(word) = Word::HANDLERS.get(place) {
        word.put::<H>(record.unwrap_or(&Held::Session.get::<H>()), handler);
        registry::<H>().note_handler(record, place);
    }
}

fn record_of<H: Host>(resource: &H::Value) -> Result<H::Value> {
    let prototype = Held::ResourcePrototype.get::<H>();
    if !prototype.get("isPrototypeOf")?.call(&prototype, slice::from_ref(resource))?.is_truthy() {
        return Err(failures::mismatch::<H>(&["not a registered resource"]));
    }
    Word::State.of::<H>(resource)
}

/// The resource of a record, registered or not. Both are `undefined` where a request has none.
#[inline(never)]
pub fn served<H: Host>(record: H::Value) -> Served<H::Value> {
    Served { resource: Word::Resource.read::<H>(&record), record, handlers: Handlers::ALL }
}

#[inline(never)]
pub fn served_at<H: Host>(path: &H::Value) -> Option<Served<H::Value>> {
    registry::<H>().with_path(path).map(|entry| entry.served.clone())
}

/// An array of the records of all that is registered.
#[inline(never)]
pub fn records<H: Host>() -> H::Value {
    let records = H::Value::array();
    registry::<H>().entries().iter().for_each(|entry| records.push(&entry.served.record));
    records
}

/// A resource with the fields of `init`, and defaults for the rest.
fn from_init<H: Host>(init: &H::Value, is_handle: bool) -> Result<H::Value> {
    use Word::*;
    let resource = H::Value::instance_of(&Held::ResourcePrototype.get::<H>());
    for field in [
        ResourcePath,
        ResourceTypes,
        Interfaces,
        Discoverable,
        Observable,
        Secure,
        Slow,
        MediaTypes,
        Properties,
        Links,
        FloatProperties,
    ] {
        let given = field.of::<H>(init)?;
        let value = match field {
            _ if given.array_length().is_some() && field != Properties => {
                Slice.call::<H>(&given, &[])?
            }
            _ if !given.is_undefined() => given,
            Interfaces if is_handle => script::list_of(BASELINE),
            Discoverable | Observable => H::Value::boolean(is_handle),
            Secure | Slow => H::Value::boolean(false),
            MediaTypes => H::Value::array(),
            Properties => H::Value::object(),
            _ => continue,
        };
        field.put::<H>(&resource, &value);
    }
    Ok(resource)
}

/// A copy of a list of types or interfaces, if it is one. `old` is respelled at the start of a name.
fn names<V: Value>(list: V, old: Option<&str>) -> Result<Option<V>> {
    // The baseline interface may be added.
    if list.array_length().is_none_or(|length| length as usize >= limits::LIST) {
        return Ok(None);
    }
    let copy = V::array();
    for name in elements(list) {
        let name = name?;
        if !name.is_string() || !name.is_truthy() {
            return Ok(None);
        }
        copy.push(&match old.zip(Some(name.to_utf8()?)) {
            Some((old, text)) if text.starts_with(old) => {
                V::string_from_parts(&["oic.if.", text.get(old.len()..).unwrap_or_default()])?
            }
            _ => name,
        });
    }
    Ok(Some(copy))
}

/// Registers a resource, and gives its record.
pub fn register<H: Host>(init: &H::Value, is_handle: bool) -> Result<H::Value> {
    let resource = from_init::<H>(init, is_handle)?;
    let path = Word::ResourcePath.read::<H>(&resource);
    let text = path.to_utf8()?;
    let types = names(Word::ResourceTypes.read::<H>(&resource), None)?;
    let types = types.filter(|types| types.array_length() != Some(0));
    let interfaces = names(Word::Interfaces.read::<H>(&resource), Some("/oic/if/"))?;
    let (Some(types), Some(interfaces), [b'/', ..]) = (types, interfaces, text.as_bytes()) else {
        return Err(failures::mismatch::<H>(&["Invalid ResourceInit"]));
    };
    let wants_security = Word::Secure.is_set::<H>(&resource)?;
    if wants_security && !H::OcfPolicy::allows_insecure() {
        let message = "this build has no OCF security; to serve the resource unencrypted, set \
            CONFIG_GUST_OCF_ALLOW_INSECURE, or --allow-insecure-ocf on a PC";
        return Err(failures::throw::<H>("SecurityError", message, &resource));
    }
    if !script::includes(&interfaces, &H::Value::string(BASELINE))? {
        interfaces.push(&H::Value::string(BASELINE));
    }
    let description = Resource {
        path: text.as_bytes(),
        types: &values::encode_plain::<H>(&types)?,
        interfaces: &values::encode_plain::<H>(&interfaces)?,
        policy: Policy {
            discoverable: Word::Discoverable.is_set::<H>(&resource)?,
            observable: Word::Observable.is_set::<H>(&resource)?,
            secure: false,
        },
    };
    let id = attempt::<H>(&mut |stack| stack.register(&description).map(|id| id.0.into()))?
        .map_err(|error| failures::refusal::<H>(error, "MAX_RESOURCES", &resource))?;
    let (id, record) = (gust_ocf::ResourceId(id as u16), Word::Resource.holding::<H>(&resource));
    if registry::<H>().add(id, path, resource.clone(), record.clone()).is_err() {
        crate::ocf::with_stack::<H>(&mut |stack| stack.unregister(id));
        return Err(H::Value::native_heap_exhausted());
    }
    if wants_security && !core::mem::replace(&mut registry::<H>().has_warned_of_security, true) {
        report::warn::<H>(&[&text, " asks for security, but is served unencrypted"]);
    }
    Word::Types.put::<H>(&record, &types);
    Word::State.put::<H>(&resource, &record);
    show_address::<H>(&record)?;
    Word::Active.put_flag::<H>(&resource, true);
    Ok(record)
}

fn unregister<H: Host>(record: &H::Value) -> Result {
    let Some(id) = registry::<H>().remove(record) else {
        return Ok(());
    };
    let _ = attempt::<H>(&mut |stack| {
        stack.unregister(id);
        Ok(0)
    })?;
    script::clear_timer::<H>(&Word::Timer.read::<H>(record))?;
    Word::Active.assign::<H>(&Word::Resource.read::<H>(record), &H::Value::boolean(false))
}

pub fn show_id<H: Host>(record: &H::Value) -> Result {
    Word::DeviceId.assign::<H>(&Word::Resource.read::<H>(record), &identity::device_id::<H>())
}

fn show_address<H: Host>(record: &H::Value) -> Result {
    show_id::<H>(record)?;
    let endpoints = H::Value::array();
    for endpoint in sockets::endpoints::<H>().iter().flatten() {
        endpoints.push(&values::endpoint::<H>(&values::origin(endpoint), 1));
    }
    Word::Endpoints.assign::<H>(&Word::Resource.read::<H>(record), &endpoints)
}

pub fn show_addresses<H: Host>() -> Result {
    elements(records::<H>()).try_for_each(|record| show_address::<H>(&record?))
}
