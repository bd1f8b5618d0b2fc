//! What must hold for any input. tests/host/test_like_node.py compares the results with Node's.

use gust_url::{Error, Part, Url, form, parse, set};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const TEXT: &str = r"(\.\.|::|//|%2e|0x|[a-cA0-2:/\\?#@\[\]. %|é例\t]|\PC){0,12}";

#[test]
fn hosts_beyond_ascii_are_converted_or_refused() {
    let href = |host: &str| parse(&format!("http://{host}/"), None);
    assert_eq!(href("MÜNCHEN.de").unwrap(), "http://xn--mnchen-3ya.de/");
    assert_eq!(href("例え。テスト").unwrap(), "http://xn--r8jz45g.xn--zckzah/");
    assert_eq!(href("mu\u{308}nchen.de"), Err(Error::UnsupportedHost));
    assert_eq!(href(&"é".repeat(5000)), Err(Error::UnsupportedHost));
    assert_eq!(href("%ff"), Err(Error::Invalid));
}

#[test]
fn the_standard_is_followed_where_node_20_departs_from_it() {
    assert_eq!(parse("x://h/..", None).unwrap(), "x://h/");
    assert_eq!(parse("x://h", None).unwrap(), "x://h");
    assert_eq!(parse("b#f", Some("x:a")), Err(Error::Invalid));
    assert_eq!(set(&Url::split("x:/a"), Part::Host, "h:80").unwrap(), "x://h:80/a");
}

#[test]
fn the_port_to_connect_to() {
    let port = |href| Url::split(href).port_or_default();
    assert_eq!(
        ["wss://a/", "mqtt://a:1883", "mqtt://a", "http://[::1]:0/"].map(port),
        [Some(443), Some(1883), None, Some(0)]
    );
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 2000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn canonical_text_stays_as_it_is(scheme in "(http:|x:|ws://|x://)?", rest in TEXT, part in 0..Part::ALL.len(), value in TEXT) {
        if let Ok(href) = parse(&(scheme + &rest), Some("https://u:p@h:1/a/b?q#f")) {
            prop_assert_eq!(&Url::split(&href).join().unwrap(), &href);
            prop_assert_eq!(&parse(&href, None).unwrap(), &href);
            if let Ok(changed) = set(&Url::split(&href), Part::ALL[part], &value) {
                prop_assert_eq!(&parse(&changed, None).unwrap(), &changed);
            }
        }
    }

    #[test]
    fn text_that_is_not_canonical_causes_no_panic(text in TEXT, part in 0..Part::ALL.len(), value in TEXT) {
        let url = Url::split(&text);
        prop_assert_ne!(set(&url, Part::ALL[part], &value), Err(Error::OutOfMemory));
        prop_assert_ne!(url.origin(), Err(Error::OutOfMemory));
    }

    #[test]
    fn a_form_gives_back_any_bytes(bytes: Vec<u8>) {
        let mut query = String::from("name=");
        bytes.iter().for_each(|&byte| form::encode(byte, &mut |one| query.push(one)));
        let values: Vec<Vec<u8>> = form::pairs(&query).map(|[_, value]| form::decode(value).collect()).collect();
        prop_assert_eq!(values, [bytes]);
    }
}
