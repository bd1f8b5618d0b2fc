//! Searches, and turns what the user typed into a peer and a URI.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use gust_ocf::{Endpoint, Generation, Policy, Transport, cbor, links};
use percent_encoding::{NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use serde_json::{Value, json};

use crate::client::Client;
use crate::{Result, json};

/// A bound on what a network full of liars can make this hold.
const MOST_RESOURCES: usize = 100_000;
const MOST_ENDPOINTS: usize = 16;

/// A resource, with all that its device's answers said of it.
pub struct Found {
    device: String,
    path: String,
    types: Value,
    interfaces: Value,
    policy: Policy,
    origins: Vec<String>,
    route: Endpoint,
    generation: Generation,
}

impl Found {
    pub fn to_json(&self) -> Value {
        json!({
            "deviceId": self.device,
            "resourcePath": self.path,
            "resourceTypes": self.types,
            "interfaces": self.interfaces,
            "observable": self.policy.observable,
            "secure": self.policy.secure,
            "endpoints": self.origins,
        })
    }

    fn new(link: &links::Link, generation: Generation) -> Self {
        Self {
            device: link.device.into(),
            path: link.path.into(),
            types: json::from_value(link.types),
            interfaces: json::from_value(link.interfaces),
            policy: link.policy,
            origins: Vec::new(),
            route: link.route,
            generation,
        }
    }
}

/// Gives each resource once, in order of device and path. It ends early if `is_enough` says so of one.
pub fn search(
    client: &mut Client,
    resource_type: Option<&str>,
    time: Duration,
    is_enough: impl Fn(&Found) -> bool,
) -> Result<Vec<Found>> {
    let query =
        resource_type.map(|name| format!("?rt={}", utf8_percent_encode(name, NON_ALPHANUMERIC)));
    let ticket = client.search(&format!("/oic/res{}", query.unwrap_or_default()))?;
    let (end, mut all, mut is_done) = (Instant::now() + time, BTreeMap::new(), false);
    while !is_done && let Some(outcome) = client.next(ticket, Some(end)) {
        let Some(answer) = outcome.ok().filter(|answer| answer.status.is_success()) else {
            continue;
        };
        let Ok(listing) = cbor::Value::parse(&answer.body, usize::MAX) else {
            continue;
        };
        links::each(listing, answer.peer, &mut |link| {
            let is_wanted = resource_type.is_none_or(|name| link.types.contains(name.as_bytes()));
            if !is_wanted || all.len() == MOST_RESOURCES {
                return;
            }
            let found = all
                .entry((link.device.to_owned(), link.path.to_owned()))
                .or_insert_with(|| Found::new(link, answer.generation));
            if (found.generation, answer.generation) == (Generation::Oic, Generation::Ocf) {
                *found = Found::new(link, answer.generation);
            }
            for (endpoint, _) in
                link.endpoints.iter().filter(|_| found.generation == answer.generation)
            {
                let origin = String::from_utf8_lossy(&endpoint.origin()).into_owned();
                if !found.origins.contains(&origin) && found.origins.len() < MOST_ENDPOINTS {
                    found.origins.push(origin);
                }
            }
            is_done |= is_enough(found);
        });
    }
    client.stop_searching();
    Ok(all.into_values().collect())
}

/// The peer that has `resource`, the generation to speak, and the path and query.
pub fn locate<'a>(
    client: &mut Client,
    resource: &'a str,
    time: Duration,
) -> Result<(Endpoint, Generation, &'a str)> {
    let authority =
        resource.find("://").filter(|_| !resource.starts_with('/')).map_or(0, |at| at + 3);
    let (place, uri) = match resource[authority..].find('/') {
        Some(slash) => resource.split_at(authority + slash),
        None => (resource, "/"),
    };
    let device = place.strip_prefix("ocf://");
    if device.is_none() && !resource.starts_with('/') {
        return match Endpoint::parse(place.as_bytes()) {
            Some(peer) if peer.transport == Transport::Secure => {
                Err("Gust has no OCF security, so no coaps".into())
            }
            Some(peer) if !peer.address.is_multicast() => Ok((peer, Generation::Ocf, uri)),
            _ => Err(format!(
                "'{resource}' is none of /PATH, ocf://DEVICE-ID/PATH and coap://ADDRESS:PORT/PATH"
            )),
        };
    }

    let path = percent_decode_str(uri.split('?').next().unwrap_or(uri)).decode_utf8_lossy();
    let mut found = search(client, None, time, |found| Some(found.device.as_str()) == device)?;
    found.retain(|found| device.map_or(found.path == path, |device| found.device == device));
    // A device that is named also answers for paths that it does not list.
    found.sort_by_key(|found| found.path != path);
    match &found[..] {
        [] => Err(format!("no device answered for {resource}; is --interface the right one?")),
        [_, _, ..] if device.is_none() => {
            let choices: Vec<_> = found
                .iter()
                .map(|it| format!("  ocf://{}{uri}", it.device.escape_debug()))
                .collect();
            Err(format!("several devices have {path}; name one of:\n{}", choices.join("\n")))
        }
        [first, ..] => Ok((first.route, first.generation, uri)),
    }
}
