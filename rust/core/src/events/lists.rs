//! Where an emitter keeps its listeners. No other file knows this layout.
//!
//! The hidden property `_events` is a *table*: an array in which the name of each event is followed
//! by what it *holds*, oldest first, with `undefined` in the room that is left over. An event holds
//! one entry, or a list `[count, is being read, ...]` of entries and of gaps where one was removed.
//!
//! An *entry* is a listener, or for `once` an object whose internal value is one, and which is closed
//! when it fires. While a list is being read it loses only closed entries, so what it held at the
//! start of an emit is a snapshot. Any other change replaces the list, and sets its count to 0.

use gust_engine::{Kind, Property, Result, Value, ValueExt};

use crate::cache::{self, Cached};
use crate::tags::{self, Class};
use crate::{Host, errors, report};

// The places in a list.
const COUNT: u32 = 0;
const IS_BEING_READ: u32 = 1;
const FIRST: u32 = 2;
/// In a list that reaches this place, each listener's tag has its place, so removal takes no search.
const LONG: u32 = 16;

/// Takes a listener, and the `this` to call it with.
pub type Visitor<'a, V> = &'a mut dyn FnMut(&V, &V);

fn table_key<H: Host>() -> Result<H::Value> {
    cache::once::<H>(Cached::EVENTS_KEY, || Ok(H::Value::string("_events")))
}

fn hook_key<H: Host>() -> Result<H::Value> {
    cache::once::<H>(Cached::EVENTS_HOOK_KEY, || Ok(H::Value::string("_listenersChanged")))
}

/// Ends the search for these keys at `prototype`, where missing them would be slow.
pub fn define_defaults<H: Host>(prototype: &H::Value) -> Result {
    prototype.define_by(&hook_key::<H>()?, &H::Value::undefined(), Property::Hidden);
    forget_all::<H>(prototype)
}

/// Removes every listener, and does not tell the emitter.
pub fn forget_all<H: Host>(emitter: &H::Value) -> Result {
    emitter.define_by(&table_key::<H>()?, &H::Value::undefined(), Property::Hidden);
    Ok(())
}

/// The events that have listeners, oldest first.
pub fn names<H: Host>(emitter: &H::Value) -> Result<H::Value> {
    let (table, names) = (emitter.get_by(&table_key::<H>()?)?, H::Value::array());
    for pair in 0..table.array_length().unwrap_or(0) / 2 {
        let name = table.get_index(2 * pair)?;
        if !name.is_undefined() {
            names.push(&name);
        }
    }
    Ok(names)
}

/// Whether any event has a listener.
pub fn has_any<H: Host>(emitter: &H::Value) -> Result<bool> {
    let table = emitter.get_by(&table_key::<H>()?)?;
    Ok(table.array_length().is_some() && !table.get_index(0)?.is_undefined())
}

/// One event of one emitter, as it was when it was found.
pub struct Event<'a, H: Host> {
    emitter: &'a H::Value,
    name: &'a H::Value,
    table: H::Value,
    /// Where the name is in the table, or else where it would go.
    index: u32,
    held: H::Value,
}

impl<'a, H: Host> Event<'a, H> {
    #[inline(never)]
    pub fn find(emitter: &'a H::Value, name: &'a H::Value) -> Result<Self> {
        let table = emitter.get_by(&table_key::<H>()?)?;
        let (mut index, mut held) = (0, H::Value::undefined());
        let end = table.array_length().unwrap_or(0);
        while index < end {
            let known = table.get_index(index)?;
            if known.is_undefined() {
                break;
            } else if known.is(name) {
                held = table.get_index(index + 1)?;
                break;
            }
            index += 2;
        }
        Ok(Self { emitter, name, table, index, held })
    }

    #[inline(never)]
    pub fn count(&self) -> Result<u32> {
        Ok(match self.held.array_length() {
            Some(_) => self.held.get_index(COUNT)?.as_small_int().unwrap_or(0) as u32,
            None => u32::from(!self.held.is_undefined()),
        })
    }

    /// The listeners in order, as they were given.
    pub fn listeners(&self) -> Result<H::Value> {
        let listeners = H::Value::array();
        each_entry(&self.held, &mut |_, entry| {
            listeners.push(&unwrapped(entry)?);
            Ok(())
        })?;
        Ok(listeners)
    }

    /// Adds a listener, and says how many there were.
    pub fn add(mut self, listener: &H::Value, is_once: bool, is_first: bool) -> Result<u32> {
        let entry = if is_once { H::Value::object() } else { listener.clone() };
        if is_once {
            tags::mark(&entry, Class::LISTENER, 0);
            entry.set_internal(listener);
        }
        self.own()?;
        let count = self.count()?;
        match self.held.array_length() {
            Some(place) if !is_first => {
                self.put(place, &entry, count + 1);
                match place {
                    ..LONG => {}
                    LONG => note_places(&self.held)?,
                    _ => note_place(listener, place),
                }
            }
            _ if count == 0 => self.hold(&entry)?,
            _ if is_first => self.rebuild(Some(&entry), None, None)?,
            _ => self.rebuild(None, None, Some(&entry))?,
        }
        if is_first || count == 0 {
            announce_change::<H>(self.emitter)?;
        }
        Ok(count)
    }

    /// Removes the newest entry that is `wanted`, or that stands for it.
    #[inline(never)]
    pub fn remove(mut self, wanted: &H::Value) -> Result {
        let Some(place) = self.place_of(wanted)? else {
            return Ok(());
        };
        let count = self.count()?;
        if count <= 1 {
            return self.clear();
        }
        self.own()?;
        // A gap is left, until half of the list would be gaps.
        let places = self.held.array_length().unwrap_or(FIRST) - FIRST;
        if places / 2 < count - 1 && !self.held.get_index(IS_BEING_READ)?.is_truthy() {
            self.put(place, &H::Value::undefined(), count - 1);
            return Ok(());
        }
        self.rebuild(None, Some(place), None)?;
        announce_change::<H>(self.emitter)
    }

    #[inline(never)]
    pub fn clear(mut self) -> Result {
        if !self.held.is_undefined() {
            self.own()?;
            self.hold(&H::Value::undefined())?;
        }
        announce_change::<H>(self.emitter)
    }

    /// Passes on each listener that is there now, and says whether there was any. One that was added
    /// with `once` is removed first.
    #[inline(never)]
    pub fn each_listener(&self, visit: Visitor<H::Value>) -> Result<bool> {
        let list = &self.held;
        let was_being_read =
            list.array_length().map(|_| list.get_index(IS_BEING_READ)).transpose()?;
        if was_being_read.is_some() {
            list.define_index(IS_BEING_READ, &H::Value::boolean(true));
        }
        // Found only if an entry of `once` fires.
        let mut owner = None;
        each_entry(list, &mut |place, entry| {
            if entry.is_function() {
                visit(entry, self.emitter);
            } else if tags::state(entry, Class::LISTENER).is_some() {
                let owner = match &mut owner {
                    Some(owner) => owner,
                    unknown => unknown.insert(self.owner()?),
                };
                report::if_thrown::<H>(self.use_up(place, entry, owner));
                visit(&entry.internal(), owner);
            }
            Ok(())
        })?;
        if let Some(before) = was_being_read {
            list.define_index(IS_BEING_READ, &before);
            if let Some(owner) = owner {
                let now = Event::<H>::find(&owner, self.name)?;
                if now.held.is(list) {
                    now.rebuild(None, None, None)?;
                    announce_change::<H>(&owner)?;
                }
            }
        }
        Ok(!list.is_undefined())
    }

    /// The object that has the table, which may be a prototype of the emitter.
    #[inline(never)]
    fn owner(&self) -> Result<H::Value> {
        let (key, mut owner) = (table_key::<H>()?, self.emitter.clone());
        while !owner.has_own(&key)? {
            match owner.get_prototype()? {
                prototype if prototype.is_nullish() => break,
                prototype => owner = prototype,
            }
        }
        Ok(owner)
    }

    /// Closes and removes an entry of `once`.
    #[inline(never)]
    fn use_up(&self, place: u32, entry: &H::Value, owner: &H::Value) -> Result<H::Value> {
        tags::close(entry);
        match self.count()? {
            count @ 2.. => self.put(place, &H::Value::undefined(), count - 1),
            // No listener has run yet, so the table is as it was.
            _ if self.held.is(entry) => {
                self.hold(&H::Value::undefined())?;
                announce_change::<H>(owner)?;
            }
            _ => Event::<H>::find(owner, self.name)?.remove(entry)?,
        }
        Ok(H::Value::undefined())
    }

    fn place_of(&self, wanted: &H::Value) -> Result<Option<u32>> {
        let is_for = |entry: &H::Value| {
            Ok(entry.is(wanted) || !entry.is_undefined() && unwrapped(entry)?.is(wanted))
        };
        let Some(end) = self.held.array_length() else {
            return Ok(is_for(&self.held)?.then_some(FIRST));
        };
        // The place that was noted may be one in some other list.
        let noted = tags::last_state(wanted, Class::LISTENER)
            .filter(|place| end > LONG && (FIRST..end).contains(place));
        for place in noted.into_iter().chain((FIRST..end).rev()) {
            if is_for(&self.held.get_index(place)?)? {
                return Ok(Some(place));
            }
        }
        Ok(None)
    }

    /// Gives the emitter a table of its own, so that a change leaves its prototype's alone.
    #[inline(never)]
    fn own(&mut self) -> Result {
        let key = table_key::<H>()?;
        if self.table.array_length().is_some() && self.emitter.has_own(&key)? {
            return Ok(());
        }
        self.table = copy(&self.table, true)?;
        if !self.held.is_undefined() {
            self.held = self.table.get_index(self.index + 1)?;
        }
        self.emitter.define_by(&key, &self.table, Property::Hidden);
        match self.emitter.has_own(&key)? {
            true => Ok(()),
            false => Err(errors::must_be::<H>("the emitter", "extensible")),
        }
    }

    #[inline(never)]
    fn put(&self, place: u32, entry: &H::Value, count: u32) {
        self.held.define_index(place, entry);
        self.held.define_index(COUNT, &H::Value::int(count as i32));
    }

    /// Replaces what the event holds with a list that has no gaps.
    #[inline(never)]
    fn rebuild(
        &self,
        first: Option<&H::Value>,
        without: Option<u32>,
        last: Option<&H::Value>,
    ) -> Result {
        let list = H::Value::array_of(&[H::Value::int(0), H::Value::boolean(false)]);
        first.inspect(|entry| list.push(entry));
        each_entry(&self.held, &mut |place, entry| {
            if without != Some(place) {
                list.push(entry);
            }
            Ok(())
        })?;
        last.inspect(|entry| list.push(entry));
        let end = list.array_length().unwrap_or(FIRST);
        if end <= FIRST + 1 {
            return self.hold(&list.get_index(FIRST)?);
        } else if end > LONG {
            note_places(&list)?;
        }
        list.define_index(COUNT, &H::Value::int((end - FIRST) as i32));
        self.hold(&list)
    }

    /// Replaces what the event holds. With `undefined`, it leaves the table.
    #[inline(never)]
    fn hold(&self, held: &H::Value) -> Result {
        if self.held.array_length().is_some() {
            self.held.define_index(COUNT, &H::Value::int(0));
        }
        if !held.is_undefined() {
            self.table.define_index(self.index, self.name);
            self.table.define_index(self.index + 1, held);
            return Ok(());
        }
        let end = self.table.array_length().unwrap_or(0);
        for index in self.index..end {
            let later = (end - index > 2).then(|| self.table.get_index(index + 2)).transpose()?;
            self.table.define_index(index, later.as_ref().unwrap_or(held));
        }
        Ok(())
    }
}

/// Calls the emitter's `_listenersChanged`, if it has one.
#[inline(never)]
fn announce_change<H: Host>(emitter: &H::Value) -> Result {
    let hook = emitter.get_by(&hook_key::<H>()?)?;
    if hook.is_function() {
        hook.call(emitter, &[])?;
    }
    Ok(())
}

/// Passes on each entry that an event holds now, with its place.
#[inline(never)]
fn each_entry<V: Value>(held: &V, visit: &mut dyn FnMut(u32, &V) -> Result) -> Result {
    let Some(end) = held.array_length() else {
        return if held.is_undefined() { Ok(()) } else { visit(FIRST, held) };
    };
    for place in FIRST..end {
        let entry = held.get_index(place)?;
        if entry.is_truthy() {
            visit(place, &entry)?;
        }
    }
    Ok(())
}

/// The listener that an entry stands for. As in Node.js, a wrapper may name it as its `listener`.
#[inline(never)]
fn unwrapped<V: Value>(entry: &V) -> Result<V> {
    if entry.kind() == Kind::Object {
        return Ok(entry.internal());
    }
    let inner = entry.get("listener")?;
    Ok(if inner.is_truthy() { inner } else { entry.clone() })
}

/// A copy of a list, or of a table and its lists.
fn copy<V: Value>(array: &V, is_table: bool) -> Result<V> {
    let made = V::array();
    for index in 0..array.array_length().unwrap_or(0) {
        let element = array.get_index(index)?;
        let is_list = is_table && element.array_length().is_some();
        made.push(&if is_list { copy(&element, false)? } else { element });
    }
    Ok(made)
}

#[inline(never)]
fn note_places<V: Value>(list: &V) -> Result {
    each_entry(list, &mut |place, entry| {
        note_place(entry, place);
        if !entry.is_function() {
            note_place(&entry.internal(), place);
        }
        Ok(())
    })
}

/// A function whose tag has another use goes without, and is searched for.
#[inline(never)]
fn note_place<V: Value>(listener: &V, place: u32) {
    if tags::state(listener, Class::LISTENER).is_some() || listener.tag() == 0 {
        tags::mark(listener, Class::LISTENER, place);
    }
}
