//! The steps from a name to an address.

use gust_hal::posix::Code;
use gust_stream::dial::{Step, after_search, start};

fn connect(address: &str) -> Step {
    Step::Connect(address.parse().unwrap())
}

#[test]
fn an_address_or_localhost_needs_no_search() {
    assert_eq!(start("192.0.2.1", 9, true), connect("192.0.2.1"));
    assert_eq!(start("LocalHost", 9, false), connect("127.0.0.1"));
    assert_eq!(start("localhost", 9, true), connect("::1"));
}

#[test]
fn a_name_is_searched_for_unless_it_is_too_long() {
    assert_eq!(start("a", 253, false), Step::Search { is_v6: false });
    assert_eq!(start("a", 1, true), Step::Search { is_v6: true });
    assert_eq!(start("a", 254, false), Step::Fail(Code::HostNotFound));
}

#[test]
fn ipv6_follows_ipv4_only_where_either_will_do() {
    let missing = Err(Code::HostNotFound);
    assert_eq!(after_search(missing, false, true), Step::Search { is_v6: true });
    assert_eq!(after_search(missing, true, true), Step::Fail(Code::HostNotFound));
    assert_eq!(after_search(missing, false, false), Step::Fail(Code::HostNotFound));
    assert_eq!(after_search(Ok([192, 0, 2, 1].into()), false, true), connect("192.0.2.1"));
}

#[test]
fn a_mistyped_address_is_no_host_name() {
    for name in ["localhost", "a-b_c.example.", "3com.net", "1.2.3.x"] {
        assert!(gust_stream::dial::is_host_name(name.as_bytes()), "{name}");
    }
    for text in ["", ".", "10.0.1", "999.1.1.1.", "::1", "a b", "a:80", "é.example"] {
        assert!(!gust_stream::dial::is_host_name(text.as_bytes()), "{text}");
    }
}
