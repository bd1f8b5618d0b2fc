//! Reads what devices say of their resources into the client's records.

use gust_core::report;
use gust_engine::{Result, Value, ValueExt};
use gust_ocf::links::{self, Link};
use gust_ocf::{Endpoint, cbor};

use super::peers::{self, now, peers};
use super::searches::{self, Trouble, watches};
use super::{identity, reports};
use crate::Host;
use crate::ocf::model::peers::{Admission, Candidate, ORDINARY_SIZE};
use crate::ocf::model::slots::Slot;
use crate::ocf::model::watches::Audience;
use crate::ocf::script::{self, allocated, elements, nothing};
use crate::ocf::values;
use crate::ocf::words::{Held, Word};

/// Devices and resources of peers that a script can know at once.
const DEVICES: usize = gust_hal::limits::setting(option_env!("CONFIG_GUST_OCF_MAX_DEVICES"), 128);
const REMOTE_RESOURCES: usize =
    gust_hal::limits::setting(option_env!("CONFIG_GUST_OCF_MAX_REMOTE_RESOURCES"), 2048);

/// Where a listing came from.
struct Source<V> {
    endpoint: Endpoint,
    origin: V,
    is_ocf: bool,
    /// A listener for errors may end it.
    session: V,
}

impl<V: Value> Source<V> {
    fn is_current<H: Host<Value = V>>(&self) -> bool {
        self.session.is(&Held::Session.get::<H>())
    }
}

/// Shows the listing in an answer to some watches, and says whether all of it could be read.
/// If it `is_complete`, what it lacks has been removed.
pub fn absorb<H: Host>(answer: &H::Value, audience: Audience, is_complete: bool) -> Result<bool> {
    let bytes = values::copy::<H>(&Word::Body.read::<H>(answer))?;
    let origin = Word::Origin.read::<H>(answer);
    let (Ok(listing), Some(endpoint)) =
        (cbor::Value::parse(&bytes, usize::MAX), values::parse_origin(&origin))
    else {
        return Ok(false);
    };
    let is_ocf = Word::IsOcf.is_set::<H>(answer)?;
    let source = Source { endpoint, origin, is_ocf, session: Held::Session.get::<H>() };
    peers::<H>().begin_listing();
    // Links are made one at a time, as a whole listing may not fit the script heap.
    let read = |visit: &dyn Fn(&Link, &H::Value, Slot) -> Result| {
        links::each(listing, endpoint, &mut |link| {
            let outcome = meet::<H>(link, &source).and_then(|met| match met {
                Some((device, slot)) => visit(link, &device, slot),
                None => Ok(()),
            });
            report::if_thrown::<H>(outcome.map(nothing));
        })
    };
    // The link that has a device's types may come after those that are wanted for them.
    if watches::<H>().has_device_types() {
        read(&|link, _, slot| allocated::<H, _>(watches::<H>().note_types(link, slot)));
    }
    let is_sound = read(&|link, device, slot| show::<H>(link, device, slot, &source, audience));
    while is_sound && is_complete && source.is_current::<H>() {
        let Some(place) = peers::<H>().take_missing() else { break };
        peers::announce_removal::<H>(place)?;
    }
    Ok(is_sound)
}

/// The record and the slot of a link's device, if it is another and there is room for it.
fn meet<H: Host>(link: &Link, source: &Source<H::Value>) -> Result<Option<(H::Value, Slot)>> {
    let id = H::Value::string(link.device);
    if !source.is_current::<H>() || id.is(&identity::device_id::<H>()) {
        return Ok(None);
    }
    let known = peers::<H>().with_id(&id);
    let is_full = peers::<H>().devices.len() >= DEVICES;
    let device = match known {
        Some(device) => device,
        None if is_full && !peers::evict::<H>()? => {
            let message = ["too many devices; raise CONFIG_GUST_OCF_MAX_DEVICES"];
            return searches::complain::<H>(Trouble::Devices, &message).map(|()| None);
        }
        None => {
            let device = Word::DeviceId.holding::<H>(&id);
            allocated::<H, _>(peers::<H>().add_device(id, device.clone()))?;
            device
        }
    };
    let is_ipv6 = source.endpoint.address.is_ipv6();
    let heard = peers::<H>().device(&device).map(|it| (it.slot, it.hear(is_ipv6, now::<H>())));
    if let Some((_, true)) = heard {
        Word::Origin.put::<H>(&device, &source.origin);
    }
    if source.is_ocf {
        Word::IsOcf.put_flag::<H>(&device, true);
    }
    Ok(heard.map(|(slot, _)| (device, slot)))
}

fn show<H: Host>(
    link: &Link,
    device: &H::Value,
    slot: Slot,
    source: &Source<H::Value>,
    audience: Audience,
) -> Result {
    let path = H::Value::string(link.path);
    if link.types.contains(b"oic.wk.con") {
        Word::Configuration.put::<H>(device, &path);
    }
    let is_wanted = watches::<H>().wants_resource(audience, link, slot);
    record::<H>(link, device, &path, source, is_wanted)?;
    let place = peers::<H>().place(device, &path).map(|place| place.slot);
    let mut index = 0;
    while source.is_current::<H>() && index < watches::<H>().list().len() {
        let news = watches::<H>().take_news(index, audience, link, (slot, place));
        if let Some(watch) = allocated::<H, _>(news)? {
            reports::report::<H>(&watch, device, &path)?;
        }
        index += 1;
    }
    Ok(())
}

/// What a link says, as fields of a resource.
fn fields<H: Host>(link: &Link, path: &H::Value) -> Result<H::Value> {
    let fields = Word::DeviceId.holding::<H>(&H::Value::string(link.device));
    Word::ResourcePath.put::<H>(&fields, path);
    Word::ResourceTypes.put::<H>(&fields, &values::plain::<H>(link.types)?);
    Word::Interfaces.put::<H>(&fields, &values::plain::<H>(link.interfaces)?);
    Word::Discoverable.put_flag::<H>(&fields, link.policy.discoverable);
    Word::Observable.put_flag::<H>(&fields, link.policy.observable);
    Word::Secure.put_flag::<H>(&fields, link.policy.secure);
    let endpoints = H::Value::array();
    for (endpoint, priority) in link.endpoints {
        endpoints.push(&values::endpoint::<H>(&values::origin(endpoint), *priority));
    }
    Word::Endpoints.put::<H>(&fields, &endpoints);
    Ok(fields)
}

/// How many ordinary links or devices an object counts as.
#[inline(never)]
pub fn weight<V: Value>(object: &V) -> Result<usize> {
    let mut length = 0_usize;
    script::builtin("JSON", "stringify", core::slice::from_ref(object))?
        .each_unit(&mut |_| length += 1);
    Ok(length.div_ceil(ORDINARY_SIZE))
}

/// Records a link that is wanted, or for which there is room to spare.
fn record<H: Host>(
    link: &Link,
    device: &H::Value,
    path: &H::Value,
    source: &Source<H::Value>,
    is_wanted: bool,
) -> Result {
    let fields = fields::<H>(link, path)?;
    let is_core = link.path.as_bytes().starts_with(b"/oic/");
    let candidate = Candidate { weight: weight(&fields)?, is_wanted, is_core };
    loop {
        let admission = peers::<H>().admit(device, path, candidate, REMOTE_RESOURCES);
        match admission {
            Admission::Fits => break,
            Admission::Skipped => return Ok(()),
            Admission::Full if peers::evict::<H>()? => {}
            Admission::Full => {
                let message = ["too many resources; raise CONFIG_GUST_OCF_MAX_REMOTE_RESOURCES"];
                return searches::complain::<H>(Trouble::Resources, &message);
            }
        }
    }
    let base = peers::remote_for::<H>(device, path, &H::Value::string(""))?;
    let was_listed = peers::<H>().list(device, path, candidate.weight);
    if was_listed {
        // OIC 1.1's listing has less than OCF's.
        if !source.is_ocf && Word::IsOcf.is_set::<H>(device)? {
            return Ok(());
        }
        keep_other_endpoints::<H>(link, &fields, &base, source.endpoint.address.is_ipv6())?;
    }
    let route = values::origin::<H::Value>(&link.route);
    Word::Route
        .put::<H>(&base, &if route.is(&source.origin) { H::Value::undefined() } else { route });
    let mut remotes = elements(peers::remotes_at::<H>(device, path)).flatten();
    remotes.try_for_each(|remote| peers::describe::<H>(&remote, &fields))
}

/// A listing has the endpoints of one version of IP, so those of the other stay. IPv4 comes first.
fn keep_other_endpoints<H: Host>(
    link: &Link,
    fields: &H::Value,
    base: &H::Value,
    is_ipv6: bool,
) -> Result {
    let others = H::Value::array();
    for old in elements(Word::Endpoints.of::<H>(&Word::Resource.read::<H>(base))?) {
        let old = old?;
        let was_ipv6 = Word::Origin.of::<H>(&old)?.to_name().bytes().any(|byte| byte == b'[');
        if link.endpoints.iter().all(|(fresh, _)| fresh.address.is_ipv6() != was_ipv6) {
            others.push(&old);
        }
    }
    let fresh = Word::Endpoints.read::<H>(fields);
    let (first, second) = if is_ipv6 { (others, fresh) } else { (fresh, others) };
    Word::Endpoints.put::<H>(fields, &Word::Concat.call::<H>(&first, &[second])?);
    Ok(())
}
