//! The records of other devices and of their resources, which `js/native.d.ts` describes.

use core::cell::RefMut;
use core::slice;

use gust_core::{errors, events};
use gust_engine::{Result, Value, ValueExt};
use gust_ocf::{Endpoint, Millis};

use super::{reports, searches};
use crate::Host;
use crate::ocf::model::peers::{Peers, Place};
use crate::ocf::script::{self, allocated, elements, later};
use crate::ocf::words::{Held, Word};
use crate::ocf::{failures, state, values};

#[inline(never)]
pub fn peers<H: Host>() -> RefMut<'static, Peers<H::Value>> {
    state::<H>().peers.borrow_mut()
}

/// Whether this session has a client.
#[inline(always)]
pub fn is_asking<H: Host>() -> bool {
    gust_ocf::limits::HAS_CLIENT && !Held::RemotePrototype.get::<H>().is_undefined()
}

#[inline(always)]
pub fn knows_any<H: Host>() -> bool {
    gust_ocf::limits::HAS_CLIENT && !peers::<H>().devices.is_empty()
}

#[inline(never)]
pub fn now<H: Host>() -> Millis {
    H::now() / 1000
}

/// The record of a device that a script names.
pub fn known<H: Host>(id: &H::Value) -> Result<H::Value> {
    if !id.is_string() {
        return Err(errors::must_be::<H>("the deviceId", "a string"));
    }
    let device = peers::<H>().with_id(id);
    device.ok_or_else(|| {
        failures::throw::<H>(
            "OcfDeviceNotFound",
            "Device not found",
            &Word::DeviceId.holding::<H>(id),
        )
    })
}

/// An array of the records of all devices.
#[inline(never)]
pub fn devices<H: Host>() -> H::Value {
    let records = H::Value::array();
    peers::<H>().devices.iter().for_each(|device| records.push(&device.record));
    records
}

/// An array of the records of a device's resources.
#[inline(never)]
pub fn remotes<H: Host>(device: &H::Value) -> H::Value {
    let records = H::Value::array();
    if let Some(device) = peers::<H>().device(device) {
        for place in &device.places {
            elements(place.remotes.clone()).flatten().for_each(|remote| records.push(&remote));
        }
    }
    records
}

/// The first device with a resource whose record passes `test`.
#[inline(never)]
pub fn device_where<H: Host>(test: &dyn Fn(&H::Value) -> Result<bool>) -> Result<Option<H::Value>> {
    for device in elements(devices::<H>()).flatten() {
        if has_remote::<H>(&device, test)? {
            return Ok(Some(device));
        }
    }
    Ok(None)
}

#[inline(never)]
fn has_remote<H: Host>(
    device: &H::Value,
    test: &dyn Fn(&H::Value) -> Result<bool>,
) -> Result<bool> {
    for remote in elements(remotes::<H>(device)).flatten() {
        if test(&remote)? {
            return Ok(true);
        }
    }
    Ok(false)
}

/// The array of the records at a path, or `undefined`.
#[inline(never)]
pub fn remotes_at<H: Host>(device: &H::Value, path: &H::Value) -> H::Value {
    peers::<H>().place(device, path).map_or_else(H::Value::undefined, |place| place.remotes.clone())
}

/// The record with no query, which knows the route and the floats.
#[inline(never)]
pub fn base_of<H: Host>(remote: &H::Value) -> H::Value {
    let all = remotes_at::<H>(&Word::Device.read::<H>(remote), &Word::Path.read::<H>(remote));
    elements(all).flatten().next().unwrap_or_else(|| remote.clone())
}

/// The one record for a device, a path and a query, which this makes if need be.
pub fn remote_for<H: Host>(
    device: &H::Value,
    path: &H::Value,
    query: &H::Value,
) -> Result<H::Value> {
    use Word::*;
    let mut known = elements(remotes_at::<H>(device, path)).flatten();
    if let Some(remote) = known.find(|remote| Query.read::<H>(remote).is(query)) {
        return Ok(remote);
    }
    let resource = H::Value::instance_of(&Held::RemotePrototype.get::<H>());
    DeviceId.put::<H>(&resource, &DeviceId.read::<H>(device));
    ResourcePath.put::<H>(&resource, path);
    for list in [ResourceTypes, Interfaces, MediaTypes] {
        list.put::<H>(&resource, &H::Value::array());
    }
    for flag in [Discoverable, Observable, Secure, Slow] {
        flag.put_flag::<H>(&resource, false);
    }
    let endpoint = values::endpoint::<H>(&Origin.read::<H>(device), 1);
    Endpoints.put::<H>(&resource, &H::Value::array_of(&[endpoint]));
    Properties.put::<H>(&resource, &H::Value::object());
    let remote = Resource.holding::<H>(&resource);
    for (key, value) in [(Device, device), (Path, path), (Query, query)] {
        key.put::<H>(&remote, value);
    }
    State.put::<H>(&resource, &remote);
    let model = if query.is_truthy() {
        let base = remote_for::<H>(device, path, &H::Value::string(""))?;
        remotes_at::<H>(device, path).push(&remote);
        Resource.read::<H>(&base)
    } else {
        let remotes = H::Value::array_of(slice::from_ref(&remote));
        allocated::<H, _>(peers::<H>().add_place(device, path.clone(), remotes))?;
        H::Value::object()
    };
    describe::<H>(&remote, &model).map(|()| remote)
}

/// Shows on a resource's object those of `fields` that it has.
#[inline(never)]
pub fn describe<H: Host>(remote: &H::Value, fields: &H::Value) -> Result {
    let (resource, changes) = (Word::Resource.read::<H>(remote), H::Value::object());
    for key in elements(resource.enumerable_keys()?).flatten() {
        let mut value = fields.get_by(&key)?;
        if value.array_length().is_some() {
            value = Word::Slice.call::<H>(&value, &[])?;
        }
        if !value.is_undefined() && !key.is(&Word::Properties.value::<H>()) {
            changes.define_by(&key, &value, gust_engine::Property::Plain);
        }
    }
    script::assign(&resource, &changes)?;
    Word::ResourceType
        .assign::<H>(&resource, &Word::ResourceTypes.of::<H>(&resource)?.get_index(0)?)
}

/// Forgets a resource that its server no longer has, and says so.
pub fn remove<H: Host>(device: &H::Value, path: &H::Value) -> Result {
    let place = peers::<H>().take_place(device, &|place| place.path.is(path));
    place.map_or(Ok(()), announce_removal::<H>)
}

#[inline(never)]
pub fn announce_removal<H: Host>(place: Place<H::Value>) -> Result {
    searches::watches::<H>().forget(place.slot);
    for remote in elements(place.remotes).flatten() {
        Word::OnRemoved.call::<H>(&Held::Session.get::<H>(), slice::from_ref(&remote))?;
        searches::adjust_later::<H>()?;
        let emit = H::Value::function(|call| {
            let resource = call.callee.internal();
            Word::Emit.call::<H>(&resource, &[Word::Delete.value::<H>(), resource.clone()])
        });
        later::<H>(emit, &Word::Resource.read::<H>(&remote))?;
    }
    Ok(())
}

#[inline(never)]
fn lose<H: Host>(device: &H::Value) -> Result {
    loop {
        let Some(place) = peers::<H>().take_place(device, &|_| true) else { break };
        announce_removal::<H>(place)?;
    }
    let slot = peers::<H>().take_device(device);
    slot.into_iter().for_each(|slot| searches::watches::<H>().forget(slot));
    reports::announce_loss::<H>(device)
}

#[inline(never)]
fn is_silent<H: Host>(device: &H::Value) -> bool {
    peers::<H>().device(device).is_some_and(|device| device.is_silent(now::<H>()))
}

/// Makes room by forgetting a silent device of which nothing is awaited, if there is one.
#[inline(never)]
pub fn evict<H: Host>() -> Result<bool> {
    let is_awaited = |remote: &H::Value| {
        Ok(Word::Observation.is_set::<H>(remote)?
            || events::is_heard::<H>(&Word::Resource.read::<H>(remote), &[])?)
    };
    for device in elements(devices::<H>()).flatten() {
        if is_silent::<H>(&device) && !has_remote::<H>(&device, &is_awaited)? {
            return lose::<H>(&device).map(|()| true);
        }
    }
    Ok(false)
}

pub fn awaits_deletion<H: Host>(remote: &H::Value) -> Result<bool> {
    Ok(events::count::<H>(&Word::Resource.read::<H>(remote), &Word::Delete.value::<H>())? > 0)
}

pub fn check_presence<H: Host>() -> Result {
    for device in elements(devices::<H>()).flatten() {
        if is_silent::<H>(&device) {
            lose::<H>(&device)?;
        }
        for remote in elements(remotes::<H>(&device)).flatten() {
            let path = Word::Path.read::<H>(&remote);
            let is_listed = peers::<H>().place(&device, &path).is_some_and(|it| it.is_listed());
            if !is_listed
                && awaits_deletion::<H>(&remote)?
                && !Word::IsProbed.is_set::<H>(&remote)?
            {
                probe::<H>(&device, path, &remote)?;
            }
        }
    }
    Ok(())
}

/// Asks whether a resource that no listing shows is still there. Its server refuses this view
/// without running a handler, and its refusal says which.
fn probe<H: Host>(device: &H::Value, path: H::Value, remote: &H::Value) -> Result {
    Word::IsProbed.put_flag::<H>(remote, true);
    let take = H::Value::function(|call| {
        let remote = call.callee.internal();
        Word::IsProbed.put_flag::<H>(&remote, false);
        if super::outcomes::status::<H>(call.arg(0)) == 404 {
            remove::<H>(&Word::Device.read::<H>(&remote), &Word::Path.read::<H>(&remote))?;
        }
        Ok(H::Value::undefined())
    });
    let asked = get::<H>(device, path, "?if=oic.if.ll", script::bind(take, remote))?;
    let ignore = H::Value::function(|_| Ok(H::Value::undefined()));
    Word::Then.call::<H>(&asked, &[H::Value::undefined(), ignore]).map(drop)
}

/// GETs a path in its device's turn, and gives the promise for what `take` makes of the answer.
#[inline(never)]
pub fn get<H: Host>(
    device: &H::Value,
    path: H::Value,
    query: &str,
    take: H::Value,
) -> Result<H::Value> {
    let args = [device.clone(), path, H::Value::string(query), take];
    Word::Get.call::<H>(&Held::Session.get::<H>(), &args)
}

/// The id of the device at an endpoint, if discovery has shown one there.
pub fn id_at<H: Host>(endpoint: &Endpoint) -> Result<H::Value> {
    let origin = values::origin::<H::Value>(endpoint);
    let is_there = |remote: &H::Value| {
        for endpoint in elements(Word::Endpoints.of::<H>(&Word::Resource.read::<H>(remote))?) {
            if Word::Origin.of::<H>(&endpoint?)?.is(&origin) {
                return Ok(true);
            }
        }
        Ok(false)
    };
    for device in elements(devices::<H>()).flatten() {
        if Word::Origin.read::<H>(&device).is(&origin) || has_remote::<H>(&device, &is_there)? {
            return Ok(Word::DeviceId.read::<H>(&device));
        }
    }
    Ok(H::Value::undefined())
}
