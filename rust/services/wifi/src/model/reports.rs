//! What follows from a driver's results and events. Drivers differ much in those.

use gust_hal::{Errno, Micros};

use super::link::{Job, Link, Phase, PointPhase};
use super::{Failure, News, Outcome, Report, Request, Security, Sighting};

const SECOND: Micros = 1_000_000;
/// For a scan, and for each half of a rejoining.
const PATIENCE: Micros = 30 * SECOND;
/// A driver that had no network to leave may raise no event.
const LEAVING_TIME: Micros = SECOND;
/// Several drivers raise none for an access point that has started.
const OPENING_TIME: Micros = 3 * SECOND;

/// The waits before rejoining double from the first to the longest, in milliseconds.
const FIRST_WAIT: u32 = 1000;
const LONGEST_WAIT: u32 = 60_000;

impl Link {
    /// The last command has returned. An event may have ended its job already.
    pub fn returned(&mut self, now: Micros, outcome: Outcome) {
        let Some(job) = self.job else {
            return;
        };
        self.job_deadline = match (job, outcome) {
            (Job::Leave, _) => now + LEAVING_TIME,
            (Job::Open, Ok(())) => now + OPENING_TIME,
            (Job::Scan, Ok(())) => now + PATIENCE,
            (Job::Join | Job::Address, Ok(())) => {
                let own = self.progress.deadline.filter(|_| self.progress.owns_attempt);
                own.unwrap_or(now + PATIENCE)
            }
            _ => return self.finish(now, outcome),
        };
    }

    /// The driver has raised an event.
    pub fn report(&mut self, now: Micros, report: Report) {
        let has_link = matches!(self.phase, Phase::Associated | Phase::Addressed | Phase::Joined);
        match (report, self.job) {
            (Report::Found(sighting), Some(Job::Scan)) => self.note(sighting),
            (Report::Scanned(outcome), Some(Job::Scan))
            | (Report::Joined(outcome), Some(Job::Join))
            | (Report::Opened(outcome), Some(Job::Open)) => self.finish(now, outcome),
            (Report::Addressed, Some(Job::Address)) | (Report::Left, Some(Job::Leave)) => {
                self.finish(now, Ok(()))
            }
            // This is all that the ESP32's driver says of a failure to join.
            (Report::Left, Some(Job::Join)) => self.finish(now, Err(Failure::Refused)),
            // AIROC's tells of a loss only by its interface.
            (Report::Left | Report::InterfaceDown, _) if has_link => {
                self.lose(now, (self.phase != Phase::Joined).then_some(Failure::Refused))
            }
            (Report::Measured(signal), _) if has_link => self.signal = Some(signal),
            (Report::StationJoined(mac), _)
                if self.takes_stations() && !self.stations.contains(&mac) =>
            {
                _ = self.stations.push(mac);
                self.tell(News::StationJoined(mac));
            }
            (Report::StationLeft(mac), _) if self.takes_stations() => {
                self.stations.retain(|listed| *listed != mac);
                self.tell(News::StationLeft(mac));
            }
            _ => {}
        }
    }

    fn takes_stations(&self) -> bool {
        !matches!(self.point_phase, PointPhase::Closed | PointPhase::Stale)
    }

    fn note(&mut self, new: Sighting) {
        self.sightings.add(new);
        if let Some(Request::Connect(plan)) = self.request()
            && self.progress.owns_job
            && new.ssid == plan.network.ssid
        {
            // An open network of the same name must not stand in for one that has a password.
            let is_open = plan.network.password.is_empty();
            let rank =
                |one: &Sighting| ((one.security == Security::Open) == is_open, one.signal.rssi);
            if self.progress.seen.is_none_or(|old| rank(&new) > rank(&old)) {
                self.progress.seen = Some(new);
            }
        }
    }

    /// Ends the job, if there is one.
    pub(super) fn finish(&mut self, now: Micros, outcome: Outcome) {
        let Some(job) = self.job.take() else {
            return;
        };
        // Whether the request is answered by this, or has further to go.
        let is_final = match (job, outcome) {
            (Job::Join | Job::Address, Err(failure)) => return self.lose(now, Some(failure)),
            (Job::Join, Ok(())) => return self.phase = Phase::Associated,
            (Job::Address, Ok(())) => return self.phase = Phase::Addressed,
            (Job::Leave, _) => return self.phase = Phase::Idle,
            // Not every driver has a status to give.
            (Job::Measure, _) if self.phase == Phase::Addressed => return self.arrive(),
            (Job::Measure, _) => true,
            (Job::Scan, _) => self.end_scan(outcome),
            (Job::Save | Job::Erase, Ok(())) => {
                self.saved = (job == Job::Save).then_some(self.current);
                true
            }
            (Job::Save | Job::Erase, Err(_)) => true,
            (Job::Open | Job::Serve | Job::Close, _) => self.end_point_job(job, outcome),
        };
        if core::mem::take(&mut self.progress.owns_job) && is_final {
            self.conclude(outcome);
        }
    }

    fn end_scan(&mut self, outcome: Outcome) -> bool {
        if self.progress.owns_job {
            (self.progress.has_searched, self.progress.trusts_search) = (true, outcome.is_ok());
        }
        matches!(self.request(), Some(Request::Scan))
    }

    fn end_point_job(&mut self, job: Job, outcome: Outcome) -> bool {
        self.point_phase = match (job, outcome) {
            (Job::Open, Ok(()) | Err(Failure::TimedOut)) => PointPhase::Opened,
            (Job::Serve, Ok(())) => PointPhase::Serving,
            (Job::Open, Err(Failure::Refused)) | (Job::Serve, Err(_)) => PointPhase::Stale,
            _ => PointPhase::Closed,
        };
        if self.point_phase == PointPhase::Closed {
            self.stations.clear();
        }
        self.point_phase != PointPhase::Opened
    }

    fn arrive(&mut self) {
        (self.phase, self.attempts, self.retry_at) = (Phase::Joined, 0, 0);
        // A request that has got its network is no longer late.
        if core::mem::take(&mut self.progress.owns_attempt) {
            self.progress.deadline = None;
        }
        self.tell(News::Connected(self.current.ssid));
    }

    /// The attempt has failed, or with no `failure` the network has been lost.
    pub(super) fn lose(&mut self, now: Micros, failure: Option<Failure>) {
        let failure = failure.map(|failure| self.explain(failure));
        self.leave(true);
        if core::mem::take(&mut self.progress.owns_attempt) {
            // A module may have joined a network by itself, and is free once it has left that.
            let is_busy = failure == Some(Failure::Driver(Errno::BUSY));
            if is_busy && !core::mem::replace(&mut self.progress.has_retried, true) {
                return;
            }
            self.conclude(Err(failure.unwrap_or(Failure::Refused)));
        }
        if self.wanted == Some(self.current) {
            self.plan_rejoining(now, failure);
        }
    }

    /// Makes the most of a driver that gives no reason, from what the search found.
    fn explain(&self, failure: Failure) -> Failure {
        let is_searched = self.progress.owns_attempt && self.progress.trusts_search;
        let is_seen = self.progress.seen.is_some();
        match failure {
            Failure::TimedOut if self.phase != Phase::Joining => Failure::NoAddress,
            _ if self.phase != Phase::Joining => failure,
            // AIROC's driver gives EAGAIN for every failure to join.
            Failure::Driver(Errno::TIMED_OUT) => self.explain(Failure::Refused),
            Failure::Refused | Failure::TimedOut if is_searched && !is_seen => Failure::NotFound,
            Failure::Refused if is_searched && !self.current.password.is_empty() => {
                Failure::WrongPassword
            }
            _ => failure,
        }
    }

    /// Each wait is cut by up to a half at random, so that devices do not all come back at once.
    fn plan_rejoining(&mut self, now: Micros, failure: Option<Failure>) {
        let whole = (FIRST_WAIT << self.attempts.min(8)).min(LONGEST_WAIT);
        self.random = self.random.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        let delay = whole - (self.random >> 8) % (whole / 2);
        self.attempts = self.attempts.saturating_add(1);
        self.retry_at = now + Micros::from(delay) * 1000;
        let (ssid, attempt) = (self.current.ssid, self.attempts);
        self.tell(News::Rejoining { ssid, attempt, delay, failure });
    }
}
