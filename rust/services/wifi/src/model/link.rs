//! The state of the link, and a script's side of it.

use gust_hal::Micros;
use heapless::Deque;

use super::{Failure, Mac, Network, News, Outcome, Point, Request, Sighting, Sightings, Signal};

/// Requests that can wait for their answers. One more is refused.
pub const REQUESTS: usize = 4;
/// News that can wait for the script. One more replaces the oldest, and that is counted.
const NEWS: usize = 8;
/// Stations that are listed. Any more are only news.
const STATIONS: usize = 8;

/// How far the station has got with [`Link::current`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Phase {
    Idle,
    Joining,
    Associated,
    Addressed,
    Joined,
    /// The driver must be told to leave. After a failure or a loss, some go on trying, and some
    /// take themselves to be connected still.
    Stale,
}

/// How far the access point has got.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum PointPhase {
    Closed,
    Opening,
    Opened,
    Serving,
    /// It must be closed.
    Stale,
}

/// What the driver is doing. It is given one thing at a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Job {
    Scan,
    Join,
    Address,
    Measure,
    Leave,
    Save,
    Erase,
    Open,
    Serve,
    Close,
}

/// How far the oldest request has got.
#[derive(Clone, Copy)]
pub(super) struct Progress {
    pub deadline: Option<Micros>,
    /// The job was started for it, and not for one that has been withdrawn.
    pub owns_job: bool,
    /// Likewise the attempt to join, which may otherwise be a rejoining.
    pub owns_attempt: bool,
    pub has_searched: bool,
    /// The search ran to its end, so a network that was not seen is absent or hidden.
    pub trusts_search: bool,
    pub seen: Option<Sighting>,
    pub has_retried: bool,
}

impl Progress {
    pub const NONE: Self = Self {
        deadline: None,
        owns_job: false,
        owns_attempt: false,
        has_searched: false,
        trusts_search: false,
        seen: None,
        has_retried: false,
    };
}

/// The station, as a script sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Status {
    Disconnected,
    /// It is joining this network, or waiting to try again.
    Connecting(Network),
    Connected(Network, Option<Signal>),
}

/// A device's Wi-Fi: its station and its access point.
pub struct Link {
    pub(super) shares_interface: bool,
    pub(super) saved: Option<Network>,
    /// The network to be on whenever no request says otherwise.
    pub(super) wanted: Option<Network>,
    /// The one that the driver was last told to join.
    pub(super) current: Network,
    pub(super) phase: Phase,
    pub(super) signal: Option<Signal>,
    /// Attempts at `wanted` that have been planned since it was last joined.
    pub(super) attempts: u32,
    pub(super) retry_at: Micros,
    pub(super) random: u32,

    pub(super) point: Point,
    pub(super) point_phase: PointPhase,
    pub(super) stations: heapless::Vec<Mac, STATIONS>,

    pub(super) job: Option<Job>,
    pub(super) job_deadline: Micros,

    pub(super) requests: Deque<Request, REQUESTS>,
    pub(super) progress: Progress,
    /// The next request waits until this is cleared, as the sightings may belong to it.
    pub(super) answer: Option<Outcome>,
    pub(super) sightings: Sightings,
    news: Deque<News, NEWS>,
    lost_news: u32,
    is_attached: bool,
    is_announced: bool,
}

impl Default for Link {
    fn default() -> Self {
        Self::new()
    }
}

impl Link {
    /// A link that is off.
    pub const fn new() -> Self {
        Self {
            shares_interface: false,
            saved: None,
            wanted: None,
            current: Network::NONE,
            phase: Phase::Idle,
            signal: None,
            attempts: 0,
            retry_at: 0,
            random: 0,
            point: Point { network: Network::NONE, address: [0; 4], is_kept: false },
            point_phase: PointPhase::Closed,
            stations: heapless::Vec::new(),
            job: None,
            job_deadline: 0,
            requests: Deque::new(),
            progress: Progress::NONE,
            answer: None,
            sightings: Sightings::new(),
            news: Deque::new(),
            lost_news: 0,
            is_attached: false,
            is_announced: false,
        }
    }

    /// The device has started. `shares_interface` says that its radio cannot be a station and an
    /// access point at once, and `seed` keeps devices from rejoining in step.
    pub fn boot(&mut self, saved: Option<Network>, shares_interface: bool, seed: u32) {
        (self.saved, self.wanted) = (saved, saved);
        (self.shares_interface, self.random) = (shares_interface, seed);
    }

    /// A script wants the news from now on.
    pub fn attach(&mut self) {
        self.is_attached = true;
    }

    /// That script has ended. All that it asked for is dropped, but a network that has been joined
    /// stays so.
    pub fn detach(&mut self) {
        (self.is_attached, self.is_announced) = (false, false);
        self.withdraw();
        self.requests.clear();
        self.news.clear();
        (self.answer, self.lost_news) = (None, 0);
        let stays = self.point_phase == PointPhase::Serving && self.point.is_kept;
        if !stays && self.point_phase != PointPhase::Closed {
            self.point_phase = PointPhase::Stale;
            self.job.take_if(|job| matches!(job, Job::Open | Job::Serve));
        }
    }

    /// Queues a request. Each gets one answer, in order.
    pub fn submit(&mut self, request: Request) -> Outcome {
        if self.requests.len() + usize::from(self.answer.is_some()) >= REQUESTS {
            return Err(Failure::TooManyRequests);
        }
        if matches!(request, Request::Disconnect) {
            if matches!(self.requests.front(), Some(Request::Connect(_))) {
                self.withdraw();
            }
            for earlier in self.requests.iter_mut() {
                if matches!(earlier, Request::Connect(_)) {
                    *earlier = Request::Canceled;
                }
            }
        }
        self.requests.push_back(request).map_err(|_| Failure::TooManyRequests)
    }

    /// Stops working for the oldest request. A scan cannot be stopped, and runs on unheard.
    pub(super) fn withdraw(&mut self) {
        if self.progress.owns_attempt && self.wanted != Some(self.current) {
            self.leave(false);
        }
        self.progress = Progress::NONE;
    }

    pub(super) fn conclude(&mut self, outcome: Outcome) {
        self.progress = Progress::NONE;
        self.answer = self.requests.pop_front().map(|_| outcome);
    }

    pub(super) fn tell(&mut self, news: News) {
        if self.is_attached {
            if self.news.is_full() {
                self.news.pop_front();
                self.lost_news = self.lost_news.saturating_add(1);
            }
            _ = self.news.push_back(news);
        }
    }

    /// Whether the script must be notified now. It is so only once for each delivery.
    pub fn announce(&mut self) -> bool {
        let is_due = !self.is_announced && (self.answer.is_some() || !self.news.is_empty());
        self.is_announced |= is_due;
        is_due
    }

    /// Starts a delivery: says how much news is waiting, how much was lost, and any answer that is
    /// to follow the news.
    pub fn begin_delivery(&mut self) -> (usize, u32, Option<Outcome>) {
        (self.news.len(), core::mem::take(&mut self.lost_news), self.answer)
    }

    /// The oldest news.
    pub fn take_news(&mut self) -> Option<News> {
        self.news.pop_front()
    }

    /// The script has read the answer, so the next request may start.
    pub fn clear_answer(&mut self) {
        self.answer = None;
    }

    /// Ends a delivery. What has come since it began is announced again.
    pub fn end_delivery(&mut self) {
        self.is_announced = false;
    }

    /// The station's state.
    pub fn status(&self) -> Status {
        let asked_for = self.requests.iter().find_map(|request| match request {
            Request::Connect(plan) => Some(plan.network),
            _ => None,
        });
        match self.phase {
            Phase::Joined => Status::Connected(self.current, self.signal),
            Phase::Idle | Phase::Stale => {
                let next = asked_for.or(self.wanted).filter(|_| !self.is_held_by_point());
                next.map_or(Status::Disconnected, Status::Connecting)
            }
            _ => Status::Connecting(self.current),
        }
    }

    pub(super) fn is_held_by_point(&self) -> bool {
        self.shares_interface && self.point_phase != PointPhase::Closed
    }

    /// The network that is saved.
    pub fn saved(&self) -> Option<Network> {
        self.saved
    }

    /// The network that `connect()` means if it names none.
    pub fn known(&self) -> Option<Network> {
        let joined = (self.phase == Phase::Joined).then_some(self.current);
        joined.or(self.wanted).or(self.saved)
    }

    /// What the driver last said of the station's access point.
    pub fn signal(&self) -> Option<Signal> {
        self.signal
    }

    /// The results of the last scan.
    pub fn sightings(&self) -> &Sightings {
        &self.sightings
    }

    /// The access point and its stations, while it is on.
    pub fn point(&self) -> Option<(Point, heapless::Vec<Mac, STATIONS>)> {
        (self.point_phase == PointPhase::Serving).then(|| (self.point, self.stations.clone()))
    }
}
