//! What scripts call, and what they are told.

pub(super) mod arguments;
mod failures;
mod requests;
pub(super) mod values;

use gust_core::errors::Decimal;
use gust_core::handles::{self, Behaviour};
use gust_core::members::{methods, table};
use gust_core::{cache, events, report};
use gust_engine::{Result, Value, ValueExt};

use super::RESOURCE;
use super::driver::Wifi;
use super::model::{Link, News};
use crate::Host;
use crate::ids::wifi::cached;

/// The module.
pub(crate) fn module<H: Host>() -> Result<H::Value> {
    cache::once::<H>(cached::WIFI, || {
        let wifi = events::subclass::<H>(table![
            methods(requests::METHODS, requests::request::<H>),
            methods("status", |_, _| values::status::<H>()),
            methods("saved", |_, _| values::saved::<H>()),
        ])?;
        let behaviour = const {
            &Behaviour::<H> {
                deliver: |wifi, _, _| deliver::<H>(wifi),
                is_heard: |wifi| {
                    Ok(requests::is_any_waiting::<H>() || events::is_heard::<H>(wifi, &[])?)
                },
                name_key: "name",
            }
        };
        let wifi = H::Value::instance_of(&wifi);
        handles::open::<H>(&wifi, RESOURCE, behaviour)?;
        H::Wifi::with_link(Link::attach);
        Ok(wifi)
    })
}

/// Passes on what is waiting now. What its listeners cause waits for the next round.
fn deliver<H: Host>(wifi: &H::Value) -> Result {
    let (count, lost, answer) = H::Wifi::with_link(Link::begin_delivery);
    if lost > 0 {
        let advice = " events of wifi were dropped; handle them faster";
        report::warn::<H>(&[Decimal::new(lost).as_str(), advice]);
    }
    for news in (0..count).map_while(|_| H::Wifi::with_link(Link::take_news)) {
        report::if_thrown::<H>(emit::<H>(wifi, news).map(|()| H::Value::undefined()));
    }
    let settled = answer.map_or(Ok(()), requests::settle::<H>);
    H::Wifi::with_link(Link::end_delivery);
    settled
}

fn emit<H: Host>(wifi: &H::Value, news: News) -> Result {
    let details = H::Value::object();
    let name = match news {
        News::Connected(ssid) => {
            details.put("ssid", values::name(&ssid)?);
            "connect"
        }
        News::Disconnected { ssid, was_lost } => {
            details.put("ssid", values::name(&ssid)?);
            details.put("reason", H::Value::string(if was_lost { "lost" } else { "requested" }));
            "disconnect"
        }
        News::Rejoining { ssid, attempt, delay, failure } => {
            let ssid = values::name(&ssid)?;
            let error = failure.map(|failure| failures::error::<H>("connect", &ssid, failure));
            details.put("ssid", ssid);
            details.put("attempt", H::Value::uint(attempt));
            details.put("delay", H::Value::uint(delay));
            details.put("error", error.unwrap_or(Ok(H::Value::null()))?);
            "reconnecting"
        }
        News::StationJoined(mac) | News::StationLeft(mac) => {
            details.put("mac", values::mac(&mac));
            if matches!(news, News::StationJoined(_)) { "stationJoin" } else { "stationLeave" }
        }
    };
    events::dispatch::<H>(wifi, name, &[details])
}
