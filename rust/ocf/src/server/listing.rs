//! Writes `/oic/res`. It is never stored: each block is cut from a fresh copy as that is written.

use super::resources::{DISCOVERY, ResourceId, Resources};
use crate::cbor::{Head, Value, Writer};
use crate::coap::Values;
use crate::pool::{Pool, slot};
use crate::{Generation, Policy};

pub struct Listing<'a> {
    pub resources: &'a Resources,
    pub query: Values<'a>,
    pub generation: Generation,
    pub is_baseline: bool,
    /// This device's endpoint in the family of the request, if it has one.
    pub origin: Option<&'a [u8]>,
}

impl Listing<'_> {
    /// Repeated `rt` terms are alternatives.
    fn includes(&self, pool: &Pool, id: ResourceId, policy: Policy) -> bool {
        let mut is_filtered = false;
        for wanted in self.query.clone().filter_map(|term| term.strip_prefix(b"rt=")) {
            if Value::trusted(pool.get(id.slot(slot::TYPES))).contains(wanted) {
                return policy.discoverable;
            }
            is_filtered = true;
        }
        policy.discoverable && !is_filtered
    }

    pub fn count(&self, pool: &Pool) -> usize {
        self.resources.each().filter(|&(id, policy)| self.includes(pool, id, policy)).count()
    }

    /// Constant parts are written already encoded: `\xa2` starts a map of two, `\x62` a key of two.
    pub fn write(&self, pool: &Pool, writer: &mut Writer) {
        let is_oic = self.generation == Generation::Oic;
        if is_oic || self.is_baseline {
            writer.raw(&[0x81, 0xa1 + u8::from(is_oic) + 2 * u8::from(self.is_baseline)]);
            if is_oic {
                writer.raw(b"\x62di");
                writer.text(pool.get(slot::DEVICE_ID));
            }
            if self.is_baseline {
                write_kinds(pool, writer, DISCOVERY);
            }
            writer.raw(b"\x65links");
        }
        writer.head(Head::Array(self.count(pool)));
        for (id, policy) in self.resources.each() {
            if self.includes(pool, id, policy) {
                self.write_link(pool, writer, id, policy);
            }
        }
    }

    fn write_link(&self, pool: &Pool, writer: &mut Writer, id: ResourceId, policy: Policy) {
        let is_ocf = self.generation == Generation::Ocf;
        let is_self = is_ocf && id == DISCOVERY;
        writer.raw(&[0xa4 + 2 * u8::from(is_ocf) + u8::from(is_self)]);
        if is_ocf {
            let device = pool.get(slot::DEVICE_ID);
            writer.raw(b"\x66anchor");
            writer.head(Head::Text(6 + device.len()));
            writer.raw(b"ocf://");
            writer.raw(device);
        }
        writer.raw(b"\x64href");
        writer.text(pool.get(id.slot(slot::PATH)));
        // IoTivity-Lite takes the last array of strings other than `rt` for the interfaces.
        if is_self {
            writer.raw(b"\x63rel\x81\x64self");
        }
        write_kinds(pool, writer, id);
        let bitmap = 1 + 2 * u8::from(policy.observable);
        writer.raw(&[0x61, b'p', 0xa2 - u8::from(is_ocf), 0x62, b'b', b'm', bitmap]);
        match self.origin {
            _ if !is_ocf => writer.raw(&[0x63, b's', b'e', b'c', 0xf4 + u8::from(policy.secure)]),
            Some(origin) if !policy.secure => {
                writer.raw(b"\x63eps\x81\xa1\x62ep");
                writer.text(origin);
            }
            _ => writer.raw(b"\x63eps\x80"),
        }
    }
}

fn write_kinds(pool: &Pool, writer: &mut Writer, id: ResourceId) {
    writer.raw(b"\x62rt");
    writer.raw(pool.get(id.slot(slot::TYPES)));
    writer.raw(b"\x62if");
    writer.raw(pool.get(id.slot(slot::INTERFACES)));
}
