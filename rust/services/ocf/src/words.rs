//! The strings and the objects that the module keeps, and short ways to use them.
//!
//! A string is made when first needed, and then shared by every object that has it as a key.

use alloc::vec::Vec;

use gust_engine::{Grow, Property, Result, Value, ValueExt};
use gust_hal::board::Names;

use super::state;
use crate::Host;

macro_rules! words {
    ($($name:ident $text:literal,)+) => {
        /// A key, or the name of a method or an event.
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub enum Word {
            $($name,)+
            /// The symbol under which an object of the API has its record. It stays last.
            State,
        }
        const TEXTS: Names = Names(concat!($($text, " "),+));
    };
}

words! {
    // The handlers, in the order of their places.
    Retrieve "retrieve", Update "update", Delete "delete", Create "create", Translate "translate",
    // Resources.
    DeviceId "deviceId", ResourcePath "resourcePath", ResourceTypes "resourceTypes",
    Interfaces "interfaces", MediaTypes "mediaTypes", Discoverable "discoverable",
    Observable "observable", Secure "secure", Slow "slow", Properties "properties", Links "links",
    FloatProperties "floatProperties", Endpoints "endpoints", Origin "origin", Priority "priority",
    Active "active", ResourceType "resourceType",
    // Requests.
    Type "type", Target "target", Source "source", Options "options", Data "data",
    Observe "observe",
    // On the wire.
    Href "href", Rt "rt", If "if", Rep "rep", P "p", Bm "bm", Di "di", N "n", Dmv "dmv", Con "con",
    Icv "icv",
    // Records, and the session.
    Resource "resource", Floats "floats", Types "types", Timer "timer", IsHandle "isHandle",
    HasBoth "hasBoth", Servers "servers",
    Clients "clients", Later "later", Receive "receive", Get "get", Promise "promise",
    OnRemoved "onRemoved",
    // Records of the client.
    Device "device", Path "path", Query "query", Route "route", Observation "observation",
    IsProbed "isProbed", IsOcf "isOcf", Latest "latest", Configuration "configuration", Info "info",
    Ticket "ticket", Status "status", Body "body", IsObserving "isObserving",
    // Discovery.
    ResourceFound "resourcefound", DeviceFound "devicefound", PlatformFound "platformfound",
    DeviceLost "devicelost", Watch "watch", Event "event", Client "client", Listener "listener",
    Filter "filter", DeviceTypes "deviceTypes", Timeout "timeout", WantsFirst "wantsFirst",
    Platforms "platforms", Resolve "resolve", Reject "reject", Emit "emit", Listeners "listeners",
    // The language's.
    Name "name", Message "message", Slice "slice", Concat "concat", Then "then",
}

/// An object that is kept. It is `undefined` until it is set.
#[derive(Clone, Copy)]
pub enum Held {
    Module,
    /// The stored identity.
    Stored,
    /// The fields of this device and of its platform, by their keys on the wire.
    Device,
    Platform,
    /// The types of the device that come from its resources.
    BorrowedTypes,
    /// The object of `ocf.js` that lasts until `stop()`, as do those after it. It owns the sockets.
    Session,
    ResourcePrototype,
    RequestPrototype,
    Specimens,
    RemotePrototype,
    SearchUri,
    PresenceTimer,
    /// The callback that the timers of all `find…` calls share.
    FinishCall,
    /// A promise that is fulfilled.
    Done,
    /// The record of the resource that was registered last.
    Newest,
}

const HELD_COUNT: usize = Held::Newest as usize + 1;

pub fn prepare<H: Host>(state_key: H::Value) -> Result {
    let state = state::<H>();
    for (table, count) in [(&state.words, Word::State as usize + 1), (&state.held, HELD_COUNT)] {
        let mut values = Vec::new();
        H::Value::if_room(values.grow_exactly(count))?;
        values.resize_with(count, H::Value::undefined);
        table.replace(values);
    }
    if let Some(last) = state.words.borrow_mut().last_mut() {
        *last = state_key;
    }
    Ok(())
}

pub fn forget_session<H: Host>() {
    let mut held = state::<H>().held.borrow_mut();
    held.iter_mut().skip(Held::Session as usize).for_each(|it| *it = H::Value::undefined());
}

/// Gives an object that no script has yet a property for each key that has a value.
#[inline(never)]
pub fn fill<H: Host>(object: &H::Value, keys: &[Word], values: &[&H::Value]) {
    for (&key, value) in keys.iter().zip(values) {
        key.lend::<H, _>(|key| object.define_by(key, value, Property::Plain));
    }
}

impl Held {
    #[inline(never)]
    pub fn get<H: Host>(self) -> H::Value {
        state::<H>().held.borrow().get(self as usize).map_or_else(H::Value::undefined, Clone::clone)
    }

    pub fn is<H: Host>(self, value: &H::Value) -> bool {
        state::<H>().held.borrow().get(self as usize).is_some_and(|held| held.is(value))
    }

    #[inline(never)]
    pub fn set<H: Host>(self, value: &H::Value) {
        if let Some(held) = state::<H>().held.borrow_mut().get_mut(self as usize) {
            *held = value.clone();
        }
    }
}

impl Word {
    pub const HANDLERS: [Self; 5] =
        [Self::Retrieve, Self::Update, Self::Delete, Self::Create, Self::Translate];

    #[inline(never)]
    pub fn value<H: Host>(self) -> H::Value {
        self.lend::<H, _>(Clone::clone)
    }

    /// Runs `action` with the string, without the cost of a reference of its own.
    #[inline(always)]
    fn lend<H: Host, R>(self, action: impl FnOnce(&H::Value) -> R) -> R {
        let words = state::<H>().words.borrow();
        match words.get(self as usize).filter(|made| !made.is_undefined()) {
            Some(made) => action(made),
            None => {
                drop(words);
                action(&self.make::<H>())
            }
        }
    }

    #[cold]
    fn make<H: Host>(self) -> H::Value {
        let text = TEXTS.each().nth(self as usize).unwrap_or_default();
        let key = H::Value::key(str::from_utf8(text).unwrap_or_default());
        // Under a getter another word is on loan, and this one is kept on a later use.
        if let Ok(mut words) = state::<H>().words.try_borrow_mut()
            && let Some(kept) = words.get_mut(self as usize)
        {
            *kept = key.clone();
        }
        key
    }

    /// This property of a script's value, or `undefined` if that is no object.
    #[inline(never)]
    pub fn of<H: Host>(self, object: &H::Value) -> Result<H::Value> {
        if object.is_object() {
            self.lend::<H, _>(|key| object.get_by(key))
        } else {
            Ok(H::Value::undefined())
        }
    }

    /// Likewise of one of the module's records, which have no getters.
    #[inline(never)]
    pub fn read<H: Host>(self, record: &H::Value) -> H::Value {
        self.of::<H>(record).unwrap_or_else(H::Value::take_exception)
    }

    #[inline(never)]
    pub fn is_set<H: Host>(self, object: &H::Value) -> Result<bool> {
        Ok(self.of::<H>(object)?.is_truthy())
    }

    /// Defines this property on a record, or on an object that no script has yet.
    #[inline(never)]
    pub fn put<H: Host>(self, object: &H::Value, value: &H::Value) {
        object.define_by(&self.value::<H>(), value, Property::Plain);
    }

    #[inline(never)]
    pub fn put_flag<H: Host>(self, object: &H::Value, flag: bool) {
        self.put::<H>(object, &H::Value::boolean(flag));
    }

    /// An object with only this property.
    #[inline(never)]
    pub fn holding<H: Host>(self, value: &H::Value) -> H::Value {
        let object = H::Value::object();
        self.put::<H>(&object, value);
        object
    }

    /// Assigns to this property of a script's object, which may have a setter or be frozen.
    #[inline(never)]
    pub fn assign<H: Host>(self, object: &H::Value, value: &H::Value) -> Result {
        super::script::assign(object, &self.holding::<H>(value)).map(drop)
    }

    /// Calls this method.
    #[inline(never)]
    pub fn call<H: Host>(self, object: &H::Value, args: &[H::Value]) -> Result<H::Value> {
        self.of::<H>(object)?.call(object, args)
    }
}
