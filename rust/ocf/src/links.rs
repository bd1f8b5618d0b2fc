//! Reads what a device says of its resources at `/oic/res`, in either generation and either view.

use crate::cbor::{Item, Value};
use crate::endpoint::split_before;
use crate::limits::{LIST, PATH};
use crate::{Endpoint, Policy, Transport};

/// One resource of a peer.
pub struct Link<'a> {
    /// The id of its device. It should be a UUID, but only its length is checked.
    pub device: &'a str,
    /// Its path.
    pub path: &'a str,
    /// Its types: an array of at most [`LIST`] strings.
    pub types: Value<'a>,
    /// Its interfaces, likewise.
    pub interfaces: Value<'a>,
    /// What it allows.
    pub policy: Policy,
    /// Where it is served, each with its priority. There is one at least.
    pub endpoints: &'a [(Endpoint, u16)],
    /// Where to send it requests in the clear.
    pub route: Endpoint,
}

/// The most endpoints of a link that are kept.
const ENDPOINTS: usize = 8;

type Text = heapless::Vec<u8, PATH, u8>;

/// Passes on each link of a listing that came from `source`, and says whether all were usable.
pub fn each(listing: Value, source: Endpoint, visit: &mut dyn FnMut(&Link)) -> bool {
    let mut is_sound = matches!(listing.item(), Item::Array(_));
    for entry in listing.elements() {
        let links = entry.get("links");
        if links.is_null() {
            is_sound &= read(entry, Value::NULL, source, visit).is_some();
        }
        for link in links.elements() {
            is_sound &= read(link, entry.get("di"), source, visit).is_some();
        }
    }
    is_sound
}

/// Copies a string, and gives it. It is empty if the value is no text or is too long.
fn text<'a>(value: Value, copy: &'a mut Text) -> &'a [u8] {
    let mut fits = matches!(value.item(), Item::Text);
    copy.clear();
    value.pieces(&mut |piece| fits &= copy.extend_from_slice(piece).is_ok());
    if fits { copy } else { &[] }
}

fn names(list: Value) -> Option<Value> {
    let is_name = |(index, name): (usize, Value)| index < LIST && matches!(name.item(), Item::Text);
    (matches!(list.item(), Item::Array(_)) && list.elements().enumerate().all(is_name))
        .then_some(list)
}

fn read(link: Value, device: Value, source: Endpoint, visit: &mut dyn FnMut(&Link)) -> Option<()> {
    let (mut first, mut second) = (Text::new(), Text::new());
    let policy = link.get("p");
    let mut endpoints = heapless::Vec::<_, ENDPOINTS, u8>::new();
    for entry in link.get("eps").elements() {
        if let Some(endpoint) = Endpoint::parse(text(entry.get("ep"), &mut first))
            && !endpoint.address.is_multicast()
        {
            let _ = endpoints.push((endpoint, entry.get("pri").integer_or(1) as u16));
        }
    }
    if endpoints.is_empty() {
        let mut endpoint = source;
        if let Item::Boolean(true) = policy.get("sec").item() {
            endpoint.transport = Transport::Secure;
            endpoint.port = policy.get("port").integer_or(source.port.into()) as u16;
        }
        let _ = endpoints.push((endpoint, 1));
    }

    // The source is known to be reachable, so it wins if its port is among those advertised.
    let (mut route, mut best, mut is_secure) = (source, u32::MAX, true);
    for &(endpoint, priority) in &endpoints {
        if endpoint.transport == Transport::Plain {
            is_secure = false;
            if endpoint.port == source.port {
                route = source;
                break;
            }
            if endpoint.address.is_ipv4() == source.address.is_ipv4() && u32::from(priority) < best
            {
                (route, best) = (endpoint, priority.into());
            }
        }
    }

    let device = match text(link.get("anchor"), &mut first) {
        [b'o', b'c', b'f', b':', b'/', b'/', rest @ ..] => split_before(rest, b'/').0,
        _ => text(device, &mut first),
    };
    let path = text(link.get("href"), &mut second);
    let bitmap = policy.get("bm").integer_or(1);
    visit(&Link {
        device: str::from_utf8(device).ok().filter(|_| (1..=64).contains(&device.len()))?,
        path: str::from_utf8(path).ok().filter(|_| path.first() == Some(&b'/'))?,
        types: names(link.get("rt"))?,
        interfaces: names(link.get("if"))?,
        policy: Policy {
            discoverable: bitmap & 1 != 0,
            observable: bitmap & 2 != 0,
            secure: is_secure,
        },
        endpoints: &endpoints,
        route,
    });
    Some(())
}
