//! When a client connects, pings, gives up, tries again and ends.

use super::Session;
use crate::state::{Setting, Word};

/// How long a broker has to hang up after a DISCONNECT. To close first, with input unread, would
/// reset the link, and the broker might never see the last packets.
const LINGER: u32 = 1000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Phase {
    /// There is no link, and none is planned.
    Idle,
    /// The next attempt is due later.
    Waiting,
    Connecting,
    Online,
    /// A DISCONNECT has gone.
    Leaving,
    /// The link is closing.
    Closing,
}

/// What the time has come for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Alarm {
    /// Make another attempt to connect, if the session still [may](Session::may_begin).
    Reconnect,
    /// Send a PINGREQ.
    Ping,
    /// Send a DISCONNECT.
    Leave,
    /// Close the link, once it has sent what it holds.
    HangUp,
    /// Drop the link: the broker has not accepted it in time.
    NoConnack,
    /// Drop the link: a ping has had no answer.
    NoPong,
    /// Drop the link: the broker has stopped in the middle of a packet.
    Stalled,
    /// Empty the outbox, and tell the user of each request and that the client has ended.
    Ended,
}

fn is_before(one: u32, other: u32) -> bool {
    (one.wrapping_sub(other) as i32) < 0
}

impl Session<'_> {
    #[inline(never)]
    pub(super) fn phase(&self) -> Phase {
        use Phase::*;
        let phases = [Idle, Waiting, Connecting, Online, Leaving, Closing];
        phases.get(self.state.get(Word::Phase) as usize).map_or(Idle, |&phase| phase)
    }

    #[inline(never)]
    fn enter(&self, phase: Phase, due: u32) {
        self.state.set(Word::Phase, phase as u32);
        self.state.set(Word::Due, due);
    }

    /// Whether the broker has accepted the present connection.
    pub fn is_connected(&self) -> bool {
        self.phase() == Phase::Online
    }

    /// Whether there is a link, and what comes over it still counts.
    pub fn takes_input(&self) -> bool {
        matches!(self.phase(), Phase::Connecting | Phase::Online)
    }

    /// Whether a DISCONNECT has gone, and the link has yet to close.
    pub fn is_leaving(&self) -> bool {
        self.phase() == Phase::Leaving
    }

    /// Whether a connection has failed, and the client is trying to get another.
    pub fn is_reconnecting(&self) -> bool {
        self.state.has(Word::IsReconnecting)
    }

    /// Whether it is ending or has ended, and takes no requests.
    pub fn is_ending(&self) -> bool {
        self.state.has(Word::IsEnding)
    }

    /// Whether the user has chosen not to wait for the outbox.
    pub fn is_forced(&self) -> bool {
        self.state.get(Word::IsEnding) == 2
    }

    /// Whether it has ended.
    pub fn has_ended(&self) -> bool {
        self.state.has(Word::HasEnded)
    }

    /// The keep-alive that is in force, in seconds. A broker can set its own.
    pub fn keep_alive(&self) -> u32 {
        match self.is_connected() {
            true => self.state.get(Word::KeepAlive),
            false => self.setting(Setting::KeepAlive),
        }
    }

    /// Whether an attempt to connect can be made now.
    #[inline(never)]
    pub fn may_begin(&self) -> bool {
        matches!(self.phase(), Phase::Idle | Phase::Waiting) && !self.is_ending()
    }

    /// Lets a client that has ended be used again.
    #[inline(never)]
    pub fn revive(&self) {
        if self.has_ended() {
            self.state.set(Word::HasEnded, 0);
            self.state.set(Word::IsEnding, 0);
        }
    }

    /// An attempt to connect has begun.
    pub fn begin(&self, now: u32) {
        self.state.forget_connection();
        self.state.set(Word::IsRestarting, 0);
        self.state.set(Word::KeepAlive, self.setting(Setting::KeepAlive));
        self.enter(Phase::Connecting, now.wrapping_add(self.setting(Setting::ConnectTimeout)));
    }

    pub(super) fn go_online(&self, now: u32) {
        self.state.set(Word::Failures, 0);
        self.state.set(Word::Greetings, 0);
        self.state.set(Word::IsReconnecting, 0);
        self.state.set(Word::HeardAt, now);
        self.enter(Phase::Online, now);
    }

    /// The link has taken a packet.
    pub fn note_output(&self, now: u32) {
        self.state.set(Word::SentAt, now);
        if self.phase() == Phase::Connecting {
            self.state.set(Word::Greetings, self.state.get(Word::Greetings).saturating_add(1));
        }
    }

    /// The framer is about to get input, or has had it. Call this both times.
    #[inline(never)]
    pub fn note_input(&self, now: u32) {
        let state = &self.state;
        if !state.has(Word::Stage) || state.has(Word::HasProgressed) {
            state.set(Word::HeardAt, now);
            state.set(Word::HasProgressed, 0);
            state.set(Word::IsPinging, 0);
        }
    }

    /// Asks for a new connection as soon as can be, and after any ending that has begun.
    pub fn restart(&self) {
        self.state.set(Word::Failures, 0);
        let is_under_way = self.phase() == Phase::Connecting && !self.is_ending();
        self.state.set(Word::IsRestarting, (!is_under_way).into());
        self.revive();
    }

    /// Begins to end: once the outbox is empty, or the link has gone. Says whether to drop that now.
    pub fn end(&self, is_forced: bool) -> bool {
        self.state.set(Word::IsRestarting, 0);
        self.state.set(Word::IsEnding, 1 + u32::from(is_forced || self.is_forced()));
        match self.phase() {
            Phase::Idle | Phase::Waiting => {
                self.enter(Phase::Idle, 0);
                false
            }
            Phase::Connecting => is_forced || self.store.request(0).is_none(),
            _ => is_forced,
        }
    }

    /// The link is closing, and carries nothing more.
    pub fn closing(&self) {
        self.enter(Phase::Closing, 0);
    }

    /// The link has gone, or could not be made. Says whether the client has gone offline with that.
    #[inline(never)]
    pub fn closed(&self, now: u32, random: u8) -> bool {
        let (state, period) = (&self.state, self.setting(Setting::ReconnectPeriod));
        let gives_up = state.has(Word::IsRefused) && self.setting(Setting::RetriesRefusal) == 0;
        let goes_on =
            period > 0 && !gives_up && !self.is_ending() && !state.has(Word::IsRestarting);
        let was_reconnecting = self.is_reconnecting();
        state.set(Word::IsReconnecting, goes_on.into());
        let failures = state.get(Word::Failures);
        state.set(Word::Failures, (failures + 1).min(30));
        let longest = self.setting(Setting::MaxReconnectPeriod).max(period);
        let wait = period.saturating_mul(1 << failures).min(longest);
        // A quarter either way, so that the clients of a broker that restarts do not come at once.
        let wait = wait - wait / 4 + ((u64::from(wait) * u64::from(random)) >> 9) as u32;
        self.enter(if goes_on { Phase::Waiting } else { Phase::Idle }, now.wrapping_add(wait));
        goes_on && !was_reconnecting
    }

    /// The next alarm, and how long it is until then.
    #[inline(never)]
    fn next_alarm(&self, now: u32) -> Option<(Alarm, u32)> {
        let (state, due) = (&self.state, self.state.get(Word::Due));
        let (is_ending, is_restarting) = (self.is_ending(), state.has(Word::IsRestarting));
        let (alarm, due) = match self.phase() {
            Phase::Idle if is_ending && !self.has_ended() => (Alarm::Ended, now),
            Phase::Idle | Phase::Waiting if is_restarting => (Alarm::Reconnect, now),
            Phase::Waiting => (Alarm::Reconnect, due),
            Phase::Connecting if self.setting(Setting::ConnectTimeout) > 0 => {
                (Alarm::NoConnack, due)
            }
            Phase::Online if is_ending && self.store.request(0).is_none() => (Alarm::Leave, now),
            Phase::Online if is_restarting && !is_ending => (Alarm::Leave, now),
            Phase::Online => self.watch_on_broker()?,
            Phase::Leaving => (Alarm::HangUp, due),
            _ => return None,
        };
        Some((alarm, if is_before(now, due) { due.wrapping_sub(now) } else { 0 }))
    }

    fn watch_on_broker(&self) -> Option<(Alarm, u32)> {
        let state = &self.state;
        let (sent, heard) = (state.get(Word::SentAt), state.get(Word::HeardAt));
        let (period, patience) =
            (state.get(Word::KeepAlive) * 1000, self.setting(Setting::StallTimeout));
        // The broker needs to hear from the client, and the client from the broker.
        let quiet_since = if is_before(sent, heard) { sent } else { heard };
        let ping = match state.has(Word::IsPinging) {
            true => (Alarm::NoPong, state.get(Word::Due)),
            false => (Alarm::Ping, quiet_since.wrapping_add(period)),
        };
        let stall = heard.wrapping_add(patience);
        if patience > 0 && state.has(Word::Stage) && (period == 0 || is_before(stall, ping.1)) {
            return Some((Alarm::Stalled, stall));
        }
        (period > 0).then_some(ping)
    }

    /// How long it is until the next alarm, if there is to be one.
    pub fn delay(&self, now: u32) -> Option<u32> {
        self.next_alarm(now).map(|(_, delay)| delay)
    }

    /// The alarm that is due, if one is. The caller must act on it.
    #[inline(never)]
    pub fn alarm(&self, now: u32) -> Option<Alarm> {
        let (alarm, 0) = self.next_alarm(now)? else {
            return None;
        };
        let state = &self.state;
        match alarm {
            Alarm::Reconnect => {
                state.set(Word::IsRestarting, 0);
                self.revive();
                self.enter(Phase::Waiting, now);
            }
            Alarm::Ping => {
                state.set(Word::IsPinging, 1);
                self.enter(Phase::Online, now.wrapping_add(self.keep_alive() * 500));
            }
            Alarm::Leave => self.enter(Phase::Leaving, now.wrapping_add(LINGER)),
            Alarm::Ended => {
                state.set(Word::HasEnded, 1);
                state.set(Word::QueuedBytes, 0);
                state.set(Word::IsReconnecting, 0);
            }
            _ => self.closing(),
        }
        Some(alarm)
    }
}
