//! The state of a network object, on the script heap, where it is collected with the object.
//!
//! A script's object has its record in a hidden property. So an object that inherits from it, or a
//! proxy of it, works as well, while the fields stay out of reach.

use gust_core::classes::{elements, is_object};
use gust_core::{Call, cache, errors, event_loop, tags, timers};
use gust_engine::{Property, Result, Value, ValueExt};

use crate::Host;
use crate::ids::sockets::cached;
use crate::ids::sockets::class::RECORD;

/// A place in a record.
pub type Field = u32;

/// In any record, the script's object, if there is one.
pub const USER: Field = 0;

/// What a record is for.
#[derive(Clone, Copy)]
pub enum Kind {
    /// A port that a server listens on.
    Listener,
    /// The function that wraps a browser's kind of listener, and is its own record.
    Wrapper,
    /// `dgram.Socket`.
    Udp,
    /// `net.Socket`.
    Tcp,
    /// `net.Server` or `ws.Server`.
    Server,
    /// `WebSocket`.
    WebSocket,
}

impl Kind {
    /// The hidden property. Its name is kept, or each object would have a copy.
    #[inline(never)]
    fn key<H: Host>(self) -> Result<H::Value> {
        match self {
            Self::Udp => cache::once::<H>(cached::PORT_KEY, || H::Value::try_string("_port")),
            Self::Tcp => cache::once::<H>(cached::SOCKET_KEY, || H::Value::try_string("_socket")),
            Self::Server => {
                cache::once::<H>(cached::SERVER_KEY, || H::Value::try_string("_server"))
            }
            _ => cache::once::<H>(cached::LINK_KEY, || H::Value::try_string("_link")),
        }
    }
}

/// Numbered fields, which are `undefined` at first. A field may hold a list.
///
/// They take memory in eights, up to the last that has been set, so put those in common use first.
pub struct Record<H: Host>(pub H::Value);

impl<H: Host> Record<H> {
    /// A record that no script can get hold of, which can be just an array.
    pub fn private() -> Self {
        Self(H::Value::array())
    }

    /// A record that knows its kind, and whether it is closed.
    #[inline(never)]
    pub fn new(kind: Kind) -> Self {
        Self::within(H::Value::object(), kind)
    }

    /// Likewise in an object that has no tag yet.
    #[inline(never)]
    pub fn within(object: H::Value, kind: Kind) -> Self {
        tags::mark(&object, RECORD, kind as u32);
        object.set_internal(&H::Value::array());
        Self(object)
    }

    /// The record that a value is, if it is one of this kind.
    pub fn recognize(value: H::Value, kind: Kind) -> Option<Self> {
        (tags::last_state(&value, RECORD) == Some(kind as u32)).then_some(Self(value))
    }

    /// Makes this the record of a script's object.
    #[inline(never)]
    pub fn attach(&self, kind: Kind, user: &H::Value) -> Result {
        self.set(USER, user);
        kind.key::<H>().map(|key| user.define_by(&key, &self.0, Property::Hidden))
    }

    /// The record of a script's object, if it has one of this kind.
    #[inline(never)]
    pub fn find(user: &H::Value, kind: Kind) -> Result<Option<Self>> {
        if !is_object(user) {
            return Ok(None);
        }
        Ok(Self::recognize(user.get_by(&kind.key::<H>()?)?, kind))
    }

    /// The record of a method's `this`.
    #[inline(never)]
    pub fn of(call: &Call<H>, kind: Kind) -> Result<Self> {
        Self::find(call.this, kind)?.ok_or_else(|| {
            errors::must_be::<H>("this", "the socket or server that the method is for")
        })
    }

    #[inline(never)]
    fn fields(&self) -> H::Value {
        if self.0.array_length().is_some() { self.0.clone() } else { self.0.internal() }
    }

    /// The value of a field.
    #[inline(never)]
    pub fn get(&self, field: Field) -> H::Value {
        element(&self.fields(), field)
    }

    /// Sets a field.
    #[inline(never)]
    pub fn set(&self, field: Field, value: &H::Value) {
        let fields = self.fields();
        let length = fields.array_length().unwrap_or(0);
        if field < length || !value.is_undefined() {
            // A hole would show what `Array.prototype` has there.
            (length..field).for_each(|gap| fields.define_index(gap, &H::Value::undefined()));
            fields.define_index(field, value);
        }
    }

    /// The value of a field, which is left `undefined`.
    #[inline(never)]
    pub fn take(&self, field: Field) -> H::Value {
        let value = self.get(field);
        self.clear(field);
        value
    }

    /// Makes a field `undefined`.
    #[inline(never)]
    pub fn clear(&self, field: Field) {
        self.set(field, &H::Value::undefined());
    }

    /// The record in a field.
    pub fn child(&self, field: Field) -> Self {
        Self(self.get(field))
    }

    /// Whether a field is truthy.
    #[inline(never)]
    pub fn has(&self, field: Field) -> bool {
        self.get(field).is_truthy()
    }

    /// Sets a field to `true` or `false`.
    #[inline(never)]
    pub fn set_flag(&self, field: Field, is_on: bool) {
        self.set(field, &H::Value::boolean(is_on));
    }

    /// The whole number in a field, if there is one.
    #[inline(never)]
    pub fn number(&self, field: Field) -> Option<u32> {
        gust_core::args::wrapped(&self.get(field))
    }

    /// Sets a field to a whole number.
    #[inline(never)]
    pub fn set_number(&self, field: Field, number: u32) {
        self.set(field, &H::Value::uint(number));
    }

    /// The length of a list.
    #[inline(never)]
    pub fn length(&self, list: Field) -> u32 {
        self.get(list).array_length().unwrap_or(0)
    }

    /// An element of a list, or `undefined`.
    #[inline(never)]
    pub fn element(&self, list: Field, index: u32) -> H::Value {
        element(&self.get(list), index)
    }

    /// Appends to a list.
    #[inline(never)]
    pub fn push(&self, list: Field, value: &H::Value) {
        if !self.has(list) {
            self.set(list, &H::Value::array());
        }
        self.get(list).push(value);
    }

    /// Takes the first `count` elements out of a list, and any that is `value`.
    #[inline(never)]
    pub fn remove(&self, list: Field, count: u32, value: Option<&H::Value>) {
        if count == 0 && value.is_none() {
            return;
        }
        let (old, kept) = (self.take(list), H::Value::array());
        for (index, element) in (0..).zip(elements(&old)) {
            if index >= count && value.is_none_or(|value| !element.is(value)) {
                kept.push(&element);
            }
        }
        // An empty list takes no memory, and is falsy.
        if kept.array_length() > Some(0) {
            self.set(list, &kept);
        }
    }

    /// Has a [`task`] run in a later turn, with this record and `argument`.
    #[inline(never)]
    pub fn later(&self, task: H::Value, argument: &H::Value) -> Result {
        event_loop::defer::<H>(&task, &H::Value::undefined(), &[self.0.clone(), argument.clone()])
    }

    /// Has a [`task`] run after a delay, in the place of the timer that the field had.
    #[inline(never)]
    pub fn start_timer(&self, field: Field, milliseconds: u32, task: H::Value) -> Result {
        self.stop_timer(field);
        let (delay, args) = (H::Value::uint(milliseconds), core::slice::from_ref(&self.0));
        timers::set_timeout::<H>(&task, &delay, args).map(|timer| self.set(field, &timer))
    }

    /// Clears the timer in a field, if there is one.
    #[inline(never)]
    pub fn stop_timer(&self, field: Field) {
        timers::clear::<H>(&self.take(field));
    }
}

/// A function for the event loop to call, with a record and one more value.
#[inline(always)]
pub fn task<H: Host>(code: impl Fn(&Record<H>, &H::Value) -> Result + Copy + 'static) -> H::Value {
    type Code<'a, H, V> = &'a dyn Fn(&Record<H>, &V) -> Result;
    #[inline(never)]
    fn run<H: Host>(call: &Call<H>, code: Code<H, H::Value>) -> Result<H::Value> {
        code(&Record(call.arg(0).clone()), call.arg(1)).map(|()| H::Value::undefined())
    }
    H::Value::function(move |call| run::<H>(call, &code))
}

/// A function for script code to call, which is the record that its code is given, with these fields.
#[inline(always)]
pub fn closure<H: Host>(
    fields: &[&H::Value],
    code: impl Fn(&Record<H>, &Call<H>) -> Result + Copy + 'static,
) -> H::Value {
    type Code<'a, H> = &'a dyn Fn(&Record<H>, &Call<H>) -> Result;
    #[inline(never)]
    fn run<H: Host>(call: &Call<H>, code: Code<H>) -> Result<H::Value> {
        code(&Record(call.callee.clone()), call).map(|()| H::Value::undefined())
    }
    #[inline(never)]
    fn fill<H: Host>(function: H::Value, fields: &[&H::Value]) -> H::Value {
        let record = Record::<H>::within(function, Kind::Wrapper);
        (0..).zip(fields).for_each(|(field, value)| record.set(field, value));
        record.0
    }
    fill::<H>(H::Value::function(move |call| run::<H>(call, &code)), fields)
}

#[inline(never)]
fn element<V: Value>(array: &V, index: u32) -> V {
    if index >= array.array_length().unwrap_or(0) {
        return V::undefined();
    }
    array.get_index(index).unwrap_or_else(V::take_exception)
}
