//! Tells the script of what discovery has found.
//!
//! A *report* is a record with the `event`, the `watch` that it is for if any, the `device`, and
//! either its `resource` or the `info` that describes the device or its platform.

use core::slice;

use gust_core::members::Which;
use gust_engine::{Result, Value, ValueExt};

use super::peers::{self, peers};
use super::searches::{self, is_handle, watches};
use super::{identity, listings, outcomes};
use crate::ocf::model::identity::Owner;
use crate::ocf::script::{self, allocated, bind, elements, later, nothing};
use crate::ocf::words::{Held, Word};
use crate::{Call, Host};

#[inline(never)]
fn new_report<H: Host>(event: &H::Value, device: &H::Value) -> H::Value {
    let report = Word::Event.holding::<H>(event);
    Word::Device.put::<H>(&report, device);
    report
}

#[inline(never)]
fn is_event<H: Host>(record: &H::Value, event: Word) -> bool {
    Word::Event.read::<H>(record).is(&event.value::<H>())
}

#[inline(never)]
pub fn clients<H: Host>() -> script::Elements<H::Value> {
    elements(Word::Clients.read::<H>(&Held::Session.get::<H>()))
}

/// Reports to a watch the resource at `path`, or its device or platform.
pub fn report<H: Host>(watch: &H::Value, device: &H::Value, path: &H::Value) -> Result {
    let report = new_report::<H>(&Word::Event.read::<H>(watch), device);
    Word::Watch.put::<H>(&report, watch);
    if !is_event::<H>(watch, Word::ResourceFound) {
        let on_info = H::Value::function(|call| announce_info::<H>(call.arg(0)).map(nothing));
        let on_failure = H::Value::function(|call| {
            let report = call.callee.internal();
            let slot = peers::<H>().device(&Word::Device.read::<H>(&report)).map(|it| it.slot);
            if let (Some(slot), true) = (slot, outcomes::is_timeout::<H>(call.arg(0))) {
                let watch = Word::Watch.read::<H>(&report);
                watches::<H>().retry(&watch, slot);
            }
            Ok(H::Value::undefined())
        });
        let fetched = fetch::<H>(&report, "discovery")?;
        return Word::Then.call::<H>(&fetched, &[on_info, bind(on_failure, &report)]).map(drop);
    }
    let resource = Word::Resource.read::<H>(&peers::remotes_at::<H>(device, path).get_index(0)?);
    if !Word::Resource.is_set::<H>(watch)? {
        Word::Resource.put::<H>(watch, &resource);
    }
    if Word::WantsFirst.is_set::<H>(watch)? {
        Word::Resolve.call::<H>(watch, slice::from_ref(&resource))?;
    }
    Word::Resource.put::<H>(&report, &resource);
    Word::Path.put::<H>(&report, path);
    Word::Latest.put::<H>(device, path);
    announce::<H>(&report)
}

pub fn announce_loss<H: Host>(device: &H::Value) -> Result {
    let report = new_report::<H>(&Word::DeviceLost.value::<H>(), device);
    Word::Info.put::<H>(&report, &Word::Info.read::<H>(device));
    announce::<H>(&report)
}

/// Asks for a report's `info`, and gives a promise for the report. `method` is for messages.
#[inline(never)]
fn fetch<H: Host>(report: &H::Value, method: &str) -> Result<H::Value> {
    let is_platform = is_event::<H>(report, Word::PlatformFound);
    let (path, query) =
        if is_platform { ("/oic/p", "") } else { ("/oic/d", "?if=oic.if.baseline") };
    Word::Name.put::<H>(report, &H::Value::string(method));
    let take = H::Value::function(|call| take_info::<H>(call.callee.internal(), call.arg(0)));
    peers::get::<H>(
        &Word::Device.read::<H>(report),
        H::Value::string(path),
        query,
        bind(take, report),
    )
}

fn take_info<H: Host>(report: H::Value, answer: &H::Value) -> Result<H::Value> {
    let (device, method) =
        (Word::Device.read::<H>(&report), Word::Name.read::<H>(&report).to_name());
    let mut info = outcomes::content::<H>(answer, &method, &device, &H::Value::undefined())?;
    if !is_event::<H>(&report, Word::PlatformFound) {
        let whole = core::mem::replace(&mut info, H::Value::object());
        for key in [Word::N, Word::Icv, Word::Dmv, Word::Rt] {
            key.put::<H>(&info, &key.of::<H>(&whole)?);
        }
        // It is kept for when the device is lost.
        let is_ordinary = listings::weight(&info)? <= 1;
        Word::Info
            .put::<H>(&device, &if is_ordinary { info.clone() } else { H::Value::undefined() });
    }
    Word::Info.put::<H>(&report, &info);
    Ok(report)
}

fn announce_info<H: Host>(report: &H::Value) -> Result {
    if is_event::<H>(report, Word::PlatformFound) {
        // Devices may share a platform.
        let told = Word::Platforms.read::<H>(&Word::Watch.read::<H>(report));
        let id = Word::Info.read::<H>(report).get("pi")?;
        if script::includes(&told, &id)? {
            return Ok(());
        }
        told.push(&id);
    } else if is_event::<H>(report, Word::DeviceLost) {
        return Ok(());
    }
    announce::<H>(report)
}

/// What a client is given for a report.
#[inline(never)]
fn describe<H: Host>(report: &H::Value, client: &H::Value) -> Result<H::Value> {
    let (device, info) = (Word::Device.read::<H>(report), Word::Info.read::<H>(report));
    if is_event::<H>(report, Word::ResourceFound) {
        Word::Latest.put::<H>(&device, &Word::Path.read::<H>(report));
        return Ok(Word::Resource.read::<H>(report));
    }
    if is_event::<H>(report, Word::PlatformFound) {
        return identity::describe(Owner::Platform, &info);
    }
    let description = identity::describe(Owner::Device, &script::copy(&info)?)?;
    let (id, types) = (Word::DeviceId.read::<H>(&device), Word::Types.read::<H>(&description));
    description.put("uuid", id.clone());
    description.put("url", H::Value::string_from_parts(&["oic://", &id.to_name()])?);
    Word::Types.put::<H>(&description, &script::as_list::<H>(types)?);
    let models = Word::Dmv.read::<H>(&info);
    if models.is_string() && is_handle::<H>(client)? {
        let split = H::Value::global().get("String")?.get("prototype")?.get("split")?;
        description.put("dataModels", split.call(&models, &[H::Value::string(",")])?);
    }
    Ok(description)
}

/// Emits in a turn of its own. What a call found goes to every client, and what listeners waited
/// for only to theirs.
#[inline(never)]
fn announce<H: Host>(report: &H::Value) -> Result {
    let emit = H::Value::function(|call| {
        let report = call.callee.internal();
        let (watch, event) = (Word::Watch.read::<H>(&report), Word::Event.read::<H>(&report));
        let owner = Word::Client.read::<H>(&watch);
        for client in clients::<H>().flatten() {
            let is_passive = watch.is_truthy() && !Word::Timeout.is_set::<H>(&watch)?;
            if !is_passive
                || client.is(&owner)
                || owner.is_undefined() && searches::is_listening::<H>(&client, &event)?
            {
                Word::Emit
                    .call::<H>(&client, &[event.clone(), describe::<H>(&report, &client)?])?;
            }
        }
        Ok(H::Value::undefined())
    });
    later::<H>(emit, report)
}

/// `getDeviceInfo(deviceId)` and `getPlatformInfo(deviceId)`.
pub fn get_info<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    let event = if which.index == 0 { Word::DeviceFound } else { Word::PlatformFound };
    let report = new_report::<H>(&event.value::<H>(), &peers::known::<H>(call.arg(0))?);
    Word::Client.put::<H>(&report, call.this);
    let on_info = H::Value::function(|call| emit_info::<H>(call.arg(0)));
    Word::Then.call::<H>(&fetch::<H>(&report, which.name())?, &[on_info])
}

fn emit_info<H: Host>(report: &H::Value) -> Result<H::Value> {
    let caller = Word::Client.read::<H>(report);
    let description = describe::<H>(report, &caller)?;
    let device = Word::Device.read::<H>(report);
    let slot = peers::<H>().device(&device).map(|device| device.slot);
    if let (Some(slot), true) = (slot, is_event::<H>(report, Word::DeviceFound)) {
        allocated::<H, _>(watches::<H>().note_told(slot))?;
    }
    for client in clients::<H>().flatten() {
        let own =
            if client.is(&caller) { description.clone() } else { describe::<H>(report, &client)? };
        Word::Emit.call::<H>(&client, &[Word::Event.read::<H>(report), own])?;
    }
    Ok(description)
}
