//! What the driver is to do next.

use gust_hal::Micros;

use super::link::{Job, Link, Phase, PointPhase};
use super::{Command, Failure, Network, News, Plan, Point, Request, Security, Step};

impl Plan {
    fn is_met_by(&self, joined: &Network) -> bool {
        let asked = &self.network;
        (asked.ssid, asked.password) == (joined.ssid, joined.password)
            && (self.finds_security || asked.security == joined.security)
            && (asked.channel == 0 || asked.channel == joined.channel)
    }
}

impl Link {
    /// The next step. It is not asked for while a command has yet to return.
    pub fn next(&mut self, now: Micros) -> Step {
        if now >= self.job_deadline {
            self.finish(now, Err(Failure::TimedOut));
        }
        self.attend_to_request(now);
        if self.job.is_none()
            && let Some(command) = self.choose(now)
        {
            return Step::Do(command);
        }
        let own = match self.job {
            Some(_) => Some(self.job_deadline),
            None => self.rejoinable().map(|_| self.retry_at),
        };
        Step::Wait(own.into_iter().chain(self.progress.deadline).min())
    }

    /// The request whose turn it is.
    pub(super) fn request(&self) -> Option<Request> {
        self.requests.front().copied().filter(|_| self.answer.is_none())
    }

    /// Keeps the request's time, and ends a rejoining that is in its way.
    fn attend_to_request(&mut self, now: Micros) {
        let needs_station = match self.request() {
            Some(Request::Connect(plan)) => {
                let timeout = Micros::from(plan.timeout) * 1000;
                if now >= *self.progress.deadline.get_or_insert(now + timeout) {
                    return self.time_out(now);
                }
                !self.progress.owns_attempt && !plan.is_met_by(&self.current)
            }
            Some(Request::Canceled) => return self.conclude(Err(Failure::Canceled)),
            Some(Request::Disconnect) => true,
            Some(Request::StartPoint(_)) => self.shares_interface,
            _ => false,
        };
        if needs_station && matches!(self.phase, Phase::Joining | Phase::Associated) {
            self.leave(false);
        }
    }

    fn time_out(&mut self, now: Micros) {
        if self.progress.owns_attempt {
            self.lose(now, Some(Failure::TimedOut));
        } else {
            self.conclude(Err(Failure::TimedOut));
        }
    }

    /// Gives up the current network, or the attempt at it.
    pub(super) fn leave(&mut self, was_lost: bool) {
        if self.phase == Phase::Joined {
            self.tell(News::Disconnected { ssid: self.current.ssid, was_lost });
        }
        self.job.take_if(|job| matches!(job, Job::Join | Job::Address));
        (self.phase, self.signal) = (Phase::Stale, None);
    }

    fn start(&mut self, job: Job, command: Command) -> Option<Command> {
        (self.job, self.job_deadline) = (Some(job), Micros::MAX);
        self.progress.owns_job = false;
        Some(command)
    }

    fn start_for_request(&mut self, job: Job, command: Command) -> Option<Command> {
        let command = self.start(job, command);
        self.progress.owns_job = true;
        command
    }

    fn choose(&mut self, now: Micros) -> Option<Command> {
        self.carry_on().or_else(|| self.serve()).or_else(|| self.carry_on()).or_else(|| {
            let network = self.rejoinable().filter(|_| now >= self.retry_at)?;
            self.join(network)
        })
    }

    /// The next part of something that is half done.
    fn carry_on(&mut self) -> Option<Command> {
        match (self.phase, self.point_phase) {
            (Phase::Stale, _) => self.start(Job::Leave, Command::Leave),
            (Phase::Associated, _) => self.start(Job::Address, Command::Address),
            (Phase::Addressed, _) => self.start(Job::Measure, Command::Measure),
            (_, PointPhase::Opened) => {
                self.start_for_request(Job::Serve, Command::Serve(self.point.pool()))
            }
            (_, PointPhase::Stale) => self.start(Job::Close, Command::Close),
            _ => None,
        }
    }

    fn rejoinable(&self) -> Option<Network> {
        self.wanted.filter(|_| self.phase == Phase::Idle && !self.is_held_by_point())
    }

    fn join(&mut self, network: Network) -> Option<Command> {
        (self.current, self.phase) = (network, Phase::Joining);
        self.start(Job::Join, Command::Join(network))
    }

    fn scan(&mut self) -> Option<Command> {
        self.sightings.clear();
        self.start_for_request(Job::Scan, Command::Scan)
    }

    fn answer_with(&mut self, outcome: super::Outcome) -> Option<Command> {
        self.conclude(outcome);
        None
    }

    /// Takes the request a step further. The station is idle or joined, and the access point is
    /// closed or serving. Making either stale is a step too, which [`Self::carry_on`] takes.
    fn serve(&mut self) -> Option<Command> {
        let is_joined = self.phase == Phase::Joined;
        match self.request()? {
            Request::Scan | Request::Connect(_) if self.is_held_by_point() => {
                self.answer_with(Err(Failure::PointIsOn))
            }
            Request::Scan => self.scan(),
            Request::Connect(plan) => self.serve_connect(&plan),
            Request::Canceled => self.answer_with(Err(Failure::Canceled)),
            Request::Disconnect => {
                self.wanted = None;
                if !is_joined {
                    return self.answer_with(Ok(()));
                }
                self.leave(false);
                None
            }
            Request::Measure if is_joined => self.start_for_request(Job::Measure, Command::Measure),
            Request::Measure => self.answer_with(Err(Failure::NotConnected)),
            Request::Forget => self.start_for_request(Job::Erase, Command::Store(None)),
            Request::StartPoint(point) => self.serve_start(point),
            Request::StopPoint if self.point_phase == PointPhase::Closed => {
                self.answer_with(Ok(()))
            }
            Request::StopPoint => {
                self.point_phase = PointPhase::Stale;
                self.start_for_request(Job::Close, Command::Close)
            }
        }
    }

    fn serve_connect(&mut self, plan: &Plan) -> Option<Command> {
        if self.phase == Phase::Joined && plan.is_met_by(&self.current) {
            self.wanted = plan.rejoins.then_some(self.current);
            if plan.saves {
                return self.start_for_request(Job::Save, Command::Store(Some(self.current)));
            }
            return self.answer_with(Ok(()));
        }
        if plan.finds_security && !self.progress.has_searched {
            return self.scan();
        }
        let mut network = plan.network;
        match (self.progress.seen.map(|seen| seen.security), network.password.is_empty()) {
            (None | Some(Security::Unknown), _) | (Some(Security::Open), true) => {}
            (Some(Security::Wep | Security::Enterprise), _) => {
                return self.answer_with(Err(Failure::UnsupportedSecurity));
            }
            (Some(Security::Open), false) => return self.answer_with(Err(Failure::IsOpen)),
            (Some(_), true) => return self.answer_with(Err(Failure::NeedsPassword)),
            (Some(security), false) => network.security = security,
        }
        if self.phase == Phase::Joined {
            self.leave(false);
            return None;
        }
        self.progress.owns_attempt = true;
        self.join(network)
    }

    fn serve_start(&mut self, point: Point) -> Option<Command> {
        if self.point_phase == PointPhase::Serving {
            if (self.point.network, self.point.address) == (point.network, point.address) {
                self.point = point;
                return self.answer_with(Ok(()));
            }
            self.point_phase = PointPhase::Stale;
            None
        } else if self.shares_interface && self.phase == Phase::Joined {
            self.leave(false);
            None
        } else {
            (self.point, self.point_phase) = (point, PointPhase::Opening);
            self.start_for_request(Job::Open, Command::Open(point))
        }
    }
}
