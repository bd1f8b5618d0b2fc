//! The host's side: connections, and what the script has been told of them.
//!
//! Events are not queued. Each is the difference between how things are and what the script has been
//! told, so none can be lost and a peer cannot make them pile up.

use core::mem::take;
use core::ops::Range;

use super::access::{AttError, Properties};
use super::address::Address;
use super::exchange::{Exchange, LongWrite, Outcome, Request};
use super::subscriptions::Target;

/// The bytes of a notification that are not its value.
pub const NOTIFICATION_HEADER: u16 = 3;

/// News for the script.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    /// A peer has come.
    Connected(u8, Address),
    /// It has gone, and its subscriptions with it.
    Disconnected(u8),
    /// A request, with its id.
    Request(u32, Request),
    /// What a peer now wants of a value, which may be no updates or both kinds.
    Subscription(Target),
    /// The value that was under way to a peer has been delivered, or not.
    Sent(u8, bool),
    /// A connection slot has become free.
    Vacancy,
    /// A request waited too long, and was refused.
    Expired,
}

/// What the script's advertiser is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Advertising {
    Off,
    Broadcast,
    Connectable,
}

/// The one notification or indication that a peer can have under way.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u8)] // So that it starts as zeros, which take no flash.
enum Sending {
    Idle,
    /// The value with this index waits for one of the host's buffers.
    Waiting(u16),
    InFlight,
    Done(bool),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Presence {
    Absent,
    Arrived,
    Announced,
}

struct Link<const ATTRIBUTES: usize> {
    presence: Presence,
    is_gone: bool,
    /// It answered a script's advertisement, and not the application's.
    is_scripts: bool,
    address: Address,
    sending: Sending,
    long_write: LongWrite,
    /// What the script takes this peer to want of each value.
    reported: [Properties; ATTRIBUTES],
}

/// The connections of a host that has room for `PEERS`, and a table of `ATTRIBUTES`.
pub struct Links<const PEERS: usize, const ATTRIBUTES: usize> {
    /// The request that is waiting.
    pub exchange: Exchange,
    /// Set this before the radio starts, since a central may connect at once.
    pub advertising: Advertising,
    links: [Link<ATTRIBUTES>; PEERS],
    is_started: bool,
    has_news: bool,
    is_signalled: bool,
    has_vacancy: bool,
    has_expired: bool,
    subscriptions_may_differ: bool,
    /// Whose turn it was last: a peer's sending, or after those all that comes in.
    source: usize,
}

impl<const PEERS: usize, const ATTRIBUTES: usize> Default for Links<PEERS, ATTRIBUTES> {
    fn default() -> Self {
        Self::new()
    }
}

impl<const PEERS: usize, const ATTRIBUTES: usize> Links<PEERS, ATTRIBUTES> {
    /// With no script, and no peers.
    pub const fn new() -> Self {
        Self {
            exchange: Exchange::new(),
            advertising: Advertising::Off,
            links: [const {
                Link {
                    presence: Presence::Absent,
                    is_gone: false,
                    is_scripts: false,
                    address: [0; 6],
                    sending: Sending::Idle,
                    long_write: LongWrite::NONE,
                    reported: [Properties::NONE; ATTRIBUTES],
                }
            }; PEERS],
            is_started: false,
            has_news: false,
            is_signalled: false,
            has_vacancy: false,
            has_expired: false,
            subscriptions_may_differ: false,
            source: 0,
        }
    }

    fn link(&mut self, peer: u8) -> Option<&mut Link<ATTRIBUTES>> {
        self.links.get_mut(usize::from(peer))
    }

    /// A script begins to listen.
    pub fn start(&mut self) {
        (self.is_started, self.is_signalled, self.has_expired) = (true, false, false);
    }

    /// It has ended. Each peer is then to be [released](Self::release).
    pub fn stop(&mut self) {
        self.is_started = false;
    }

    /// Whether a script is listening.
    pub fn is_started(&self) -> bool {
        self.is_started
    }

    /// Whether a peer is there, or could connect.
    pub fn is_reachable(&self) -> bool {
        self.advertising != Advertising::Off
            || self.links.iter().any(|link| link.presence != Presence::Absent)
    }

    /// Whether the script has been told of this peer, and it is still there.
    pub fn is_present(&self, peer: u8) -> bool {
        let link = self.links.get(usize::from(peer));
        link.is_some_and(|link| link.presence == Presence::Announced && !link.is_gone)
    }

    /// Whether to wake the script. That is so only once, until it calls [`Self::next_event`].
    pub fn should_signal(&mut self) -> bool {
        let should = take(&mut self.has_news) && self.is_started && !self.is_signalled;
        self.is_signalled |= should;
        should
    }

    /// A new connection has this number, whether or not a script is listening.
    pub fn reset(&mut self, peer: u8) {
        if let Some(link) = self.link(peer) {
            (link.sending, link.long_write) = (Sending::Idle, LongWrite::NONE);
        }
    }

    /// Lists a connection, which may have come by the advertisement. If this gives `true`, the
    /// caller keeps its number from being reused until it is released.
    pub fn adopt(&mut self, peer: u8, address: Address, may_be_scripts: bool) -> bool {
        let is_scripts = may_be_scripts && self.advertising == Advertising::Connectable;
        let (true, Some(link @ Link { presence: Presence::Absent, .. })) =
            (self.is_started, self.link(peer))
        else {
            return false;
        };
        (link.presence, link.is_gone) = (Presence::Arrived, false);
        (link.address, link.is_scripts) = (address, is_scripts);
        if is_scripts {
            self.advertising = Advertising::Off;
        }
        self.has_news = true;
        true
    }

    /// A connection has ended.
    pub fn disconnected(&mut self, peer: u8) {
        self.link(peer).into_iter().for_each(|link| link.is_gone = true);
        self.has_news = true;
    }

    /// Forgets a peer, as [`Event::Disconnected`] does. Says whether it came by a script's advertisement.
    pub fn release(&mut self, peer: u8) -> bool {
        self.link(peer).is_some_and(|link| {
            link.presence = Presence::Absent;
            link.reported.fill(Properties::NONE);
            take(&mut link.is_scripts)
        })
    }

    /// The host has room for another connection.
    pub fn vacated(&mut self) {
        (self.has_vacancy, self.has_news) = (true, true);
    }

    /// A client configuration has been written, or a link's security has changed.
    pub fn subscriptions_changed(&mut self) {
        (self.subscriptions_may_differ, self.has_news) = (true, true);
    }

    /// Checks one part of a long write.
    pub fn prepare(&mut self, part: Request) -> Result<(), AttError> {
        self.link(part.peer).ok_or(AttError::UNLIKELY)?.long_write.prepare(part)
    }

    /// A peer's long write is being executed.
    pub fn execute(&mut self, peer: u8) {
        self.link(peer).into_iter().for_each(|link| link.long_write = LongWrite::NONE);
    }

    /// Puts a request to the script. The host then waits until it is settled, or its time is up.
    pub fn ask(&mut self, request: Request) -> Result<(), AttError> {
        self.exchange.post(request.limited()?);
        self.has_news = true;
        Ok(())
    }

    /// Ends that wait.
    pub fn conclude(&mut self) -> Outcome {
        self.exchange.conclude().unwrap_or_else(|| {
            (self.has_expired, self.has_news) = (true, true);
            Err(AttError::UNLIKELY)
        })
    }

    /// Ends all that waits on these rows, which are about to go.
    pub fn withdraw(&mut self, rows: &Range<u16>) {
        self.exchange.cancel(rows);
        for link in &mut self.links {
            if matches!(link.sending, Sending::Waiting(index) if rows.contains(&index)) {
                link.sending = Sending::Done(false);
                self.has_news = true;
            }
            let reported = link.reported.get_mut(rows.start.into()..rows.end.into());
            reported.unwrap_or_default().fill(Properties::NONE);
        }
    }

    /// Notes a value to be sent, unless the peer has one under way or has gone.
    pub fn queue_send(&mut self, peer: u8, attribute: u16) -> bool {
        let (true, Some(link @ Link { sending: Sending::Idle, .. })) =
            (self.is_present(peer), self.link(peer))
        else {
            return false;
        };
        link.sending = Sending::Waiting(attribute);
        true
    }

    /// The value that waits for a peer, which the host now tries to send.
    pub fn begin_send(&mut self, peer: u8) -> Option<u16> {
        let link = self.link(peer)?;
        let Sending::Waiting(attribute) = link.sending else { return None };
        link.sending = Sending::InFlight;
        Some(attribute)
    }

    /// The host had no buffer for it.
    pub fn postpone_send(&mut self, peer: u8, attribute: u16) {
        self.link(peer).into_iter().for_each(|link| link.sending = Sending::Waiting(attribute));
    }

    /// It has been delivered, or has failed.
    pub fn finish_send(&mut self, peer: u8, is_delivered: bool) {
        self.link(peer).into_iter().for_each(|link| link.sending = Sending::Done(is_delivered));
        self.has_news = true;
    }

    /// Takes one event. `wanted` gives the updates that a peer has asked for of a value.
    pub fn next_event(&mut self, wanted: &dyn Fn(u8, u16) -> Properties) -> Option<Event> {
        self.is_signalled = false;
        // What comes in and each peer's sending take turns, so that none starves another.
        let event = (0..=PEERS).find_map(|_| {
            self.source = (self.source + 1) % (PEERS + 1);
            match self.links.get_mut(self.source) {
                Some(link) => link.take_sent(self.source as u8),
                None => self.take_incoming(wanted),
            }
        });
        self.has_news = event.is_some();
        event
    }

    fn take_incoming(&mut self, wanted: &dyn Fn(u8, u16) -> Properties) -> Option<Event> {
        for (peer, link) in (0..).zip(&mut self.links) {
            if link.presence == Presence::Arrived {
                link.presence = Presence::Announced;
                // A bonded peer brings its subscriptions with it.
                self.subscriptions_may_differ = true;
                return Some(Event::Connected(peer, link.address));
            }
        }
        for (peer, link) in (0..).zip(&mut self.links) {
            if !self.subscriptions_may_differ || link.presence == Presence::Absent || link.is_gone {
                continue;
            }
            for (attribute, reported) in (0..).zip(&mut link.reported) {
                let mode = wanted(peer, attribute);
                if core::mem::replace(reported, mode) != mode {
                    return Some(Event::Subscription(Target { peer, attribute, mode }));
                }
            }
        }
        self.subscriptions_may_differ = false;
        for (peer, link) in (0..).zip(&mut self.links) {
            if link.presence != Presence::Absent && link.is_gone {
                return link.take_sent(peer).or_else(|| {
                    self.release(peer);
                    Some(Event::Disconnected(peer))
                });
            }
        }
        if take(&mut self.has_vacancy) {
            return Some(Event::Vacancy);
        }
        if take(&mut self.has_expired) {
            return Some(Event::Expired);
        }
        self.exchange.take().map(|(id, request)| Event::Request(id, request))
    }
}

impl<const ATTRIBUTES: usize> Link<ATTRIBUTES> {
    fn take_sent(&mut self, peer: u8) -> Option<Event> {
        let Sending::Done(is_delivered) = self.sending else { return None };
        self.sending = Sending::Idle;
        Some(Event::Sent(peer, is_delivered))
    }
}
