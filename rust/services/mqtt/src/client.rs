//! What a client keeps, which is all on the script heap, and how it tells its script.

use core::ops::Deref;

use gust_core::buffer::contents;
use gust_core::errors::{self, ErrorKind};
use gust_core::members::Which;
use gust_core::{args, classes, event_loop, events, report, tags};
use gust_engine::{Result, Value, ValueExt};
use gust_mqtt::{Request, STATE_SIZE, Session, Setting, Store, reason};

use super::options;
use crate::Host;
use crate::ids::mqtt::class;
use crate::sockets::record::{Field, Record, USER, task};
use crate::sockets::script::property;

const STATE: Field = 1;
pub const OPTIONS: Field = 2;
pub const LINK: Field = 3;
pub const TIMER: Field = 4;
pub const SUBSCRIPTIONS: Field = 5;
pub const SERVER_PROPERTIES: Field = 6;
pub const IS_WEBSOCKET: Field = 7;
/// A list of records, with the fields of [`entry`].
pub const OUTBOX: Field = 8;
const UNRELEASED: Field = 9;
/// Of the packet that is coming.
pub const BODY: Field = 10;
/// The CONNECT, until the link can take it.
pub const GREETING: Field = 11;
/// The reply to `connectAsync`.
pub const WAITER: Field = 12;
/// The replies to `end`, and the DISCONNECT that it asked for.
pub const END_REPLIES: Field = 13;
pub const FAREWELL: Field = 14;
/// The error that is about to be emitted, for requests that have no reply.
const LOSS: Field = 15;

/// The fields of a request in the outbox.
pub mod entry {
    use super::Field;

    pub const REQUEST: Field = 0;
    pub const PACKET: Field = 1;
    pub const REPLY: Field = 2;
    /// Of a SUBSCRIBE, a list of its subscriptions.
    pub const SUBSCRIPTIONS: Field = 3;
    /// Whether it is one that the client made by itself.
    pub const IS_RENEWAL: Field = 4;
}

/// When to call back.
#[derive(Clone, Copy)]
pub enum When {
    /// Within the script's call. A refusal is given so, and then a flood of them takes no memory.
    Now,
    /// In a turn of its own, before what follows. Only the event loop may ask for that.
    InTurn,
    Later,
}

pub struct Client<H: Host> {
    record: Record<H>,
    state: H::Value,
}

impl<H: Host> Deref for Client<H> {
    type Target = Record<H>;

    fn deref(&self) -> &Record<H> {
        &self.record
    }
}

impl<H: Host> Client<H> {
    /// Makes an object a client that has not begun to connect.
    #[inline(never)]
    pub fn new(object: &H::Value, options: &H::Value) -> Result<Self> {
        let version = options::whole::<H>(options, "protocolVersion", 4, u32::MAX)?;
        if !matches!(version, 4 | 5) {
            let message = "protocolVersion must be 4, for MQTT 3.1.1, or 5";
            return Err(errors::throw::<H>(ErrorKind::Range, &[message]));
        }
        let state = H::Value::byte_array(STATE_SIZE).ok_or_else(H::Value::script_heap_exhausted)?;
        let fields = [object.clone(), state, options.clone()];
        let client = Self::at(&Record(
            classes::with_fields(object.clone(), class::CLIENT, &fields).internal(),
        ));
        client.session().set(Setting::Version, version);
        client.configure().map(|()| client)
    }

    /// The one with this record.
    #[inline(never)]
    pub fn at(record: &Record<H>) -> Self {
        Self { record: Record(record.0.clone()), state: record.get(STATE) }
    }

    /// That of a member's `this`.
    #[inline(never)]
    pub fn of(this: &H::Value, which: Which) -> Result<Self> {
        tags::open_state::<H>(this, class::CLIENT, which.name())?;
        Ok(Self::at(&Record(this.internal())))
    }

    #[inline(never)]
    pub fn session(&self) -> Session<'_> {
        Session::new(contents(&self.state), self)
    }

    #[inline(never)]
    pub fn entry(&self, position: u32) -> Record<H> {
        Record(self.element(OUTBOX, position))
    }

    /// For the event loop only.
    #[inline(never)]
    pub fn emit(&self, event: &str, args: &[H::Value]) -> Result {
        events::dispatch::<H>(&self.get(USER), event, args)
    }

    #[inline(never)]
    pub fn is_heard(&self, event: &str) -> Result<bool> {
        Ok(events::count::<H>(&self.get(USER), &H::Value::string(event))? > 0)
    }

    /// Likewise. As in MQTT.js, an error that nobody listens for is not uncaught: the client goes on.
    #[inline(never)]
    pub fn emit_error(&self, error: &H::Value) -> Result {
        let waiter = self.take(WAITER);
        if waiter.is_truthy() {
            // The script will never get this client, so nobody else could end it.
            self.begin_to_end(true)?;
            self.reply(&waiter, core::slice::from_ref(error), When::InTurn)
        } else if self.is_heard("error")? {
            self.emit("error", core::slice::from_ref(error))
        } else {
            report::warn::<H>(&["mqtt: ", &error.to_text()?.to_utf8()?]);
            Ok(())
        }
    }

    /// Gives an error or nothing, and then any results, to a callback or to a
    /// [pledge](gust_core::promise). If `reply` is neither, an error is emitted in a later turn.
    #[inline(never)]
    pub fn reply(&self, reply: &H::Value, mut args: &[H::Value], when: When) -> Result {
        let error = args.first().filter(|error| error.is_truthy());
        let mut callback = reply.clone();
        if reply.array_length().is_some() {
            callback = reply.get_index(error.is_some().into())?;
            args = args.get(usize::from(error.is_none())..).unwrap_or_default();
        } else if !reply.is_function() {
            return error.map_or(Ok(()), |error| self.note_loss(error));
        }
        let this = self.get(USER);
        match when {
            When::Now => event_loop::invoke::<H>(&callback, &this, args),
            When::InTurn => event_loop::dispatch::<H>(&callback, &this, args),
            When::Later => event_loop::defer::<H>(&callback, &this, args)?,
        }
        Ok(())
    }

    /// Errors in a row with one `code` make one event, whose `count` says how many there were.
    #[inline(never)]
    fn note_loss(&self, error: &H::Value) -> Result {
        let (mut pending, mut count) = (self.get(LOSS), 1);
        if pending.is_truthy() && pending.get("code")?.is(&error.get("code")?) {
            count += args::wrapped(&pending.get("count")?).unwrap_or(0);
        } else {
            let emit = task::<H>(|client, error| {
                if client.get(LOSS).is(error) {
                    client.clear(LOSS);
                }
                Self::at(client).emit_error(error)
            });
            self.later(emit, error)?;
            self.set(LOSS, error);
            pending = error.clone();
        }
        pending.put("count", H::Value::uint(count));
        Ok(())
    }
}

impl<H: Host> Store for Client<H> {
    fn request(&self, position: u32) -> Option<Request> {
        let entry = self.entry(position);
        entry.0.is_truthy().then(|| entry.number(entry::REQUEST)).flatten().map(Request)
    }

    fn size(&self, position: u32) -> u32 {
        contents(&self.entry(position).get(entry::PACKET)).len() as u32
    }

    fn update(&self, position: u32, request: Request) {
        self.entry(position).set_number(entry::REQUEST, request.0);
    }

    fn remove(&self, position: u32) {
        self.record.remove(OUTBOX, 0, Some(&self.entry(position).0));
    }

    fn unreleased(&self, position: u32) -> Option<u16> {
        args::wrapped(&self.element(UNRELEASED, position)).map(|id| id as u16)
    }

    fn hold(&self, id: u16) {
        self.push(UNRELEASED, &H::Value::int(id.into()));
    }

    fn release(&self, id: Option<u16>) {
        match id {
            Some(id) => self.record.remove(UNRELEASED, 0, Some(&H::Value::int(id.into()))),
            None => self.clear(UNRELEASED),
        }
    }
}

/// The time for a session.
#[inline(never)]
pub fn now<H: Host>() -> u32 {
    (H::now() / 1000) as u32
}

/// An error with a `code` that is a name.
#[inline(never)]
pub fn failure<H: Host>(code: &str, parts: &[&str]) -> Result<H::Value> {
    let error = errors::create::<H>(ErrorKind::Error, parts)?;
    error.put("code", H::Value::string(code));
    Ok(error)
}

/// An error with a `code` that is a reason code, and with the `packet` that had it, if one did.
#[inline(never)]
pub fn refusal<H: Host>(heading: &str, code: u8, packet: &H::Value) -> Result<H::Value> {
    let detail = property(&property(packet, "properties")?, "reasonString")?.to_name();
    let separator = if detail.is_empty() { "" } else { ": " };
    let error = failure::<H>("", &[heading, reason::name(code), separator, &detail])?;
    error.put("code", H::Value::int(code.into()));
    error.put_hidden("packet", packet.clone());
    Ok(error)
}
