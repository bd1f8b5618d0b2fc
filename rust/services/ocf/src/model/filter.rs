//! What a `find…` call asks for.

use alloc::vec::Vec;

use gust_ocf::cbor::Value;
use gust_ocf::links::Link;

/// A CBOR map, or nothing. `deviceId`, `resourcePath` and `resourceType` are text, and
/// `resourceTypes` and `deviceTypes` are arrays of it. Any other value matches nothing.
#[derive(Default)]
pub struct Filter(pub Vec<u8>);

#[inline(never)]
fn text(value: Value<'_>) -> &[u8] {
    let mut text = &[][..];
    value.pieces(&mut |piece| text = piece);
    text
}

#[inline(never)]
fn overlaps(wanted: Value, link: &Link) -> bool {
    wanted.elements().any(|name| link.types.contains(text(name)))
}

/// Whether a path is one of those that every device has.
fn is_core(path: &[u8]) -> bool {
    path.starts_with(b"/oic/") || path == b"/oc/con" || path.starts_with(b"/oc/wk/")
}

impl Filter {
    #[inline(never)]
    fn get(&self, key: &str) -> Option<Value<'_>> {
        Some(Value::parse(&self.0, usize::MAX).ok()?.get(key)).filter(|value| !value.is_null())
    }

    pub fn has_device_types(&self) -> bool {
        self.get("deviceTypes").is_some()
    }

    pub fn is_device_type(&self, link: &Link) -> bool {
        self.get("deviceTypes").is_some_and(|wanted| overlaps(wanted, link))
    }

    /// Leaves device types aside. With `hides_core`, a core resource must be asked for by path or type.
    pub fn matches(&self, link: &Link, hides_core: bool) -> bool {
        let (path, kind) = (self.get("resourcePath"), self.get("resourceType"));
        let kinds = self.get("resourceTypes");
        self.get("deviceId").is_none_or(|id| id.is(link.device.as_bytes()))
            && path.is_none_or(|path| path.is(link.path.as_bytes()))
            && kind.is_none_or(|kind| link.types.contains(text(kind)))
            && kinds.is_none_or(|kinds| overlaps(kinds, link))
            && (path.or(kind).or(kinds).is_some() || !(hides_core && is_core(link.path.as_bytes())))
    }

    /// The type that every match has, if devices need send no other links.
    #[inline(never)]
    pub fn only_type(&self) -> Option<&[u8]> {
        let alone = || {
            let mut kinds = self.get("resourceTypes")?.elements();
            kinds.next().filter(|_| kinds.next().is_none())
        };
        self.get("resourceType").or_else(alone).filter(|_| !self.has_device_types()).map(text)
    }
}

#[cfg(test)]
pub(super) mod fixtures {
    use gust_ocf::cbor::{Head, Writer};
    use gust_ocf::{Endpoint, Policy};

    use super::*;

    fn encode(write: impl Fn(&mut Writer)) -> Vec<u8> {
        let mut bytes = [0; 200];
        let mut writer = Writer::new(&mut bytes, 0);
        write(&mut writer);
        let length = writer.length();
        bytes[..length].to_vec()
    }

    pub type Fields<'a> = &'a [(&'a str, &'a [&'a str])];

    pub fn filter(fields: Fields) -> Filter {
        Filter(encode(|writer| {
            writer.head(Head::Map(fields.len()));
            for (key, names) in fields {
                writer.text(key.as_bytes());
                if key.ends_with("Types") {
                    writer.head(Head::Array(names.len()));
                }
                names.iter().for_each(|name| writer.text(name.as_bytes()));
            }
        }))
    }

    pub fn with_link<R>(path: &str, types: &[&str], action: impl FnOnce(&Link) -> R) -> R {
        let bytes = filter(&[("resourceTypes", types)]).0;
        let types = Value::parse(&bytes, 99).unwrap().get("resourceTypes");
        let (route, policy) = (Endpoint::parse(b"coap://10.0.0.1").unwrap(), Policy::default());
        action(&Link {
            device: "one",
            path,
            types,
            interfaces: types,
            policy,
            endpoints: &[],
            route,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::fixtures::*;
    use super::*;

    #[test]
    fn every_field_must_match_and_core_resources_must_be_asked_for() {
        let cases: [(Fields, _); 7] = [
            (&[], [true, false]),
            (&[("deviceId", &["one"])], [true, false]),
            (&[("deviceId", &["two"])], [false, false]),
            (&[("resourcePath", &["/oic/p"])], [false, true]),
            (&[("resourceType", &["x.b"])], [true, true]),
            (&[("resourceTypes", &["x.c", "x.a"])], [true, true]),
            (&[("resourceType", &["x.a"]), ("resourceTypes", &["x.c"])], [false, false]),
        ];
        for (fields, expected) in cases {
            let matches =
                |path| with_link(path, &["x.a", "x.b"], |it| filter(fields).matches(it, true));
            assert_eq!(["/a", "/oic/p"].map(matches), expected, "{fields:?}");
        }
        assert!(with_link("/oc/con", &[], |link| Filter::default().matches(link, false)));
    }

    #[test]
    fn several_types_or_a_device_type_need_the_whole_listing() {
        assert_eq!(filter(&[("resourceTypes", &["x.a", "x.b"])]).only_type(), None);
        assert_eq!(
            filter(&[("resourceType", &["x.a"]), ("deviceTypes", &["d"])]).only_type(),
            None
        );
    }
}
