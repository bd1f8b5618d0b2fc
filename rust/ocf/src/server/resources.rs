//! The table of resources, and the views that interfaces give of them.

use crate::cbor::{self, Head, Value, Writer};
use crate::limits::{PATH, RESOURCES};
use crate::messaging::Wire;
use crate::pool::{Pool, slot};
use crate::{Code, Endpoint, Error};

/// The three core resources, one for configuration, and the application's.
pub const ROWS: usize = RESOURCES + 4;

pub const DISCOVERY: ResourceId = ResourceId(0);
pub const DEVICE: ResourceId = ResourceId(1);
pub const PLATFORM: ResourceId = ResourceId(2);

/// Encoded. In an array of at most 255, the first element starts at byte 1, or after `0x98` at 2.
const BASELINE: &[u8] = b"\x6foic.if.baseline";

/// Names a registered resource. It is used again after that is removed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ResourceId(pub u16);

impl ResourceId {
    pub(crate) fn slot(self, first: usize) -> usize {
        first + usize::from(self.0)
    }

    /// Whether the stack serves it without the application.
    pub(crate) fn is_core(self) -> bool {
        self.0 <= PLATFORM.0
    }
}

/// What a resource allows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Policy {
    /// It is listed at `/oic/res`.
    pub discoverable: bool,
    /// It can be observed.
    pub observable: bool,
    /// It is served only over a secure transport.
    pub secure: bool,
}

/// A resource to register.
pub struct Resource<'a> {
    /// The path, which starts with a slash.
    pub path: &'a [u8],
    /// The types, as a CBOR array of text.
    pub types: &'a [u8],
    /// The interfaces, likewise. The first is the default.
    pub interfaces: &'a [u8],
    /// What it allows.
    pub policy: Policy,
}

/// What the core resources say.
pub struct Identity<'a> {
    /// The device's UUID, as text.
    pub id: &'a [u8],
    /// The types in the link to `/oic/d`, as a CBOR array of text.
    pub types: &'a [u8],
    /// The properties of `/oic/d`, as a CBOR map.
    pub device: &'a [u8],
    /// The properties of `/oic/p`, likewise.
    pub platform: &'a [u8],
}

pub struct Resources {
    pub rows: [Option<Policy>; ROWS],
    /// This device's own, for IPv4 and for IPv6.
    pub endpoints: [Option<Endpoint>; 2],
}

impl Resources {
    pub fn set_identity(&mut self, wire: &mut Wire, identity: &Identity) -> Result<(), Error> {
        const READ_ONLY: &[u8] = b"\x82\x68oic.if.r\x6foic.if.baseline";
        let policy = Policy { discoverable: true, ..Policy::default() };
        let core: [(&[u8], &[u8], &[u8]); 3] = [
            (b"/oic/res", b"\x81\x6aoic.wk.res", b"\x82\x69oic.if.ll\x6foic.if.baseline"),
            (b"/oic/d", identity.types, READ_ONLY),
            (b"/oic/p", b"\x81\x68oic.wk.p", READ_ONLY),
        ];
        wire.set(slot::DEVICE_ID, identity.id)?;
        wire.set(slot::DEVICE, identity.device)?;
        wire.set(slot::PLATFORM, identity.platform)?;
        for (row, &(path, types, interfaces)) in (0..).zip(&core) {
            self.fill(wire, ResourceId(row), &Resource { path, types, interfaces, policy })?;
        }
        Ok(())
    }

    fn fill(&mut self, wire: &mut Wire, id: ResourceId, resource: &Resource) -> Result<(), Error> {
        wire.set(id.slot(slot::PATH), resource.path)?;
        wire.set(id.slot(slot::TYPES), resource.types)?;
        wire.set(id.slot(slot::INTERFACES), resource.interfaces)?;
        self.rows[id.slot(0)] = Some(resource.policy);
        Ok(())
    }

    pub fn add(&mut self, wire: &mut Wire, resource: &Resource) -> Result<ResourceId, Error> {
        if resource.path.len() > PATH {
            return Err(Error::TooLong);
        }
        if self.find(&wire.pool, resource.path).is_some() {
            return Err(Error::Exists);
        }
        let mut rows = (0..).map(ResourceId).zip(&self.rows);
        let (id, _) =
            rows.find(|(id, row)| !id.is_core() && row.is_none()).ok_or(Error::TableFull)?;
        self.fill(wire, id, resource).map(|()| id).inspect_err(|_| self.remove(wire, id))
    }

    pub fn remove(&mut self, wire: &mut Wire, id: ResourceId) {
        if let Some(row) = self.rows.get_mut(id.slot(0)) {
            *row = None;
            for first in [slot::PATH, slot::TYPES, slot::INTERFACES] {
                wire.pool.clear(id.slot(first));
            }
        }
    }

    /// Passes on each resource.
    pub fn each(&self) -> impl Iterator<Item = (ResourceId, Policy)> {
        self.rows.iter().enumerate().filter_map(|(row, it)| Some((ResourceId(row as u16), (*it)?)))
    }

    pub fn find(&self, pool: &Pool, path: &[u8]) -> Option<(ResourceId, Policy)> {
        // Paths differ most in their lengths and at their ends.
        let is_it = |known: &[u8]| known.last() == path.last() && known == path;
        let mut rows = pool.with_length(slot::PATH, ROWS, path.len());
        let row = rows.find(|row| is_it(pool.get(slot::PATH + row)))?;
        Some((ResourceId(row as u16), (*self.rows.get(row)?)?))
    }
}

/// Checks the interface that a request names, and says whether the view is the baseline one.
/// A name that is not OCF's gives the default view, as it does in IoTivity-Lite.
pub fn choose_view(
    pool: &Pool,
    id: ResourceId,
    method: Code,
    asked: Option<&[u8]>,
) -> Result<bool, Code> {
    let interfaces = pool.get(id.slot(slot::INTERFACES));
    if let Some(name) = asked {
        let is_offered = Value::trusted(interfaces).contains(name);
        match name.strip_prefix(b"oic.if.").unwrap_or_default() {
            b"baseline" => return Ok(true),
            b"create" if method != Code::GET => return Ok(false),
            b"r" | b"s" | b"ll" if method != Code::GET => return Err(Code::FORBIDDEN),
            _ if is_offered => return Ok(false),
            b"r" | b"s" | b"ll" | b"rw" | b"a" | b"b" | b"lb" => return Err(Code::FORBIDDEN),
            _ => {}
        }
    }
    let first = interfaces.get(if interfaces.first() == Some(&0x98) { 2 } else { 1 }..);
    Ok(first.is_some_and(|first| first.starts_with(BASELINE)))
}

/// Writes a representation. The baseline view of a resource adds `rt` and `if` where it lacks them.
pub fn write_view(pool: &Pool, writer: &mut Writer, baseline: Option<ResourceId>, body: &[u8]) {
    let Some((id, (count, entries))) = baseline.and_then(|id| Some((id, cbor::entries(body)?)))
    else {
        return writer.raw(body);
    };
    // Parsing costs far more than looking, and few bodies hold these bytes at all.
    let lacks = |key: &str| {
        !entries.windows(2).any(|pair| pair == key.as_bytes())
            || Value::trusted(body).get(key).is_null()
    };
    let (lacks_types, lacks_interfaces) = (lacks("rt"), lacks("if"));
    writer.head(Head::Map(count + usize::from(lacks_types) + usize::from(lacks_interfaces)));
    if lacks_types {
        writer.raw(b"\x62rt");
        writer.raw(pool.get(id.slot(slot::TYPES)));
    }
    if lacks_interfaces {
        writer.raw(b"\x62if");
        writer.raw(pool.get(id.slot(slot::INTERFACES)));
    }
    writer.raw(entries);
}
