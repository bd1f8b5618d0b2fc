//! The habits of real drivers that the emulated one lacks, and the ends of scripts.

use gust_hal::Errno;
use gust_hal::posix::Code;

use super::*;

#[test]
fn a_call_that_blocks_and_then_fails_is_explained_by_the_search() {
    let seen = Report::Found(sighting("home", Security::Wpa2, -50));
    let done = Report::Scanned(Ok(()));
    for (scan, expected) in
        [(&[seen, done][..], Failure::WrongPassword), (&[done], Failure::NotFound)]
    {
        let mut bench = Bench::new(None, true);
        bench.submit(Request::Connect(Plan { finds_security: true, ..plan("home") }));
        bench.call(Command::Scan, scan, Ok(()));
        bench.call(Command::Join(network("home")), &[], Err(Failure::Driver(Errno::TIMED_OUT)));
        bench.report(Report::Joined(Err(Failure::Refused)));
        assert_eq!(bench.answer(), Some(Err(expected)));
        bench.leaves();
        bench.rests();
    }
}

#[test]
fn a_search_that_fails_proves_nothing() {
    let mut bench = Bench::new(None, true);
    bench.submit(Request::Connect(Plan { finds_security: true, ..plan("home") }));
    bench.call(Command::Scan, &[], Err(Failure::Driver(Errno::UNSUPPORTED)));
    bench.call(Command::Join(network("home")), &[Report::Left], Ok(()));
    assert_eq!(bench.answer(), Some(Err(Failure::Refused)));
}

#[test]
fn a_stronger_open_namesake_does_not_lower_the_security() {
    let mut bench = Bench::new(None, true);
    bench.submit(Request::Connect(Plan { finds_security: true, ..plan("home") }));
    let [open, secured] = [(Security::Open, -20), (Security::Wpa3, -80)]
        .map(|(security, rssi)| Report::Found(sighting("home", security, rssi)));
    bench.call(Command::Scan, &[open, secured, open, Report::Scanned(Ok(()))], Ok(()));
    bench.call(Command::Join(Network { security: Security::Wpa3, ..network("home") }), &[], Ok(()));
}

#[test]
fn a_module_that_has_joined_by_itself_is_told_to_leave_once() {
    let busy = Err(Failure::Driver(Errno::BUSY));
    let mut bench = Bench::new(None, true);
    bench.submit(Request::Connect(plan("home")));
    for expected in [None, Some(busy)] {
        bench.call(Command::Join(network("home")), &[], busy);
        assert_eq!(bench.answer(), expected);
        bench.leaves();
    }
    bench.rests();
}

#[test]
fn a_connect_result_for_each_new_lease_is_no_news() {
    let mut bench = Bench::at_home(true);
    bench.report(Report::Joined(Ok(())));
    bench.report(Report::Addressed);
    bench.rests();
    assert_eq!(bench.news(), []);
}

#[test]
fn a_driver_that_falls_silent_is_given_up_on() {
    let mut bench = Bench::new(None, true);
    bench.submit(Request::Scan);
    bench.call(Command::Scan, &[], Ok(()));
    bench.wait();
    bench.rests();
    assert_eq!((bench.now, bench.answer()), (30 * SECOND, Some(Err(Failure::TimedOut))));
}

#[test]
fn a_radio_with_two_interfaces_is_both_at_once() {
    let mut bench = Bench::at_home(false);
    bench.submit(Request::StartPoint(point(false)));
    bench.opens(point(false));
    assert_eq!((bench.answer(), bench.news()), (Some(Ok(())), Vec::new()));
    bench.report(Report::Left);
    bench.leaves();
    bench.wait();
    bench.joins("home");
    assert!(bench.link.point().is_some());
}

#[test]
fn an_access_point_that_cannot_serve_is_closed() {
    let failure = Err(Failure::Driver(Errno::INVALID));
    let mut bench = Bench::new(None, true);
    bench.submit(Request::StartPoint(point(true)));
    bench.call(Command::Open(point(true)), &[Report::Opened(Ok(()))], Ok(()));
    bench.call(Command::Serve([192, 168, 4, 100]), &[], failure);
    bench.call(Command::Close, &[], Ok(()));
    assert_eq!((bench.answer(), bench.link.point()), (Some(failure), None));
}

#[test]
fn an_access_point_that_fails_after_its_call_is_closed() {
    let mut bench = Bench::new(None, true);
    bench.submit(Request::StartPoint(point(true)));
    bench.call(Command::Open(point(true)), &[], Ok(()));
    bench.report(Report::Opened(Err(Failure::Refused)));
    bench.call(Command::Close, &[], Ok(()));
    assert_eq!(bench.answer(), Some(Err(Failure::Refused)));
}

#[test]
fn a_request_need_not_wait_for_a_rejoining() {
    let mut bench = Bench::new(Some(network("home")), true);
    bench.call(Command::Join(network("home")), &[], Ok(()));
    bench.submit(Request::Connect(plan("other")));
    bench.leaves();
    bench.joins("other");
    bench.rests();
    assert_eq!((bench.now, bench.answer()), (0, Some(Ok(()))));
}

#[test]
fn a_failure_to_save_keeps_the_link() {
    let mut bench = Bench::at_home(true);
    let full = Err(Failure::Storage(Code::NoSpace));
    bench.submit(Request::Connect(Plan { saves: true, ..plan("other") }));
    bench.leaves();
    bench.joins("other");
    bench.call(Command::Store(Some(network("other"))), &[], full);
    bench.rests();
    assert_eq!((bench.answer(), bench.link.saved()), (Some(full), Some(network("home"))));
    assert_eq!(bench.link.status(), Status::Connected(network("other"), None));
}

#[test]
fn a_script_that_ends_while_a_call_blocks_leaves_the_device_on_its_old_network() {
    let mut bench = Bench::at_home(true);
    bench.submit(Request::Connect(plan("other")));
    bench.leaves();
    assert_eq!(bench.link.next(0), Step::Do(Command::Join(network("other"))));
    bench.link.detach();
    bench.report(Report::Joined(Ok(())));
    bench.link.returned(0, Ok(()));
    bench.leaves();
    bench.joins("home");
    assert!(!bench.link.announce());
}

#[test]
fn the_scan_of_an_ended_script_answers_nobody() {
    let mut bench = Bench::new(None, true);
    bench.submit(Request::Scan);
    bench.call(Command::Scan, &[Report::Found(sighting("old", Security::Open, -50))], Ok(()));
    bench.link.detach();
    bench.link.attach();
    bench.submit(Request::Scan);
    bench.report(Report::Scanned(Ok(())));
    assert_eq!(bench.answer(), None);
    bench.call(Command::Scan, &[Report::Scanned(Ok(()))], Ok(()));
    assert_eq!((bench.answer(), bench.link.sightings().as_slice()), (Some(Ok(())), &[][..]));
}

#[test]
fn too_much_news_loses_the_oldest_and_counts_it() {
    let mut bench = Bench::new(None, true);
    bench.submit(Request::StartPoint(point(false)));
    bench.opens(point(false));
    (0..11).for_each(|number| bench.report(Report::StationJoined([number; 6])));
    assert!(bench.link.announce() && !bench.link.announce());
    assert_eq!(bench.link.begin_delivery(), (8, 3, Some(Ok(()))));
    assert_eq!(bench.link.take_news(), Some(News::StationJoined([3; 6])));
}
