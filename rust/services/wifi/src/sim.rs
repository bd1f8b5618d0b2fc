//! The link and the emulated radio, run from the script's own thread.

use std::cell::Cell;
use std::io;
use std::sync::{Mutex, MutexGuard, PoisonError};

use gust_hal::posix::{self, Code};
use gust_hal::{Micros, Platform};
use gust_services::fs::driver::{Access, Fs};
use gust_services::wifi::RESOURCE;
use gust_services::wifi::driver::{Address, Wifi};
use gust_services::wifi::emulated::{LEASE, MAC, Output, Radio};
use gust_services::wifi::model::{
    Command, Failure, Link, Mac, Network, Outcome, Report, Step, saved,
};

use super::fs::Driver as Volume;
use crate::hooks::Hooks;
use crate::host::{self, Sim};

const SAVED: &str = ".gust.wifi";

struct Device {
    link: Link,
    radio: Radio,
    /// The first address that the access point leases.
    pool: [u8; 4],
    /// When the link or the radio next has something to do.
    due: Option<Micros>,
}

/// Unlike the rest of the board, this is not the thread's: it outlasts a script that `runJS` replaces.
static DEVICE: Mutex<Device> = Mutex::new(Device::new());

fn device() -> MutexGuard<'static, Device> {
    DEVICE.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Device {
    const fn new() -> Self {
        Self { link: Link::new(), radio: Radio::new(), pool: [0; 4], due: None }
    }

    /// Does all that is due.
    fn advance(&mut self) {
        let now = Sim::now();
        let wait = loop {
            while let Some(output) = self.radio.poll(now) {
                self.hear(now, output);
            }
            match self.link.next(now) {
                Step::Do(command) => {
                    let outcome = self.perform(now, command);
                    self.link.returned(now, outcome);
                }
                Step::Wait(deadline) => break deadline,
            }
        };
        self.due = wait.into_iter().chain(self.radio.deadline()).min();
        self.announce();
    }

    fn announce(&mut self) {
        if self.link.announce() {
            Sim::with_mailbox(|mailbox| mailbox.notify(RESOURCE));
        }
    }

    fn hear(&mut self, now: Micros, output: Output) {
        match output {
            Output::Report(report) => {
                if let Report::StationJoined(mac) = report {
                    let [a, b, c, first] = self.pool;
                    self.radio.note_lease(mac, [a, b, c, first + mac[5] - 1]);
                }
                self.link.report(now, report);
            }
            Output::Carrier(false) => self.link.report(now, Report::InterfaceDown),
            Output::Carrier(true) => {}
        }
    }

    fn perform(&mut self, now: Micros, command: Command) -> Outcome {
        let mut report = |report: Option<Report>| {
            report.into_iter().for_each(|report| self.link.report(now, report));
            Ok(())
        };
        let result = match command {
            Command::Scan => self.radio.scan(now),
            Command::Join(network) => self.radio.join(now, network),
            Command::Address => report(self.radio.has_dhcp().then_some(Report::Addressed)),
            Command::Measure => report(self.radio.joined().map(|it| Report::Measured(it.signal))),
            Command::Leave => self.radio.leave(),
            Command::Store(network) => return store(network).map_err(Failure::Storage),
            Command::Open(point) => self.radio.open(point.network),
            Command::Serve(pool) => {
                self.pool = pool;
                Ok(())
            }
            Command::Close => self.radio.close(),
        };
        result.map_err(Failure::Driver)
    }
}

fn load() -> Option<Network> {
    let mut bytes = [0; saved::ROOM];
    let file = Volume::open(SAVED, Access::Read).ok()?;
    let size = Volume::read(file, 0, Cell::from_mut(&mut bytes[..]).as_slice_of_cells());
    Volume::close(file).ok()?;
    saved::decode(&bytes[..size.ok()?])
}

fn store(network: Option<Network>) -> posix::Result {
    match network.as_ref().map(saved::encode) {
        Some(_) if load() == network => Ok(()),
        Some(mut bytes) => {
            Volume::replace(SAVED, Cell::from_mut(&mut bytes[..]).as_slice_of_cells())
        }
        None => {
            Volume::remove(SAVED).or_else(|code| (code == Code::NoEntry).then_some(()).ok_or(code))
        }
    }
}

/// The simulator's Wi-Fi.
pub struct Driver;

impl Hooks for Driver {
    fn begin_run() -> io::Result<()> {
        if !host::is_successor() {
            let (mut device, saved) = (device(), load());
            *device = Device { due: saved.map(|_| 0), ..Device::new() };
            // The seed is fixed, so that virtual time is the same on every run.
            device.link.boot(saved, true, 1);
        }
        Ok(())
    }
}

impl Wifi for Driver {
    fn with_link<R>(action: impl FnOnce(&mut Link) -> R) -> R {
        let mut device = device();
        let result = action(&mut device.link);
        device.announce();
        result
    }

    fn wake() {
        device().advance();
    }

    fn before_wait(deadline: Option<Micros>) -> Option<Micros> {
        let mut device = device();
        if device.due.is_some() {
            device.advance();
        }
        deadline.into_iter().chain(device.due).min()
    }

    fn address() -> Option<Address> {
        device().radio.has_dhcp().then_some(LEASE)
    }

    fn mac() -> Option<Mac> {
        Some(MAC)
    }

    fn with_radio<R>(action: impl FnOnce(&mut Radio) -> R) -> R {
        let mut device = device();
        let result = action(&mut device.radio);
        device.advance();
        result
    }
}
