//! `findResources`, `findDevices` and `findPlatforms`.
//!
//! The record of a call's watch has its `event`, `client`, `listener` and `timeout`, which
//! is 0 once only the listener waits. It also has what settles its promise, and its first `resource`.

use gust_core::errors::{self, ErrorKind};
use gust_core::members::Which;
use gust_engine::{Kind, Result, Value, ValueExt};

use super::peers::{self, peers};
use super::searches::{self, LISTING, SEARCH_TIME, is_handle, search, watches};
use super::{listings, outcomes};
use crate::ocf::model::filter::Filter;
use crate::ocf::model::watches::{Audience, Stage, Topic};
use crate::ocf::script::{self, allocated, bind, later, nothing};
use crate::ocf::words::{Held, Word};
use crate::ocf::{failures, values, zeroed};
use crate::{Call, Host};

pub fn find<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    let topic = [Topic::Devices, Topic::Platforms, Topic::Resources][which.index % 3];
    let (options, listener) = match call.arg(0) {
        listener if listener.is_function() => (call.undefined, listener),
        options => (options, call.arg(1)),
    };
    let mut timeout = Word::Timeout.of::<H>(options)?;
    if timeout.is_undefined() {
        timeout = H::Value::int(SEARCH_TIME);
    }
    let Some(time) =
        timeout.as_number().filter(|_| options.kind() == Kind::Object || !options.is_truthy())
    else {
        let message = "the options must be an object, and the timeout a number";
        return Err(errors::throw::<H>(ErrorKind::Type, &[message]));
    };
    let clients = Word::Clients.read::<H>(&Held::Session.get::<H>());
    let client = if script::includes(&clients, call.this)? {
        call.this.clone()
    } else {
        clients.get_index(0)?
    };
    let (event, is_classic) = (searches::event_of::<H>(topic), !is_handle::<H>(&client)?);
    let watch = Word::Event.holding::<H>(&event);
    Word::Client.put::<H>(&watch, &client);
    Word::Timeout.put::<H>(&watch, &if time > 1.0 { timeout } else { H::Value::int(1) });
    let filter = read_filter::<H>(options, &watch)?;
    if !listener.is_undefined() {
        Word::Listener.put::<H>(&watch, listener);
        client.get("on")?.call(&client, &[event, listener.clone()])?;
    }
    search::<H>().has_classic_searched |= is_classic;
    searches::adjust_later::<H>()?;

    let id = Word::DeviceId.read::<H>(&watch);
    let device = peers::<H>().with_id(&id);
    match (topic, device) {
        (Topic::Resources, Some(device)) => return ask_device::<H>(&device, &watch, &filter),
        (Topic::Resources, None) => Word::WantsFirst.put_flag::<H>(&watch, is_classic),
        (Topic::Platforms, _) => Word::Platforms.put::<H>(&watch, &H::Value::array()),
        _ => {}
    }
    add::<H>(&watch, topic, Stage::Waiting, &filter)?;
    promise::<H>(&watch)
}

/// The fields of a [`Filter`]. The watch gets the id and the path as given, for its error.
fn read_filter<H: Host>(options: &H::Value, watch: &H::Value) -> Result<H::Value> {
    let filter = H::Value::object();
    for key in [Word::DeviceId, Word::ResourcePath, Word::ResourceType] {
        let value = key.of::<H>(options)?;
        if !value.is_undefined() && key != Word::ResourceType {
            key.put::<H>(watch, &value);
        }
        if value.is_truthy() {
            key.put::<H>(&filter, &if value.is_string() { value } else { H::Value::boolean(true) });
        }
    }
    for key in [Word::ResourceTypes, Word::DeviceTypes] {
        let names = script::as_strings(script::as_list::<H>(key.of::<H>(options)?)?)?;
        if names.array_length() > Some(0) {
            key.put::<H>(&filter, &names);
        }
    }
    Ok(filter)
}

/// Starts a watch. `fields` are those of its filter, or `undefined`.
#[inline(never)]
pub fn add<H: Host>(watch: &H::Value, topic: Topic, stage: Stage, fields: &H::Value) -> Result {
    let encoded = values::encode_plain::<H>(fields)?;
    // Many calls may wait at once, so each keeps no more than it must. One byte is an empty map.
    let mut filter = zeroed::<H>(if encoded.len() > 1 { encoded.len() } else { 0 })?;
    filter.iter_mut().zip(encoded).for_each(|(kept, byte)| *kept = byte);
    allocated::<H, _>(watches::<H>().add(watch.clone(), topic, stage, Filter(filter)))
}

/// A promise that `stop()` rejects. The watch gets its `resolve` and `reject`.
#[inline(never)]
fn promise<H: Host>(watch: &H::Value) -> Result<H::Value> {
    let start = H::Value::function(|call| {
        Word::Resolve.put::<H>(&call.callee.internal(), call.arg(0));
        Word::Reject.put::<H>(&call.callee.internal(), call.arg(1));
        Ok(H::Value::undefined())
    });
    Word::Promise.call::<H>(&Held::Session.get::<H>(), &[bind(start, watch)])
}

/// Whether a call's listener goes on waiting once the call is over.
#[inline(never)]
fn is_lasting<H: Host>(watch: &H::Value) -> Result<bool> {
    Ok(Word::Listener.is_set::<H>(watch)? && is_handle::<H>(&Word::Client.read::<H>(watch))?)
}

/// Asks one device, and resolves with the first match once all have been emitted.
fn ask_device<H: Host>(device: &H::Value, watch: &H::Value, filter: &H::Value) -> Result<H::Value> {
    if is_lasting::<H>(watch)? {
        // Until the answer comes, its listener must not be taken for one that wants everything.
        let lasting = script::copy(watch)?;
        Word::Timeout.put::<H>(&lasting, &H::Value::int(0));
        add::<H>(&lasting, Topic::Resources, Stage::Asking, filter)?;
        Word::Watch.put::<H>(watch, &lasting);
    }
    Word::Device.put::<H>(watch, device);
    Word::Filter.put::<H>(watch, filter);
    let take = H::Value::function(|call| take_answer::<H>(&call.callee.internal(), call.arg(0)));
    peers::get::<H>(device, H::Value::string(LISTING), "", bind(take, watch))
}

fn take_answer<H: Host>(watch: &H::Value, answer: &H::Value) -> Result<H::Value> {
    let (device, lasting) = (Word::Device.read::<H>(watch), Word::Watch.read::<H>(watch));
    if let Some(lasting) = watches::<H>().with_record(&lasting) {
        lasting.stage = Stage::Lasting;
    }
    outcomes::check::<H>(answer, "findResources", &device)?;
    add::<H>(watch, Topic::Resources, Stage::Direct, &Word::Filter.read::<H>(watch))?;
    let is_sound = listings::absorb::<H>(answer, Audience::Direct, true);
    watches::<H>().remove(watch);
    if !is_sound? && !Word::Resource.is_set::<H>(watch)? {
        return Err(failures::throw::<H>("OcfDiscoveryError", "a bad discovery reply", &device));
    }
    let resolve = H::Value::function(|call| {
        let watch = call.callee.internal();
        Word::Resolve.call::<H>(&watch, &[Word::Resource.read::<H>(&watch)])
    });
    later::<H>(resolve, watch)?;
    promise::<H>(watch)
}

/// Starts the time of a call whose search has been sent, or ends it if that was refused.
pub fn start<H: Host>(watch: &H::Value, refusal: Option<gust_ocf::Error>) -> Result {
    if Held::FinishCall.get::<H>().is_undefined() {
        Held::FinishCall
            .set::<H>(&H::Value::function(|call| finish::<H>(call.arg(0)).map(nothing)));
    }
    let end = Held::FinishCall.get::<H>();
    let time = if refusal.is_some() { H::Value::int(0) } else { Word::Timeout.read::<H>(watch) };
    Word::Timer.put::<H>(watch, &script::timer::<H>("setTimeout", &[end, time, watch.clone()])?);
    if let Some(running) = watches::<H>().with_record(watch) {
        running.stage = Stage::Running;
    }
    match refusal {
        _ if !Word::Resolve.is_set::<H>(watch)? => Ok(()),
        Some(error) => {
            reject::<H>(watch, failures::refusal::<H>(error, "", &H::Value::undefined()))
        }
        None if Word::WantsFirst.is_set::<H>(watch)? => Ok(()),
        None => Word::Resolve.call::<H>(watch, &[]).map(drop),
    }
}

#[inline(never)]
fn reject<H: Host>(watch: &H::Value, thrown: gust_engine::Thrown) -> Result {
    Word::Reject.call::<H>(watch, &[H::Value::take_exception(thrown)]).map(drop)
}

fn finish<H: Host>(watch: &H::Value) -> Result {
    if Word::WantsFirst.is_set::<H>(watch)? {
        reject::<H>(
            watch,
            failures::throw::<H>("OcfResourceNotFound", "no resource matched in time", watch),
        )?;
    }
    let is_lasting = is_lasting::<H>(watch)?;
    let lasts = watches::<H>().finish(watch, is_lasting);
    if allocated::<H, _>(lasts)? {
        Word::Timeout.put::<H>(watch, &H::Value::int(0));
    }
    searches::adjust::<H>()
}
