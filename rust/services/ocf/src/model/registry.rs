//! The resources that a script serves, who handles their requests, and who observes them.

use alloc::collections::TryReserveError;
use alloc::vec::Vec;

use gust_engine::Grow;
use gust_ocf::{ResourceId, Ticket};

use super::Token;
use super::exchange::{Exchange, Operation};

/// Which functions a resource or the server has been given: one for each operation, and a translator.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Handlers(u8);

impl Handlers {
    /// The place of the translator, after those of the operations.
    pub const TRANSLATOR: usize = Operation::ALL.len();
    pub const ALL: Self = Self(!0);

    pub fn has(self, place: usize) -> bool {
        self.0 >> place & 1 != 0
    }
}

/// A resource, as much as an answer needs of it.
#[derive(Clone)]
pub struct Served<T> {
    /// The object that the script has.
    pub resource: T,
    /// Holds its handlers, and outlasts its registration.
    pub record: T,
    pub handlers: Handlers,
}

pub struct Entry<T> {
    pub id: ResourceId,
    pub path: T,
    pub served: Served<T>,
    /// Whether the script has been told that an observer fell behind.
    pub has_warned: bool,
}

#[derive(Clone)]
pub struct Observer<T> {
    pub ticket: Ticket,
    pub resource: ResourceId,
    /// The request that it came with.
    pub request: Ticket,
    pub query: T,
}

/// A request that has not been answered.
pub struct Open<T> {
    /// The object that the script has.
    pub request: T,
    pub exchange: Exchange,
    pub target: Served<T>,
}

/// Who is given a request.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Recipient {
    Resource,
    Server,
    /// If there are any.
    Listeners,
    Nobody,
}

pub struct Registry<T> {
    /// In the order of their ids.
    entries: Vec<Entry<T>>,
    /// Oldest first.
    observers: Vec<Observer<T>>,
    fallbacks: Handlers,
    /// Cleared once a retrieve has found no listener, so that the next need not look.
    pub may_hear_retrieves: bool,
    pub has_warned_of_security: bool,
    pub latest_request: Ticket,
    /// The request whose handler is running, until it is answered.
    pub running: Option<Open<T>>,
}

impl<T> Default for Registry<T> {
    fn default() -> Self {
        Self {
            entries: Vec::new(),
            observers: Vec::new(),
            fallbacks: Handlers::default(),
            may_hear_retrieves: true,
            has_warned_of_security: false,
            latest_request: Ticket(0),
            running: None,
        }
    }
}

impl<T: Token> Registry<T> {
    pub fn entries(&self) -> &[Entry<T>] {
        &self.entries
    }

    pub fn with_id(&self, id: ResourceId) -> Option<&Entry<T>> {
        self.entries.iter().find(|entry| entry.id == id)
    }

    pub fn with_path(&self, path: &T) -> Option<&Entry<T>> {
        self.entries.iter().find(|entry| entry.path.is_same(path))
    }

    /// Ids are used again, so only its record says whether a resource is still registered.
    #[inline(never)]
    pub fn with_record(&mut self, record: &T) -> Option<&mut Entry<T>> {
        self.entries.iter_mut().find(|entry| entry.served.record.is_same(record))
    }

    pub fn add(
        &mut self,
        id: ResourceId,
        path: T,
        resource: T,
        record: T,
    ) -> Result<(), TryReserveError> {
        self.entries.grow(1)?;
        let place = self.entries.iter().take_while(|entry| entry.id.0 < id.0).count();
        let served = Served { resource, record, handlers: Handlers::default() };
        self.entries.insert(place, Entry { id, path, served, has_warned: false });
        Ok(())
    }

    /// Forgets a resource with its observers, and gives its id if it was registered.
    pub fn remove(&mut self, record: &T) -> Option<ResourceId> {
        let place = self.entries.iter().position(|entry| entry.served.record.is_same(record))?;
        let id = self.entries.remove(place).id;
        while self.take_observer(&|observer| observer.resource == id).is_some() {}
        Some(id)
    }

    /// Notes a handler of a resource, or with `None` of the server.
    pub fn note_handler(&mut self, record: Option<&T>, place: usize) {
        if let Some(open) = &mut self.running {
            open.target.handlers = Handlers::ALL;
        }
        let handlers = match record {
            Some(record) => self.with_record(record).map(|entry| &mut entry.served.handlers),
            None => Some(&mut self.fallbacks),
        };
        if let Some(handlers) = handlers {
            handlers.0 |= 1 << place;
        }
    }

    pub fn recipient(&self, own: Handlers, operation: Operation) -> Recipient {
        if own.has(operation as usize) {
            Recipient::Resource
        } else if self.fallbacks.has(operation as usize) {
            Recipient::Server
        } else if operation != Operation::Retrieve || self.may_hear_retrieves {
            Recipient::Listeners
        } else {
            Recipient::Nobody
        }
    }

    pub fn add_observer(&mut self, observer: Observer<T>) -> Result<(), TryReserveError> {
        self.observers.grow(1)?;
        self.observers.push(observer);
        Ok(())
    }

    #[inline(never)]
    pub fn take_observer(&mut self, test: &dyn Fn(&Observer<T>) -> bool) -> Option<Observer<T>> {
        let place = self.observers.iter().position(test)?;
        Some(self.observers.remove(place))
    }

    /// The oldest observer of a resource, among those that came after the ticket `after`. Walking
    /// them so lets a translator remove any of them.
    #[inline(never)]
    pub fn next_observer(&mut self, record: &T, after: Option<Ticket>) -> Option<Observer<T>> {
        let id = self.with_record(record)?.id;
        let place = self.observers.iter().position(|observer| Some(observer.ticket) == after);
        let is_next = |(index, observer): &(usize, &Observer<T>)| {
            observer.resource == id
                && place.map_or(Some(observer.ticket) > after, |place| *index > place)
        };
        self.observers.iter().enumerate().find(is_next).map(|(_, observer)| observer.clone())
    }
}

#[cfg(test)]
mod tests {
    use super::super::Label;
    use super::*;

    fn registry(resources: &[(u16, &'static str)]) -> Registry<Label> {
        let mut registry = Registry::default();
        for &(id, name) in resources {
            registry.add(ResourceId(id), Label(name), Label(name), Label(name)).unwrap();
        }
        registry
    }

    fn observe(registry: &mut Registry<Label>, id: u16, ticket: u32) {
        let (ticket, request) = (Ticket(ticket), Ticket(ticket + 1));
        let observer = Observer { ticket, resource: ResourceId(id), request, query: Label("") };
        registry.add_observer(observer).unwrap();
    }

    fn observers(registry: &mut Registry<Label>, name: &'static str) -> Vec<u32> {
        let mut last = None;
        core::iter::from_fn(|| {
            last = Some(registry.next_observer(&Label(name), last)?.ticket);
            last.map(|ticket| ticket.0)
        })
        .collect()
    }

    #[test]
    fn a_request_goes_to_the_resource_then_the_server_then_listeners() {
        let mut registry = registry(&[(3, "a")]);
        let recipient = |registry: &Registry<Label>, operation| {
            registry.recipient(registry.entries()[0].served.handlers, operation)
        };
        assert_eq!(recipient(&registry, Operation::Retrieve), Recipient::Listeners);
        registry.may_hear_retrieves = false;
        assert_eq!(recipient(&registry, Operation::Retrieve), Recipient::Nobody);
        registry.note_handler(None, Operation::Retrieve as usize);
        registry.note_handler(Some(&Label("gone")), Operation::Retrieve as usize);
        assert_eq!(recipient(&registry, Operation::Retrieve), Recipient::Server);
        registry.note_handler(Some(&Label("a")), Operation::Retrieve as usize);
        assert_eq!(recipient(&registry, Operation::Retrieve), Recipient::Resource);
        assert_eq!(recipient(&registry, Operation::Update), Recipient::Listeners);
    }

    #[test]
    fn a_resource_that_takes_an_old_id_inherits_nothing() {
        let mut registry = registry(&[(3, "a"), (4, "b")]);
        observe(&mut registry, 3, 10);
        observe(&mut registry, 4, 20);
        assert_eq!(registry.remove(&Label("a")), Some(ResourceId(3)));
        registry.add(ResourceId(3), Label("c"), Label("c"), Label("c")).unwrap();
        assert_eq!(registry.remove(&Label("a")), None);
        let paths: Vec<_> = registry.entries().iter().map(|entry| entry.path.0).collect();
        assert_eq!(paths, ["c", "b"]);
        assert_eq!(observers(&mut registry, "c"), []);
        assert_eq!(observers(&mut registry, "b"), [20]);
    }

    #[test]
    fn observers_come_oldest_first_though_tickets_go_round_or_one_leaves() {
        let mut registry = registry(&[(3, "a"), (4, "b")]);
        for (id, ticket) in [(3, 2_000_000_000), (4, 2), (3, 4), (3, 6)] {
            observe(&mut registry, id, ticket);
        }
        assert_eq!(observers(&mut registry, "a"), [2_000_000_000, 4, 6]);
        registry.take_observer(&|observer| observer.ticket.0 > 1000).unwrap();
        registry.take_observer(&|observer| observer.request == Ticket(5)).unwrap();
        assert_eq!(registry.next_observer(&Label("a"), Some(Ticket(4))).unwrap().ticket, Ticket(6));
    }
}
