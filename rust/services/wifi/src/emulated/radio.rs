//! A radio, and the networks around it.
//!
//! It takes the strictest habit of each real driver: it does one thing at a time, is a station or
//! an access point but not both, and after a failure or a loss must be told to leave.

use gust_hal::{Errno, Micros, Result};
use heapless::{Deque, Vec};

use crate::wifi::driver::Address;
use crate::wifi::model::{Failure, Mac, Network, Password, Report, Sighting, Signal, Ssid};

/// The radio's own address.
pub const MAC: Mac = [0x02, 0x47, 0x55, 0x53, 0x54, 0x01];
/// What every network's router leases.
pub const LEASE: Address =
    Address { address: [10, 0, 0, 100], netmask: [255, 255, 255, 0], gateway: [10, 0, 0, 1] };

const NETWORKS: usize = 32;
const GUESTS: usize = 4;
const SCANNING_TIME: Micros = 300_000;
const JOINING_TIME: Micros = 200_000;

/// How a driver tells what has happened.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Manner {
    /// It gives a reason for each failure.
    Detailed,
    /// A failure to join is only a disconnection.
    Esp32,
    /// A failure has no reason, and neither a loss nor an access point's start has an event.
    Airoc,
}

/// A network in range.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub struct Hotspot {
    pub network: Network,
    pub rssi: i8,
    pub is_hidden: bool,
    pub has_dhcp: bool,
    /// It is seen by a scan, but never answers an attempt to join.
    pub is_silent: bool,
}

/// A station on the radio's access point.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub struct Guest {
    pub mac: Mac,
    pub address: Option<[u8; 4]>,
}

/// What the radio has to say.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Output {
    /// An event of the driver.
    Report(Report),
    /// The interface can carry frames, or no longer can.
    Carrier(bool),
}

#[derive(Clone, Copy)]
enum Station {
    Idle,
    Joining(Network, Micros),
    Joined(Ssid),
    Stuck,
}

/// The radio.
pub struct Radio {
    /// Which driver it imitates.
    pub manner: Manner,
    /// Each with the number that makes its BSSID.
    hotspots: Vec<(u8, Hotspot), NETWORKS>,
    station: Station,
    /// When the scan ends, and how many of the networks it has reported.
    scan: Option<(Micros, usize)>,
    point: Option<Network>,
    guests: Vec<Guest, GUESTS>,
    /// It is emptied after every call, none of which adds more than three.
    outputs: Deque<Output, 8>,
}

impl Default for Radio {
    fn default() -> Self {
        Self::new()
    }
}

fn sighting(&(number, hotspot): &(u8, Hotspot)) -> Sighting {
    let Network { ssid, security, channel, .. } = hotspot.network;
    let signal = Signal { bssid: [0x02, 0, 0, 0, 1, number], channel, rssi: hotspot.rssi };
    Sighting { ssid, security, signal }
}

/// The driver's side.
impl Radio {
    /// A radio with no network in range.
    pub const fn new() -> Self {
        Self {
            manner: Manner::Detailed,
            hotspots: Vec::new(),
            station: Station::Idle,
            scan: None,
            point: None,
            guests: Vec::new(),
            outputs: Deque::new(),
        }
    }

    fn say(&mut self, output: Output) {
        _ = self.outputs.push_back(output);
    }

    fn check_is_free(&self, may_be_joined: bool) -> Result {
        let is_free = match self.station {
            Station::Idle => true,
            Station::Joined(_) => may_be_joined,
            Station::Joining(..) | Station::Stuck => false,
        };
        if is_free && self.scan.is_none() && self.point.is_none() {
            Ok(())
        } else {
            Err(Errno::BUSY)
        }
    }

    /// Starts a scan.
    pub fn scan(&mut self, now: Micros) -> Result {
        self.check_is_free(true).map(|()| self.scan = Some((now + SCANNING_TIME, 0)))
    }

    /// Starts to join.
    pub fn join(&mut self, now: Micros, network: Network) -> Result {
        network.is_valid().then_some(()).ok_or(Errno::INVALID)?;
        self.check_is_free(false)?;
        self.station = Station::Joining(network, now + JOINING_TIME);
        Ok(())
    }

    /// Leaves the network, or stops trying.
    pub fn leave(&mut self) -> Result {
        if matches!(core::mem::replace(&mut self.station, Station::Idle), Station::Idle) {
            return Err(Errno::INVALID);
        }
        self.say(Output::Carrier(false));
        self.say(Output::Report(Report::Left));
        Ok(())
    }

    /// Starts the access point, which has only the channels that are allowed everywhere.
    pub fn open(&mut self, network: Network) -> Result {
        self.check_is_free(false)?;
        if !network.is_valid() || !(1..=11).contains(&network.channel) {
            return Err(Errno::INVALID);
        }
        self.point = Some(network);
        self.say(Output::Carrier(true));
        if self.manner != Manner::Airoc {
            self.say(Output::Report(Report::Opened(Ok(()))));
        }
        Ok(())
    }

    /// Stops it.
    pub fn close(&mut self) -> Result {
        self.point.take().ok_or(Errno::INVALID)?;
        self.guests.clear();
        self.say(Output::Carrier(false));
        Ok(())
    }

    fn find(&self, ssid: &Ssid) -> Option<&(u8, Hotspot)> {
        self.hotspots.iter().find(|(_, hotspot)| hotspot.network.ssid == *ssid)
    }

    fn joined_hotspot(&self) -> Option<&(u8, Hotspot)> {
        if let Station::Joined(ssid) = &self.station { self.find(ssid) } else { None }
    }

    /// The network that it is on.
    pub fn joined(&self) -> Option<Sighting> {
        self.joined_hotspot().map(sighting)
    }

    /// Whether that network's router gives leases.
    pub fn has_dhcp(&self) -> bool {
        self.joined_hotspot().is_some_and(|(_, hotspot)| hotspot.has_dhcp)
    }

    /// When it will next have something to say.
    pub fn deadline(&self) -> Option<Micros> {
        match (self.scan, self.station) {
            _ if !self.outputs.is_empty() => Some(0),
            (Some((due, _)), _) | (_, Station::Joining(_, due)) => Some(due),
            _ => None,
        }
    }

    /// The next thing that it has to say by `now`.
    pub fn poll(&mut self, now: Micros) -> Option<Output> {
        match (self.scan, self.station) {
            _ if !self.outputs.is_empty() => {}
            (Some((due, count)), _) if now >= due => self.report_scan(due, count),
            (_, Station::Joining(network, due)) if now >= due => self.end_joining(&network),
            _ => {}
        }
        self.outputs.pop_front()
    }

    fn report_scan(&mut self, due: Micros, count: usize) {
        let found = self.hotspots.get(count).map(|one| match sighting(one) {
            seen if one.1.is_hidden => Sighting { ssid: Ssid::EMPTY, ..seen },
            seen => seen,
        });
        self.scan = found.map(|_| (due, count + 1));
        self.say(Output::Report(found.map_or(Report::Scanned(Ok(())), Report::Found)));
    }

    fn end_joining(&mut self, asked: &Network) {
        self.station = Station::Stuck;
        let on_channel = |channel| asked.channel == 0 || asked.channel == channel;
        let found = self.find(&asked.ssid).map(|&(_, hotspot)| hotspot);
        let failure = match found.filter(|hotspot| on_channel(hotspot.network.channel)) {
            None => Failure::NotFound,
            Some(hotspot) if hotspot.is_silent => return,
            Some(hotspot) if hotspot.network.security != asked.security => Failure::Refused,
            Some(hotspot) if hotspot.network.password != asked.password => Failure::WrongPassword,
            Some(_) => {
                self.station = Station::Joined(asked.ssid);
                self.say(Output::Carrier(true));
                return self.say(Output::Report(Report::Joined(Ok(()))));
            }
        };
        self.say(Output::Report(match self.manner {
            Manner::Detailed => Report::Joined(Err(failure)),
            Manner::Esp32 => Report::Left,
            Manner::Airoc => Report::Joined(Err(Failure::Refused)),
        }));
    }
}

/// The world's side.
impl Radio {
    /// Brings a network in range, or changes the one of that name. Says whether there was room.
    pub fn add(&mut self, new: Hotspot) -> bool {
        let ssid = new.network.ssid;
        let Some((_, old)) = self.hotspots.iter_mut().find(|(_, old)| old.network.ssid == ssid)
        else {
            let is_free = |number: &u8| self.hotspots.iter().all(|(used, _)| used != number);
            let number = (1..).find(is_free).unwrap_or_default();
            return self.hotspots.push((number, new)).is_ok();
        };
        if core::mem::replace(old, new).network != new.network {
            self.drop_if_on(&ssid);
        }
        true
    }

    /// Takes a network out of range, and says whether it was there.
    pub fn remove(&mut self, ssid: &Ssid) -> bool {
        self.drop_if_on(ssid);
        let count = self.hotspots.len();
        self.hotspots.retain(|(_, hotspot)| hotspot.network.ssid != *ssid);
        self.hotspots.len() < count
    }

    fn drop_if_on(&mut self, ssid: &Ssid) {
        if self.joined().is_some_and(|joined| joined.ssid == *ssid) {
            self.drop_out();
        }
    }

    /// Loses the network that it is on, and says whether there was one.
    pub fn drop_out(&mut self) -> bool {
        let was_joined = self.joined().is_some();
        if was_joined {
            self.station = Station::Stuck;
            self.say(Output::Carrier(false));
            if self.manner != Manner::Airoc {
                self.say(Output::Report(Report::Left));
            }
        }
        was_joined
    }

    /// The access point and its guests, while it is on.
    pub fn point(&self) -> Option<(Network, Vec<Guest, GUESTS>)> {
        self.point.map(|network| (network, self.guests.clone()))
    }

    /// Has a station join the access point, and gives its address unless it is turned away.
    pub fn add_guest(&mut self, password: &Password) -> Option<Mac> {
        self.point.filter(|point| point.password == *password)?;
        let is_free = |mac: &Mac| self.guests.iter().all(|guest| guest.mac != *mac);
        let mac = (1..).map(|number| [0x02, 0, 0, 0, 2, number]).find(is_free)?;
        self.guests.push(Guest { mac, address: None }).ok()?;
        self.say(Output::Report(Report::StationJoined(mac)));
        Some(mac)
    }

    /// Has it leave.
    pub fn remove_guest(&mut self, mac: Mac) {
        self.guests.retain(|guest| guest.mac != mac);
        self.say(Output::Report(Report::StationLeft(mac)));
    }

    /// The access point has leased an address to a guest.
    pub fn note_lease(&mut self, mac: Mac, address: [u8; 4]) {
        let guests = self.guests.iter_mut().filter(|guest| guest.mac == mac);
        guests.for_each(|guest| guest.address = Some(address));
    }
}
