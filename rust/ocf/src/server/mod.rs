//! The server: checks each request, answers what it can, and passes the rest to the application.

mod access;
mod listing;
mod observers;
mod reply;
mod resources;
mod transfers;

use listing::Listing;
use observers::Observer;
use reply::Route;
use resources::{DEVICE, DISCOVERY, Resources, write_view};
pub use resources::{Identity, Policy, ROWS, Resource, ResourceId};
use transfers::Transfers;

use crate::cbor::{Invalid, Item, Value};
use crate::coap::{Block, Code, Header, Kind, Message, OCF_VERSION, Values, option};
use crate::limits::{BODY, DATAGRAM, EXCHANGES, ITEMS, LEISURE, LIST, OBSERVERS, PATH, URI};
use crate::messaging::{Body, Wire};
use crate::pool::slot;
use crate::{Endpoint, Error, Event, Generation, Millis, Ticket, Transport, digest};

/// A request that takes longer than this is acknowledged, and answered separately.
const ACKNOWLEDGE_AFTER: u32 = 500;

/// How long the application has to answer.
const ANSWER_TIME: u32 = 10_000;

/// The longest multicast request that is answered.
const DELAYED_SIZE: usize = 256;

/// What a request does to an observation, whose observer has this ticket.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Observation {
    Starts(Ticket),
    Ends(Ticket),
}

/// A request for the application.
pub struct Incoming<'a> {
    /// What to answer it with.
    pub ticket: Ticket,
    /// GET, POST, PUT or DELETE.
    pub method: Code,
    /// The resource. Only a POST or a PUT can have none, as it may be meant to create one.
    pub resource: Option<ResourceId>,
    /// The path, which is UTF-8.
    pub path: &'a [u8],
    /// The terms of the query, which are UTF-8.
    pub query: Values<'a>,
    /// A map or an array, of at most [`ITEMS`] items.
    pub body: Option<Value<'a>>,
    /// Its effect on an observation.
    pub observation: Option<Observation>,
}

/// A request that the application has yet to answer.
struct Open {
    ticket: Ticket,
    route: Route,
    baseline: Option<ResourceId>,
    observer: Option<Ticket>,
    /// Whether a duplicate would arrive as a request of its own.
    may_repeat: bool,
    /// Whether the next thing due is the acknowledgement.
    is_new: bool,
    due: Millis,
}

pub struct Server {
    pub resources: Resources,
    open: [Option<Open>; EXCHANGES],
    /// Multicast requests, which wait so that devices do not all answer at once.
    delayed: [Option<(Endpoint, Millis)>; EXCHANGES],
    transfers: Transfers,
    observers: [Option<Observer>; OBSERVERS],
    sequence: u32,
}

/// The path and the query of a request.
struct Target<'a> {
    path: &'a [u8],
    interface: Option<&'a [u8]>,
    digest: u32,
}

impl<'a> Target<'a> {
    fn read(
        message: &Message<'a>,
        path: &'a mut heapless::Vec<u8, PATH, u8>,
    ) -> Result<Self, Code> {
        for segment in message.values(option::URI_PATH) {
            path.push(b'/').map_err(|_| Code::NOT_FOUND)?;
            path.extend_from_slice(segment).map_err(|_| Code::NOT_FOUND)?;
        }
        let path: &[u8] = if path.is_empty() { b"/" } else { path };
        if !path.is_ascii() && str::from_utf8(path).is_err() {
            return Err(Code::BAD_REQUEST);
        }
        let mut target =
            Self { path, interface: None, digest: digest(message.header.code.0.into(), path) };
        // The application may keep a query for as long as its observer lasts.
        let mut length = path.len();
        for (index, term) in message.values(option::URI_QUERY).enumerate() {
            length += 1 + term.len();
            if index == LIST || length > URI || str::from_utf8(term).is_err() {
                return Err(Code::BAD_REQUEST);
            }
            target.interface = term.strip_prefix(b"if=").or(target.interface);
            target.digest = target.digest.wrapping_add(digest(0, term));
        }
        Ok(target)
    }
}

/// The generation to answer in. With no sign of OCF that is OIC 1.1, which any CoAP client reads.
fn negotiate(message: &Message) -> Result<Generation, Code> {
    let format = message.number(option::CONTENT_FORMAT).map(Generation::of_format);
    let is_old = |option| message.number(option).is_some_and(|version| version < OCF_VERSION);
    if format == Some(None) && !message.payload.is_empty() || is_old(option::CONTENT_VERSION) {
        return Err(Code::UNSUPPORTED_FORMAT);
    }
    match message.number(option::ACCEPT) {
        _ if is_old(option::ACCEPT_VERSION) => Err(Code::NOT_ACCEPTABLE),
        Some(accepted) => Generation::of_format(accepted).ok_or(Code::NOT_ACCEPTABLE),
        None if message.number(option::ACCEPT_VERSION).is_some() => Ok(Generation::Ocf),
        None => Ok(format.flatten().unwrap_or(Generation::Oic)),
    }
}

fn check_body(bytes: &[u8]) -> Result<(), Code> {
    if bytes.is_empty() {
        return Ok(());
    }
    match Value::parse(bytes, ITEMS).map(Value::item) {
        Ok(Item::Map(_) | Item::Array(_)) => Ok(()),
        Err(Invalid::TooLarge) => Err(Code::TOO_LARGE),
        _ => Err(Code::BAD_REQUEST),
    }
}

impl Server {
    #[inline(always)]
    pub const fn new() -> Self {
        Self {
            resources: Resources { rows: [None; ROWS], endpoints: [None; 2] },
            open: [const { None }; EXCHANGES],
            delayed: [None; EXCHANGES],
            transfers: Transfers([const { None }; EXCHANGES]),
            observers: [const { None }; OBSERVERS],
            sequence: 0,
        }
    }

    pub fn reset(&mut self) {
        self.resources.rows.fill(None);
        self.open.fill_with(|| None);
        self.delayed.fill(None);
        self.transfers.0.fill_with(|| None);
        self.observers.fill_with(|| None);
    }

    pub fn is_serving(&self) -> bool {
        self.resources.rows[0].is_some()
    }

    pub fn receive(&mut self, wire: &mut Wire, peer: Endpoint, message: &Message, datagram: &[u8]) {
        let is_shared = peer.transport == Transport::Group;
        if !is_shared || message.header.kind == Kind::Confirmable {
            return self.handle(wire, peer, message, is_shared, datagram.len() <= DATAGRAM);
        }
        // The answer leaves from the device's own port, which is how OIC 1.1 makes that known.
        let peer = Endpoint { transport: Transport::Plain, ..peer };
        if datagram.len() <= DELAYED_SIZE
            && let Some(index) = self.delayed.iter().position(Option::is_none)
            && wire.append(slot::DELAYED + index, datagram).is_ok()
        {
            let delay = wire.outside.random() % (LEISURE as u32 + 1);
            self.delayed[index] = Some((peer, wire.after(delay)));
        }
    }

    fn handle(
        &mut self,
        wire: &mut Wire,
        peer: Endpoint,
        message: &Message,
        may_be_multicast: bool,
        is_whole: bool,
    ) {
        let is_confirmable = message.header.kind == Kind::Confirmable;
        let mut route = Route {
            peer,
            kind: if is_confirmable { Kind::Acknowledgement } else { Kind::NonConfirmable },
            id: message.header.id,
            token: message.header.token,
            generation: Generation::Oic,
            may_be_multicast,
            target: 0,
            wanted: None,
            received: None,
        };
        let outcome = match message.refusal {
            Some(Code::BAD_OPTION) if !is_confirmable => Ok(()),
            Some(status) => Err(status),
            None if is_whole => self.serve(wire, &mut route, message),
            None => Err(Code::TOO_LARGE),
        };
        if let Err(status) = outcome {
            route.conclude(wire, status);
        }
    }

    fn serve(&mut self, wire: &mut Wire, route: &mut Route, message: &Message) -> Result<(), Code> {
        let method = message.header.code;
        let is_write = matches!(method, Code::POST | Code::PUT);
        route.generation = negotiate(message)?;
        route.wanted = message.number(option::BLOCK2).map(Block);
        route.received = message.number(option::BLOCK1).map(Block).filter(|_| is_write);
        let mut path = heapless::Vec::new();
        let target = Target::read(message, &mut path)?;
        route.target = target.digest;

        let found = self.resources.find(&wire.pool, target.path);
        access::decide(&route.peer, method, found.map(|(_, policy)| policy))?;
        let resource = found.map(|(id, _)| id);
        let is_core = resource.is_some_and(ResourceId::is_core);
        let is_later_block = route.wanted.is_some_and(|block| block.offset() > 0);
        if is_later_block && !is_core {
            wire.remember(route.peer, &message.header);
            match self.transfers.send(wire, route) {
                Some(true) => return Ok(()),
                Some(false) => {
                    self.note_fetched(wire, route);
                    return Ok(());
                }
                // A GET can be made again, and its ETag shows whether the body is the same.
                None if method != Code::GET => return Err(Code::INCOMPLETE),
                None => {}
            }
        }
        let is_baseline = match resource {
            _ if method.0 > Code::DELETE.0 || is_core && method != Code::GET => {
                return Err(Code::METHOD_NOT_ALLOWED);
            }
            None if !is_write => return Err(Code::NOT_FOUND),
            Some(id) => resources::choose_view(&wire.pool, id, method, target.interface)?,
            None => false,
        };
        if let Some(id) = resource.filter(|_| is_core) {
            self.serve_core(wire, route, message, id, is_baseline);
            return Ok(());
        }

        let may_repeat = method == Code::GET
            && !is_later_block
            && !route.may_be_multicast
            && message.number(option::OBSERVE).is_none();
        if !is_later_block && !may_repeat {
            wire.remember(route.peer, &message.header);
        }
        let can_observe = method == Code::GET && !route.may_be_multicast && !is_later_block;
        let observed = found.filter(|(_, policy)| policy.observable && can_observe);
        let observe = observed.and_then(|(id, _)| Some((message.number(option::OBSERVE)?, id)));
        if matches!(observe, Some((0, _))) && self.refresh(wire, route) {
            return Ok(());
        }
        let mut upload = None;
        if let Some(block) = route.received {
            if message.number(option::SIZE1).is_some_and(|size| size as usize > BODY) {
                return Err(Code::TOO_LARGE);
            }
            upload = Some(self.transfers.receive(wire, route, block, message)?);
            if block.has_more() {
                route.conclude(wire, Code::CONTINUE);
                return Ok(());
            }
        }

        let payload = if is_write { message.payload } else { &[] };
        let body = upload.map_or(payload, |index| wire.pool.get(slot::TRANSFER + index));
        let row = check_body(body)
            .and_then(|()| self.open.iter().position(Option::is_none).ok_or(Code::UNAVAILABLE));
        if let Ok(row) = row {
            let observation = match observe {
                Some((0, id)) => self.start_observing(wire, route, id, is_baseline),
                Some((1, _)) => self.stop_observing(wire, route),
                _ => None,
            };
            let ticket = wire.ticket();
            self.open[row] = Some(Open {
                ticket,
                route: *route,
                baseline: resource.filter(|_| is_baseline && method == Code::GET),
                observer: if let Some(Observation::Starts(it)) = observation {
                    Some(it)
                } else {
                    None
                },
                may_repeat,
                is_new: true,
                due: wire.after(ACKNOWLEDGE_AFTER),
            });
            let body = upload.map_or(payload, |index| wire.pool.get(slot::TRANSFER + index));
            wire.outside.event(Event::Request(Incoming {
                ticket,
                method,
                resource,
                path: target.path,
                query: message.values(option::URI_QUERY),
                body: (!body.is_empty()).then_some(Value::trusted(body)),
                observation,
            }));
        }
        if let Some(index) = upload {
            self.transfers.close(wire, index);
        }
        row.map(drop)
    }

    /// These keep no state, so no flood of requests for them can use anything up.
    fn serve_core(
        &self,
        wire: &mut Wire,
        route: &Route,
        message: &Message,
        id: ResourceId,
        is_baseline: bool,
    ) {
        if id != DISCOVERY {
            let slot = if id == DEVICE { slot::DEVICE } else { slot::PLATFORM };
            let baseline = is_baseline.then_some(id);
            let body: Body = &|pool, writer| write_view(pool, writer, baseline, pool.get(slot));
            route.reply(wire, Code::CONTENT, body, None);
            return;
        }
        let endpoint = self.resources.endpoints[usize::from(route.peer.address.is_ipv6())];
        let origin = endpoint.as_ref().map(Endpoint::origin);
        let listing = Listing {
            resources: &self.resources,
            query: message.values(option::URI_QUERY),
            generation: route.generation,
            is_baseline,
            origin: origin.as_deref(),
        };
        if !route.may_be_multicast || listing.count(&wire.pool) > 0 {
            route.reply(wire, Code::CONTENT, &|pool, writer| listing.write(pool, writer), None);
        }
    }

    fn open_row(&self, ticket: Ticket) -> Option<usize> {
        self.open.iter().position(|row| row.as_ref().is_some_and(|open| open.ticket == ticket))
    }

    pub fn claim(&mut self, wire: &mut Wire, ticket: Ticket) -> Option<Endpoint> {
        let Open { route, may_repeat, .. } = self.open[self.open_row(ticket)?].as_mut()?;
        if core::mem::take(may_repeat) {
            let is_confirmable = route.kind != Kind::NonConfirmable;
            let kind = if is_confirmable { Kind::Confirmable } else { Kind::NonConfirmable };
            let header = Header { kind, code: Code::GET, id: route.id, token: route.token };
            wire.remember(route.peer, &header);
        }
        Some(route.peer)
    }

    pub fn respond(
        &mut self,
        wire: &mut Wire,
        ticket: Ticket,
        status: Code,
        body: &[u8],
    ) -> Result<(), Error> {
        if body.len() > BODY {
            return Err(Error::TooLong);
        }
        let open =
            self.open_row(ticket).and_then(|row| self.open[row].take()).ok_or(Error::Gone)?;
        let body: Body = &|pool, writer| write_view(pool, writer, open.baseline, body);
        if let Some(index) = open.observer.and_then(|ticket| self.observer_with(ticket)) {
            if status.is_success() {
                self.send_observed(wire, index, &open.route, body);
                self.advance(wire, index);
                return Ok(());
            }
            self.drop_observer(wire, index);
        }
        if open.route.reply(wire, status, body, None) {
            self.transfers.keep(wire, &open.route, status, body);
        }
        Ok(())
    }

    /// An open request has been acknowledged, so its response must be a message of its own.
    pub fn note_acknowledged(&mut self, peer: Endpoint, id: u16) {
        for Open { route, .. } in self.open.iter_mut().flatten() {
            if route.id == id && route.peer == peer && route.kind == Kind::Acknowledgement {
                route.kind = Kind::Confirmable;
            }
        }
    }

    pub fn unregister(&mut self, wire: &mut Wire, resource: ResourceId) {
        if !resource.is_core() {
            for open in self.open.iter_mut().flatten() {
                open.baseline.take_if(|id| *id == resource);
            }
            self.orphan_observers(wire, resource);
            self.resources.remove(wire, resource);
        }
    }

    pub fn tick(&mut self, wire: &mut Wire) {
        for index in 0..EXCHANGES {
            self.tick_open(wire, index);
            if let Some((peer, _)) = self.delayed[index].take_if(|(_, due)| wire.has_come(*due)) {
                let stored = wire.pool.get(slot::DELAYED + index);
                let datagram = heapless::Vec::<u8, DELAYED_SIZE, u16>::from_slice(stored);
                wire.pool.clear(slot::DELAYED + index);
                if let Ok(message) = Message::parse(datagram.as_deref().unwrap_or_default())
                    && wire.recall(peer, message.header.id).is_none()
                {
                    self.handle(wire, peer, &message, true, true);
                }
            }
        }
        self.transfers.tick(wire);
        self.tick_observers(wire);
    }

    fn tick_open(&mut self, wire: &mut Wire, index: usize) {
        let Some(open) = self.open[index].as_mut().filter(|open| wire.has_come(open.due)) else {
            return;
        };
        if core::mem::take(&mut open.is_new) {
            open.due = wire.after(ANSWER_TIME - ACKNOWLEDGE_AFTER);
            if open.route.kind == Kind::Acknowledgement {
                open.route.kind = Kind::Confirmable;
                wire.signal(open.route.peer, Kind::Acknowledgement, open.route.id, 0);
            }
            return;
        }
        let (ticket, observer) = (open.ticket, open.observer);
        if let Some(index) = observer.and_then(|ticket| self.observer_with(ticket)) {
            self.lose_observer(wire, index);
        }
        // The request is open and the body is empty, so this cannot fail.
        let _ = self.respond(wire, ticket, Code::SERVER_ERROR, &[]);
    }
}
