//! IP addresses, to and from a script's strings.

use core::net::IpAddr;

use gust_core::errors::Decimal;
use gust_engine::{Value, ValueExt};

/// An address as text. `Display` would bring in `core::fmt`.
pub type Text = heapless::String<48, u8>;

/// The address that a string spells, strictly. `None` for any other value.
#[inline(never)]
pub fn parse<V: Value>(value: &V) -> Option<IpAddr> {
    value.to_name().parse().ok()
}

/// The usual form: for IPv6, that of RFC 5952.
#[inline(never)]
pub fn text(address: IpAddr) -> Text {
    let mut text = Text::new();
    // No address is longer than the text can be.
    let mut put = |part: &str| _ = text.push_str(part);
    match address {
        IpAddr::V4(address) => {
            for (index, octet) in address.octets().into_iter().enumerate() {
                put(if index > 0 { "." } else { "" });
                put(Decimal::new(octet.into()).as_str());
            }
        }
        IpAddr::V6(address) => {
            let groups = address.segments();
            let (mut gap, mut run) = (0..0, 0);
            for (index, &group) in groups.iter().enumerate() {
                run = if group == 0 { run + 1 } else { 0 };
                if run > gap.len().max(1) {
                    gap = index + 1 - run..index + 1;
                }
            }
            for (index, group) in groups.into_iter().enumerate() {
                if gap.contains(&index) {
                    put(if index == gap.start { "::" } else { "" });
                    continue;
                }
                put(if index > 0 && index != gap.end { ":" } else { "" });
                for shift in [12, 8, 4, 0].into_iter().filter(|&at| at == 0 || group >> at != 0) {
                    let digit = usize::from(group >> shift & 15);
                    put("0123456789abcdef".get(digit..=digit).unwrap_or_default());
                }
            }
        }
    }
    text
}

#[inline(never)]
pub fn string<V: Value>(address: IpAddr) -> V {
    V::string(&text(address))
}

#[cfg(test)]
mod tests {
    use alloc::string::ToString;

    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn text_is_as_the_standard_library_writes_it(
            v4: [u8; 4],
            // No group is ffff, since the library writes mapped IPv4 addresses with dots.
            v6 in prop::array::uniform8(prop_oneof![Just(0), 0..0x20_u16, 0..0xffff_u16]),
        ) {
            for address in [IpAddr::from(v4), IpAddr::from(v6)] {
                prop_assert_eq!(text(address).to_string(), address.to_string());
            }
        }
    }
}
