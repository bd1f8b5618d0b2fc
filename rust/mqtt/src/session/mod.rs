//! A client's session, which outlasts its connections.

mod lifecycle;
mod outbox;

pub use lifecycle::Alarm;
use lifecycle::Phase;
pub use outbox::{Failure, MAX_IN_FLIGHT, OVERHEAD, Request, Step};

use crate::reason::{self, FAILURE};
use crate::state::{Setting, State, Word};
use crate::{Bytes, Framer, Kind, Packet, Reader, Tunnel, Violation, property};

/// How many messages of QoS 2 a broker may have delivered and not yet released.
pub const MAX_UNRELEASED: u32 = 512;

/// The two lists of a session, oldest first. Positions start at 0.
pub trait Store {
    /// The request at a position in the outbox, if that is so long.
    fn request(&self, position: u32) -> Option<Request>;
    /// The size of its packet.
    fn size(&self, position: u32) -> u32;
    /// Replaces a request, and keeps its packet.
    fn update(&self, position: u32, request: Request);
    /// Takes a request and its packet out of the outbox.
    fn remove(&self, position: u32);

    /// The identifier at a position among those that the broker has yet to release.
    fn unreleased(&self, position: u32) -> Option<u16>;
    /// Adds one to them.
    fn hold(&self, id: u16);
    /// Takes one out if it is there, or with `None` all.
    fn release(&self, id: Option<u16>);
}

/// What a packet means for the user.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    /// Nothing.
    None,
    /// The broker has accepted the connection.
    Accepted {
        /// Whether it is sure to have the subscriptions of the last connection.
        is_subscribed: bool,
    },
    /// It has refused the connection, which must be dropped.
    Refused,
    /// It has sent a DISCONNECT, and the connection must be dropped.
    Dismissed,
    /// The packet is a message to deliver.
    Message,
    /// It is the last answer to the request at this position, which must be [removed](Session::remove).
    Done(u32),
}

/// What a packet calls for, in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reaction {
    /// What to tell the user.
    pub event: Event,
    /// The [acknowledgement](crate::acknowledgement) to send, with the packet's identifier.
    pub answer: Option<Kind>,
}

/// A view of a client's state. Times are in milliseconds, and may wrap.
///
/// Call [`begin`](Self::begin) with each attempt to connect, send a CONNECT, and call
/// [`closed`](Self::closed) once that link has gone. Meanwhile give all input to the
/// [`framer`](Self::framer), and its packets to [`receive`](Self::receive). After anything has
/// happened, take each [`step`](Self::step) that the link has room for, and have
/// [`alarm`](Self::alarm) called after the [`delay`](Self::delay).
pub struct Session<'a> {
    state: State<'a>,
    store: &'a dyn Store,
}

impl<'a> Session<'a> {
    /// The session that lies in [`STATE_SIZE`](crate::STATE_SIZE) bytes and a store.
    pub fn new(state: &'a Bytes, store: &'a dyn Store) -> Self {
        Self { state: State(state), store }
    }

    /// Changes a setting. The version must stay as it is while there are requests.
    pub fn set(&self, setting: Setting, value: u32) {
        self.state.choose(setting, value);
    }

    /// A setting.
    pub fn setting(&self, setting: Setting) -> u32 {
        self.state.setting(setting)
    }

    /// Whether it speaks MQTT 5.
    pub fn is_v5(&self) -> bool {
        self.setting(Setting::Version) == 5
    }

    /// The framer of the present connection.
    pub fn framer(&self) -> Framer<'a> {
        Framer(self.state)
    }

    /// Its tunnel, if it is a WebSocket.
    pub fn tunnel(&self) -> Tunnel<'a> {
        Tunnel(self.state)
    }

    /// Takes a packet from the broker.
    #[inline(never)]
    pub fn receive(&self, packet: &Packet, now: u32) -> Result<Reaction, Violation> {
        let (mut event, mut answer) = (Event::None, None);
        match (self.phase(), packet.kind) {
            (Phase::Connecting, Kind::Connack) => event = self.take_connack(packet, now),
            (Phase::Connecting, _) => return Err(Violation::Protocol),
            (Phase::Online, Kind::Publish) => {
                if packet.qos() < 2 || self.hold(packet.id)? {
                    event = Event::Message;
                }
                answer =
                    [None, Some(Kind::Puback), Some(Kind::Pubrec)][usize::from(packet.qos()) % 3];
            }
            (Phase::Online, Kind::Pubrel) => {
                self.store.release(Some(packet.id));
                answer = Some(Kind::Pubcomp);
            }
            // Even for a message that was removed, so that the broker can let go of it.
            (Phase::Online, Kind::Pubrec) if packet.code < FAILURE => {
                self.note_receipt(packet.id);
                answer = Some(Kind::Pubrel);
            }
            (
                Phase::Online,
                Kind::Puback | Kind::Pubrec | Kind::Pubcomp | Kind::Suback | Kind::Unsuback,
            ) => event = self.answered(packet.kind, packet.id).map_or(Event::None, Event::Done),
            (Phase::Online, Kind::Pingresp) => {}
            (Phase::Online, Kind::Disconnect) if self.is_v5() => event = Event::Dismissed,
            (Phase::Online, _) => return Err(Violation::Protocol),
            _ => {}
        }
        Ok(Reaction { event, answer })
    }

    /// Notes a message of QoS 2, and says whether it is new.
    fn hold(&self, id: u16) -> Result<bool, Violation> {
        for position in 0..MAX_UNRELEASED {
            match self.store.unreleased(position) {
                Some(held) if held == id => return Ok(false),
                Some(_) => {}
                None => {
                    self.store.hold(id);
                    return Ok(true);
                }
            }
        }
        Err(Violation::TooMany)
    }

    fn take_connack(&self, packet: &Packet, now: u32) -> Event {
        let state = &self.state;
        if packet.code != 0 {
            state.set(Word::IsRefused, (!reason::is_passing(packet.code)).into());
            return Event::Refused;
        }
        state.set(Word::Window, MAX_IN_FLIGHT);
        state.set(Word::BrokerMaxSize, u32::MAX);
        let mut properties = Reader::new(packet.properties);
        while let Some(property) = properties.property() {
            let number = property.number;
            match property.id {
                property::SERVER_KEEP_ALIVE if number > 0 => state.set(Word::KeepAlive, number),
                property::RECEIVE_MAXIMUM => state.set(Word::Window, number.min(MAX_IN_FLIGHT)),
                property::MAXIMUM_PACKET_SIZE => state.set(Word::BrokerMaxSize, number),
                id => self.note_lack(id, number),
            }
        }
        if !packet.has_session {
            self.store.release(None);
        }
        self.rewind(packet.has_session);
        // A session may be only what an earlier CONNECT made, whose CONNACK never came to say so.
        let is_subscribed = packet.has_session && state.get(Word::Greetings) <= 1;
        self.go_online(now);
        Event::Accepted { is_subscribed }
    }
}
