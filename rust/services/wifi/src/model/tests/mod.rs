mod drivers;
mod formats;
mod properties;

use alloc::vec::Vec;

use gust_hal::Micros;
use proptest::test_runner::{Config, RngSeed};

use super::*;

const SECOND: Micros = 1_000_000;

fn seeded() -> Config {
    Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

fn network(ssid: &str) -> Network {
    Network {
        ssid: Ssid::new(ssid.as_bytes()).unwrap(),
        password: Password::new(b"password").unwrap(),
        security: Security::Wpa2,
        channel: 0,
    }
}

fn plan(ssid: &str) -> Plan {
    let network = network(ssid);
    Plan { network, finds_security: false, saves: false, rejoins: true, timeout: 20_000 }
}

fn point(is_kept: bool) -> Point {
    Point { network: network("setup"), address: [192, 168, 4, 1], is_kept }
}

fn sighting(ssid: &str, security: Security, rssi: i8) -> Sighting {
    let signal = Signal { bssid: [0, 0, 0, 0, 0, rssi as u8], channel: 1, rssi };
    Sighting { ssid: network(ssid).ssid, security, signal }
}

/// A link whose driver and script the test plays.
struct Bench {
    link: Link,
    now: Micros,
}

impl Bench {
    fn new(saved: Option<Network>, shares_interface: bool) -> Self {
        let mut link = Link::new();
        link.boot(saved, shares_interface, 1);
        link.attach();
        Self { link, now: 0 }
    }

    /// One that has joined the saved network `home`.
    fn at_home(shares_interface: bool) -> Self {
        let mut bench = Self::new(Some(network("home")), shares_interface);
        bench.joins("home");
        bench.news();
        bench
    }

    fn submit(&mut self, request: Request) {
        self.link.submit(request).unwrap();
    }

    fn report(&mut self, report: Report) {
        self.link.report(self.now, report);
    }

    /// The next command is this one. The driver raises `reports` before it returns.
    #[track_caller]
    fn call(&mut self, command: Command, reports: &[Report], outcome: Outcome) {
        assert_eq!(self.link.next(self.now), Step::Do(command));
        reports.iter().for_each(|&report| self.report(report));
        self.link.returned(self.now, outcome);
    }

    #[track_caller]
    fn joins(&mut self, ssid: &str) {
        self.call(Command::Join(network(ssid)), &[Report::Joined(Ok(()))], Ok(()));
        self.call(Command::Address, &[Report::Addressed], Ok(()));
        self.call(Command::Measure, &[], Ok(()));
    }

    #[track_caller]
    fn leaves(&mut self) {
        self.call(Command::Leave, &[Report::Left], Ok(()));
    }

    #[track_caller]
    fn opens(&mut self, point: Point) {
        self.call(Command::Open(point), &[Report::Opened(Ok(()))], Ok(()));
        self.call(Command::Serve(point.pool()), &[], Ok(()));
    }

    /// Lets the time pass that the link asks for.
    #[track_caller]
    fn wait(&mut self) {
        let Step::Wait(Some(deadline)) = self.link.next(self.now) else {
            panic!("it is not waiting for a time");
        };
        self.now = deadline;
    }

    #[track_caller]
    fn rests(&mut self) {
        assert_eq!(self.link.next(self.now), Step::Wait(None));
    }

    fn answer(&mut self) -> Option<Outcome> {
        let answer = self.link.begin_delivery().2;
        self.link.clear_answer();
        answer
    }

    fn news(&mut self) -> Vec<News> {
        core::iter::from_fn(|| self.link.take_news()).collect()
    }
}
