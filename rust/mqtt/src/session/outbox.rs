//! What a client has yet to send, or to hear the answer to. Requests leave in the order of the outbox.

use super::Session;
use crate::packet::DUPLICATE;
use crate::state::{Setting, Word};
use crate::{Bytes, Kind, MAX_LENGTH, Packet, Reader, property, topic};

/// How many messages may wait for the broker's answer, unless it allows fewer.
pub const MAX_IN_FLIGHT: u32 = 20;
/// What a request is taken to cost besides its packet.
pub const OVERHEAD: u32 = 96;

// A request's bits, above those of its identifier. With 27, JerryScript keeps it without a block.
const AWAITED_SHIFT: u32 = 16;
const WAS_SENT: u32 = 1 << 20;
/// It was sent on this connection.
const IS_IN_FLIGHT: u32 = 1 << 21;
const IS_IN_DOUBT: u32 = 1 << 22;
const NEEDS_SHIFT: u32 = 23;

// What a request may need, and a broker lack. The last two follow from the answer that is awaited.
const RETAINING: u32 = 1;
const WILDCARDS: u32 = 2;
const IDENTIFIERS: u32 = 4;
const SHARING: u32 = 8;
const QOS_1: u32 = 16;
const QOS_2: u32 = 32;
/// The reason code for the lack of each.
const LACK_CODES: [u8; 6] = [0x9a, 0xa2, 0xa1, 0x9e, 0x9b, 0x9b];

/// How far a PUBLISH, a SUBSCRIBE or an UNSUBSCRIBE has got.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Request(pub u32);

impl Request {
    /// Its packet identifier, or 0 for a message of QoS 0.
    pub fn id(self) -> u16 {
        self.0 as u16
    }

    fn has(self, bits: u32) -> bool {
        self.0 & bits != 0
    }

    fn awaits(self, kind: Kind) -> bool {
        self.0 >> AWAITED_SHIFT & 15 == kind as u32
    }

    fn is_qos_2(self) -> bool {
        self.awaits(Kind::Pubrec) || self.awaits(Kind::Pubcomp)
    }

    fn needs(self) -> u32 {
        let qos_1 = if self.awaits(Kind::Puback) { QOS_1 } else { 0 };
        self.0 >> NEEDS_SHIFT | qos_1 | if self.is_qos_2() { QOS_2 } else { 0 }
    }

    /// Whether it is a message that the broker must answer.
    pub fn is_assured_message(self) -> bool {
        self.needs() & (QOS_1 | QOS_2) != 0
    }

    /// Marks its packet as a duplicate, if it is one.
    pub fn prepare(self, packet: &Bytes) {
        if self.has(WAS_SENT) && self.is_assured_message() {
            packet.first().inspect(|first| first.set(first.get() | DUPLICATE));
        }
    }
}

/// Why a request cannot be sent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    /// The broker has said that it takes nothing of the kind. This is the reason code.
    Unsupported(u8),
    /// It is a message of QoS 2 that was on its way when the broker lost the session. Nothing can
    /// tell whether it was delivered, so to send it again might deliver it twice.
    InDoubt,
}

/// What to do about a request.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// [Prepare](Request::prepare) and send its packet, and then call [`Session::dispatched`].
    Send,
    /// Likewise with a PUBREL in the place of its packet.
    Release,
    /// [Remove](Session::remove) it, and tell the user.
    Fail(Failure),
}

impl Session<'_> {
    /// The position of the first request that passes a test, and that request.
    #[inline(never)]
    fn find(&self, test: &mut dyn FnMut(Request) -> bool) -> Option<(u32, Request)> {
        let mut position = 0;
        loop {
            let request = self.store.request(position)?;
            if test(request) {
                return Some((position, request));
            }
            position += 1;
        }
    }

    /// The position of the request with this identifier.
    #[inline(never)]
    pub fn position(&self, id: u16) -> Option<u32> {
        self.find(&mut |request| request.id() == id).map(|(position, _)| position)
    }

    /// The identifier that was given last, or 0.
    pub fn last_id(&self) -> u16 {
        self.state.get(Word::LastId) as u16
    }

    /// Gives a new packet its identifier. The caller must then put it in the outbox, with the result.
    /// `None` says that there is no room. Without `is_bounded`, there is while an identifier is free.
    pub fn admit(&self, bytes: &Bytes, is_bounded: bool) -> Option<Request> {
        let size = u32::try_from(bytes.len()).ok().filter(|&size| size <= MAX_LENGTH)?;
        let total = self.state.get(Word::QueuedBytes).checked_add(size + OVERHEAD)?;
        if is_bounded && total > self.setting(Setting::MaxQueueSize) {
            return None;
        }
        let packet = Packet::parse_whole(bytes, self.is_v5()).ok()?;
        let (awaited, mut place) = match packet.kind {
            Kind::Publish => (Kind::Publish as u8 + packet.qos(), 2 + packet.topic.len()),
            kind => (kind as u8 + 1, 0),
        };
        let id = if packet.id == 0 { 0 } else { self.next_id()? };
        if id != 0 {
            for byte in id.to_be_bytes() {
                packet.body.get(place)?.set(byte);
                place += 1;
            }
        }
        self.state.set(Word::QueuedBytes, total);
        let bits = needs(&packet) << NEEDS_SHIFT | u32::from(awaited) << AWAITED_SHIFT;
        Some(Request(bits | u32::from(id)))
    }

    fn next_id(&self) -> Option<u16> {
        for _ in 0..u16::MAX {
            let id = self.last_id() % u16::MAX + 1;
            if self.last_id() == u16::MAX {
                self.state.set(Word::HaveIdsWrapped, 1);
            }
            self.state.set(Word::LastId, id.into());
            if !self.state.has(Word::HaveIdsWrapped) || self.position(id).is_none() {
                return Some(id);
            }
        }
        None
    }

    /// Takes the request at a position out of the outbox.
    #[inline(never)]
    pub fn remove(&self, position: u32) {
        let cost = self.store.size(position) + OVERHEAD;
        self.state.set(Word::QueuedBytes, self.state.get(Word::QueuedBytes).saturating_sub(cost));
        self.store.remove(position);
    }

    /// The next request to act on with its position, unless all must wait.
    #[inline(never)]
    pub fn step(&self) -> Option<(Step, u32, Request)> {
        if !self.is_connected() {
            return None;
        }
        let mut in_flight = 0;
        let (position, request) = self.find(&mut |request| {
            in_flight += u32::from(request.is_assured_message());
            !request.has(IS_IN_FLIGHT)
        })?;
        let lacked = request.needs() & self.state.get(Word::BrokerLacks);
        let step = if request.has(IS_IN_DOUBT) {
            Step::Fail(Failure::InDoubt)
        } else if request.awaits(Kind::Pubcomp) {
            Step::Release
        } else if let Some(&code) = LACK_CODES.get(lacked.trailing_zeros() as usize) {
            Step::Fail(Failure::Unsupported(code))
        } else if self.store.size(position) > self.state.get(Word::BrokerMaxSize) {
            Step::Fail(Failure::Unsupported(crate::Violation::TooLarge as u8))
        } else if request.is_assured_message() && in_flight > self.state.get(Word::Window) {
            return None;
        } else {
            Step::Send
        };
        Some((step, position, request))
    }

    /// The link has taken a request. Says whether that is its end, and it must be removed.
    pub fn dispatched(&self, position: u32, request: Request) -> bool {
        self.store.update(position, Request(request.0 | WAS_SENT | IS_IN_FLIGHT));
        request.id() == 0
    }

    /// The position of the request that a packet answers.
    #[inline(never)]
    pub(super) fn answered(&self, kind: Kind, id: u16) -> Option<u32> {
        let (position, request) = self.find(&mut |request| request.id() == id)?;
        (request.awaits(kind) && request.has(WAS_SENT)).then_some(position)
    }

    /// A PUBREC has come, and a PUBREL is going.
    pub(super) fn note_receipt(&self, id: u16) {
        if let Some(position) = self.answered(Kind::Pubrec, id) {
            let awaited = (Kind::Pubcomp as u32) << AWAITED_SHIFT;
            self.dispatched(position, Request(awaited | u32::from(id)));
        }
    }

    /// Has all that is unanswered sent again, on a new connection.
    pub(super) fn rewind(&self, has_session: bool) {
        let mut position = 0;
        while let Some(request) = self.store.request(position) {
            let is_in_doubt = !has_session && request.has(WAS_SENT) && request.is_qos_2();
            let doubt = if is_in_doubt { IS_IN_DOUBT } else { 0 };
            self.store.update(position, Request(request.0 & !IS_IN_FLIGHT | doubt));
            position += 1;
        }
    }

    /// Takes a property of a CONNACK, in case it says that the broker lacks something.
    pub(super) fn note_lack(&self, id: u8, number: u32) {
        let lack = match (id, number) {
            (property::MAXIMUM_QOS, 0) => QOS_1 | QOS_2,
            (property::MAXIMUM_QOS, _) => QOS_2,
            (property::RETAIN_AVAILABLE, 0) => RETAINING,
            (property::WILDCARDS_AVAILABLE, 0) => WILDCARDS,
            (property::IDENTIFIERS_AVAILABLE, 0) => IDENTIFIERS,
            (property::SHARING_AVAILABLE, 0) => SHARING,
            _ => 0,
        };
        self.state.set(Word::BrokerLacks, self.state.get(Word::BrokerLacks) | lack);
    }
}

fn needs(packet: &Packet) -> u32 {
    let mut needs = if packet.is_retained() { RETAINING } else { 0 };
    if packet.kind == Kind::Subscribe {
        let (mut properties, mut filters) =
            (Reader::new(packet.properties), Reader::new(packet.payload));
        while let Some(property) = properties.property() {
            needs |= if property.id == property::SUBSCRIPTION_IDENTIFIER { IDENTIFIERS } else { 0 };
        }
        while !filters.rest.is_empty() {
            let (filter, _options) = (filters.binary(), filters.number(1));
            needs |= if topic::has_wildcard(filter) { WILDCARDS } else { 0 };
            needs |= if topic::is_shared(filter) { SHARING } else { 0 };
        }
    }
    needs
}
