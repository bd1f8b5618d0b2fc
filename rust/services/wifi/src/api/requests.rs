//! The methods that give promises.

use gust_core::classes::elements;
use gust_core::members::Which;
use gust_core::{cache, event_loop, promise};
use gust_engine::{Result, Value, ValueExt};

use super::{arguments, failures, values};
use crate::ids::wifi::cached;
use crate::wifi::driver::Wifi;
use crate::wifi::model::{Failure, Link, Outcome, Request};
use crate::{Call, Host};

pub const METHODS: &str = "scan connect disconnect rssi forget startAccessPoint stopAccessPoint";

/// The places of the above.
const SCAN: usize = 0;
const CONNECT: usize = 1;
const DISCONNECT: usize = 2;
const RSSI: usize = 3;
const FORGET: usize = 4;
const START_POINT: usize = 5;

/// A request that waits is its pledge, and then these. The last is its place in [`METHODS`].
const OPERATION: u32 = 2;
const SUBJECT: u32 = 3;
const METHOD: u32 = 4;

/// The requests that the link has yet to answer, oldest first.
fn waiting<H: Host>() -> Result<H::Value> {
    cache::once::<H>(cached::WAITING, || Ok(H::Value::array()))
}

pub fn is_any_waiting<H: Host>() -> bool {
    cache::peek::<H>(cached::WAITING).is_some_and(|waiting| waiting.array_length() > Some(0))
}

/// Any of [`METHODS`]. As with an async function, a wrong argument rejects too.
pub fn request<H: Host>(call: &Call<H>, which: Which) -> Result<H::Value> {
    promise::attempt(&|pledge| submit::<H>(call, which, pledge))
}

fn submit<H: Host>(call: &Call<H>, which: Which, entry: &H::Value) -> Result {
    let refuse = |subject: &H::Value, failure| {
        failures::error::<H>(which.name(), subject, failure).map_or_else(|it| it, Value::throw)
    };
    let request = match which.index {
        SCAN => Request::Scan,
        CONNECT => Request::Connect(
            arguments::plan::<H>(call)?
                .ok_or_else(|| refuse(call.undefined, Failure::NoNetworkKnown))?,
        ),
        DISCONNECT => Request::Disconnect,
        RSSI => Request::Measure,
        FORGET => Request::Forget,
        START_POINT => Request::StartPoint(arguments::point::<H>(call)?),
        _ => Request::StopPoint,
    };
    let subject = match &request {
        Request::Connect(plan) => values::name(&plan.network.ssid)?,
        Request::StartPoint(point) => values::name(&point.network.ssid)?,
        _ => H::Value::undefined(),
    };
    entry.define_index(OPERATION, &H::Value::string(which.name()));
    entry.define_index(SUBJECT, &subject);
    entry.define_index(METHOD, &H::Value::uint(which.index as u32));
    // No script code runs from here on, so the two queues stay in step.
    let waiting = waiting::<H>()?;
    H::Wifi::with_link(|link| link.submit(request)).map_err(|failure| refuse(&subject, failure))?;
    waiting.push(entry);
    H::Wifi::wake();
    Ok(())
}

/// Settles the oldest request, in a turn of its own.
pub fn settle<H: Host>(outcome: Outcome) -> Result {
    let all = waiting::<H>()?;
    cache::forget::<H>(cached::WAITING);
    let rest = waiting::<H>()?;
    elements(&all).skip(1).for_each(|later| rest.push(&later));

    let entry = all.get_index(0)?;
    let result = result::<H>(&entry, outcome);
    H::Wifi::with_link(Link::clear_answer);
    H::Wifi::wake();
    let (settler, value) = promise::settler(&entry, result)?;
    event_loop::dispatch::<H>(&settler, &H::Value::undefined(), &[value]);
    Ok(())
}

fn result<H: Host>(entry: &H::Value, outcome: Outcome) -> Result<H::Value> {
    if let Err(failure) = outcome {
        let operation = entry.get_index(OPERATION)?.to_name();
        return Err(failures::error::<H>(&operation, &entry.get_index(SUBJECT)?, failure)?.throw());
    }
    match gust_core::args::wrapped(&entry.get_index(METHOD)?).unwrap_or_default() as usize {
        SCAN => values::sightings::<H>(),
        CONNECT => values::status::<H>(),
        RSSI => {
            let signal = H::Wifi::with_link(|link| link.signal());
            Ok(signal.map_or_else(H::Value::null, |signal| H::Value::int(signal.rssi.into())))
        }
        START_POINT => values::point::<H>(),
        _ => Ok(H::Value::undefined()),
    }
}
