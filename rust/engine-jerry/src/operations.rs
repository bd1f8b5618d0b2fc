//! [`Operations`] for JerryScript.
//!
//! The calls below are sound for the reason at the top of `value.rs`. Where the C needs an object
//! or a key, it ends the run if it is given anything else.

use core::cell::Cell;

use gust_engine::{ErrorClass, Result, Value, ValueExt};
use gust_library::{Attributes, ByteSink, Capability, Collection, Operations, Owner, members};

use crate::{Jerry, sys};

/// How many elements an array may grow by before the heap is asked again whether it has room.
const GROWTH: u32 = 256;

macro_rules! owners {
    ($($owner:ident = $code:ident,)*) => {
        pub(crate) fn owner_from_code(code: sys::gust_jerry_owner_t) -> Option<Owner> {
            match code {
                $(sys::$code => Some(Owner::$owner),)*
                _ => None,
            }
        }

        fn owner_code(owner: Owner) -> Option<sys::gust_jerry_owner_t> {
            match owner {
                $(Owner::$owner => Some(sys::$code),)*
                _ => None,
            }
        }
    };
}

owners! {
    Global = GUST_JERRY_OWNER_GLOBAL,
    Array = GUST_JERRY_OWNER_ARRAY,
    ArrayPrototype = GUST_JERRY_OWNER_ARRAY_PROTOTYPE,
    Unscopables = GUST_JERRY_OWNER_ARRAY_PROTOTYPE_UNSCOPABLES,
    TypedArrayPrototype = GUST_JERRY_OWNER_TYPEDARRAY_PROTOTYPE,
    Error = GUST_JERRY_OWNER_ERROR,
    IteratorPrototype = GUST_JERRY_OWNER_ITERATOR_PROTOTYPE,
    AsyncIteratorPrototype = GUST_JERRY_OWNER_ASYNC_ITERATOR_PROTOTYPE,
    Map = GUST_JERRY_OWNER_MAP,
    MapPrototype = GUST_JERRY_OWNER_MAP_PROTOTYPE,
    Math = GUST_JERRY_OWNER_MATH,
    Object = GUST_JERRY_OWNER_OBJECT,
    Promise = GUST_JERRY_OWNER_PROMISE,
    Reflect = GUST_JERRY_OWNER_REFLECT,
    RegExp = GUST_JERRY_OWNER_REGEXP,
    Set = GUST_JERRY_OWNER_SET,
    SetPrototype = GUST_JERRY_OWNER_SET_PROTOTYPE,
    StringPrototype = GUST_JERRY_OWNER_STRING_PROTOTYPE,
    Symbol = GUST_JERRY_OWNER_SYMBOL,
    Uint8Array = GUST_JERRY_OWNER_UINT8ARRAY,
    Uint8ArrayPrototype = GUST_JERRY_OWNER_UINT8ARRAY_PROTOTYPE,
    WeakMapPrototype = GUST_JERRY_OWNER_WEAKMAP_PROTOTYPE,
}

pub(crate) fn attributes_code(attributes: Attributes) -> sys::gust_jerry_attributes_t {
    match attributes {
        Attributes::Plain => sys::GUST_JERRY_PLAIN,
        Attributes::Hidden => sys::GUST_JERRY_HIDDEN,
        Attributes::Configurable => sys::GUST_JERRY_CONFIGURABLE,
        Attributes::Fixed => sys::GUST_JERRY_FIXED,
    }
}

#[inline(never)]
fn succeeded(raw: sys::jerry_value_t) -> Result {
    Jerry::checked(raw).map(drop)
}

#[inline(never)]
fn answered(raw: sys::jerry_value_t) -> Result<bool> {
    succeeded(raw).map(|()| raw == sys::GUST_JERRY_TRUE)
}

#[inline(never)]
fn stepped(raw: sys::jerry_value_t) -> Result<Option<Jerry>> {
    if raw == sys::GUST_JERRY_DONE { Ok(None) } else { Jerry::checked(raw).map(Some) }
}

#[inline(never)]
fn reserve(length: u32) -> Result {
    // SAFETY: see the top of the file.
    if unsafe { sys::gust_jerry_has_room(length) } {
        Ok(())
    } else {
        Err(Jerry::script_heap_exhausted())
    }
}

impl Operations for Jerry {
    #[inline(never)]
    fn intrinsic(owner: Owner) -> Self {
        // SAFETY: see the top of the file.
        let intrinsic = |code| Self::adopt(unsafe { sys::gust_jerry_intrinsic(code) });
        owner_code(owner).map_or_else(Self::undefined, intrinsic)
    }

    fn routine(index: usize) -> Self {
        // SAFETY: see the top of the file.
        Self::adopt(unsafe { sys::gust_jerry_routine((index % members::CAPACITY) as u32) })
    }

    fn function_name(&self, prefix: &str) -> Self {
        let size = prefix.len() as u32;
        // SAFETY: see the top of the file; the prefix is copied.
        Self::adopt(unsafe { sys::gust_jerry_function_name(self.raw(), prefix.as_ptr(), size) })
    }

    fn new_target() -> Self {
        // SAFETY: see the top of the file.
        Self::adopt(unsafe { sys::gust_jerry_new_target() })
    }

    fn string_from_cesu8(produce: &dyn Fn(ByteSink)) -> Result<Self> {
        let mut size = 0;
        produce(&mut |_| size += 1);
        let staging = Self::byte_array(size);
        let bytes =
            staging.as_ref().and_then(Self::bytes).ok_or_else(Self::script_heap_exhausted)?;
        let mut cells = bytes.iter();
        produce(&mut |byte| cells.next().into_iter().for_each(|cell| Cell::set(cell, byte)));
        let start = bytes.as_ptr().cast();
        // SAFETY: see the top of the file; the bytes are whole strings of the engine's and ASCII,
        // and are copied.
        Ok(Self::adopt(unsafe { sys::jerry_string(start, size as u32, sys::JERRY_ENCODING_CESU8) }))
    }

    #[inline(never)]
    fn symbol(description: &str) -> Self {
        // SAFETY: see the top of the file.
        Self::adopt(unsafe { sys::gust_jerry_symbol(Self::string(description).raw()) })
    }

    fn stack_outside(callee: &Self) -> Self {
        // SAFETY: see the top of the file.
        Self::adopt(unsafe { sys::gust_jerry_stack(callee.raw()) })
    }

    fn is_error(&self) -> bool {
        // SAFETY: see the top of the file.
        unsafe { sys::jerry_value_is_error(self.raw()) }
    }

    #[inline(never)]
    fn to_object(&self) -> Result<Self> {
        // SAFETY: see the top of the file.
        Self::checked(unsafe { sys::jerry_value_to_object(self.raw()) })
    }

    #[inline(never)]
    fn to_number(&self) -> Result<f64> {
        let mut number = 0.0;
        // SAFETY: see the top of the file.
        succeeded(unsafe { sys::gust_jerry_to_number(self.raw(), &mut number) }).map(|()| number)
    }

    fn to_key(&self) -> Result<Self> {
        // SAFETY: see the top of the file.
        Self::checked(unsafe { sys::gust_jerry_to_key(self.raw()) })
    }

    fn is_less(&self, other: &Self) -> bool {
        // SAFETY: see the top of the file.
        unsafe { sys::gust_jerry_is_less(self.raw(), other.raw()) }
    }

    #[inline(never)]
    fn lookup(&self, key: &Self) -> Result<Self> {
        // SAFETY: see the top of the file.
        Self::checked(unsafe { sys::gust_jerry_lookup(self.raw(), key.raw()) })
    }

    fn has(&self, key: &Self) -> Result<bool> {
        // SAFETY: see the top of the file.
        answered(unsafe { sys::jerry_object_has(self.raw(), key.raw()) })
    }

    fn own_keys(&self) -> Result<Self> {
        // SAFETY: see the top of the file.
        Self::checked(unsafe { sys::gust_jerry_own_keys(self.raw()) })
    }

    fn is_enumerable(&self, key: &Self) -> Result<bool> {
        // SAFETY: see the top of the file.
        answered(unsafe { sys::gust_jerry_is_enumerable(self.raw(), key.raw()) })
    }

    fn assign(&self, key: &Self, value: &Self) -> Result {
        // SAFETY: see the top of the file.
        succeeded(unsafe { sys::jerry_object_set(self.raw(), key.raw(), value.raw()) })
    }

    #[inline(never)]
    fn create(&self, key: &Self, value: &Self, attributes: Attributes) -> Result {
        let attributes = attributes_code(attributes);
        // SAFETY: see the top of the file.
        succeeded(unsafe { sys::gust_jerry_create(self.raw(), key.raw(), value.raw(), attributes) })
    }

    fn create_getter(&self, key: &Self, getter: &Self) {
        let flags = sys::JERRY_PROP_IS_CONFIGURABLE_DEFINED
            | sys::JERRY_PROP_IS_CONFIGURABLE
            | sys::JERRY_PROP_IS_GET_DEFINED;
        let (flags, getter) = (flags as u16, getter.raw());
        self.define_as(
            key,
            &sys::jerry_property_descriptor_t { flags, value: 0, getter, setter: 0 },
        );
    }

    fn is_prototype_of(&self, object: &Self) -> Result<bool> {
        // SAFETY: see the top of the file.
        answered(unsafe { sys::gust_jerry_is_prototype_of(self.raw(), object.raw()) })
    }

    #[inline(never)]
    fn construct(&self, args: &[Self]) -> Result<Option<Self>> {
        // SAFETY: see the top of the file; `Self` is transparent, so `args` is an array of values.
        stepped(unsafe {
            if sys::jerry_value_is_constructor(self.raw()) {
                sys::jerry_construct(self.raw(), args.as_ptr().cast(), args.len() as u32)
            } else {
                sys::GUST_JERRY_DONE
            }
        })
    }

    fn slot(&self, index: u8) -> Self {
        // SAFETY: see the top of the file.
        Self::adopt(unsafe { sys::gust_jerry_slot(self.raw(), index.into()) })
    }

    fn set_slot(&self, index: u8, value: &Self) {
        // SAFETY: see the top of the file.
        unsafe { sys::gust_jerry_set_slot(self.raw(), index.into(), value.raw()) }
    }

    #[inline(never)]
    fn list(length: u64) -> Result<Self> {
        let length = u32::try_from(length).map_err(|_| {
            Self::error(ErrorClass::Range, &Self::string("the array would be too long")).throw()
        })?;
        reserve(length)?;
        // SAFETY: see the top of the file; the length is less than the heap's size.
        Ok(Self::adopt(unsafe { sys::gust_jerry_list(length) }))
    }

    #[inline(never)]
    fn append(&self, value: &Self) -> Result {
        let length = self.array_length().unwrap_or(0);
        if length % GROWTH == GROWTH - 1 {
            reserve(length + GROWTH)?;
        }
        self.store(length, value)
    }

    #[inline(never)]
    fn length(&self) -> Result<u64> {
        let mut length = 0;
        // SAFETY: see the top of the file.
        succeeded(unsafe { sys::gust_jerry_length(self.raw(), &mut length) }).map(|()| length)
    }

    fn typed_length(&self) -> Result<u32> {
        let mut length = 0;
        // SAFETY: see the top of the file.
        succeeded(unsafe { sys::gust_jerry_typed_length(self.raw(), &mut length) }).map(|()| length)
    }

    fn typed_like(&self, length: u32) -> Result<Self> {
        self.typed_length()?;
        // SAFETY: see the top of the file; this is a typed array.
        Self::checked(unsafe { sys::gust_jerry_typed_like(self.raw(), length) })
    }

    #[inline(never)]
    fn element(&self, index: u64) -> Result<Self> {
        // SAFETY: see the top of the file.
        Self::checked(unsafe { sys::gust_jerry_element(self.raw(), index) })
    }

    #[inline(never)]
    fn store(&self, index: u32, value: &Self) -> Result {
        // SAFETY: see the top of the file.
        succeeded(unsafe { sys::gust_jerry_store(self.raw(), index, value.raw()) })
    }

    #[inline(never)]
    fn step(&self, next: &Self) -> Result<Option<Self>> {
        // SAFETY: see the top of the file.
        stepped(unsafe { sys::gust_jerry_step(self.raw(), next.raw(), true) })
    }

    fn skip(&self, next: &Self) -> Result<bool> {
        // SAFETY: see the top of the file.
        Ok(stepped(unsafe { sys::gust_jerry_step(self.raw(), next.raw(), false) })?.is_some())
    }

    fn step_in_set(&self) -> Result<Option<Self>> {
        // SAFETY: see the top of the file.
        stepped(unsafe { sys::gust_jerry_step_in_set(self.raw()) })
    }

    fn iterator_result(&self, is_done: bool) -> Self {
        // SAFETY: see the top of the file.
        Self::adopt(unsafe { sys::gust_jerry_iterator_result(self.raw(), is_done) })
    }

    fn async_from_sync(&self, next: &Self) -> Self {
        // SAFETY: see the top of the file.
        Self::adopt(unsafe { sys::gust_jerry_async_from_sync(self.raw(), next.raw()) })
    }

    #[inline(never)]
    fn collection(&self, request: Collection, key: &Self, value: &Self) -> Result<Self> {
        let request = match request {
            Collection::MapGet => sys::GUST_JERRY_MAP_GET,
            Collection::MapHas => sys::GUST_JERRY_MAP_HAS,
            Collection::MapSet => sys::GUST_JERRY_MAP_SET,
            Collection::WeakGet => sys::GUST_JERRY_WEAK_GET,
            Collection::WeakHas => sys::GUST_JERRY_WEAK_HAS,
            Collection::WeakSet => sys::GUST_JERRY_WEAK_SET,
            Collection::SetAdd => sys::GUST_JERRY_SET_ADD,
            Collection::SetDelete => sys::GUST_JERRY_SET_DELETE,
            Collection::SetHas => sys::GUST_JERRY_SET_HAS,
            Collection::SetSize => sys::GUST_JERRY_SET_SIZE,
            Collection::SetValues => sys::GUST_JERRY_SET_VALUES,
        };
        // SAFETY: see the top of the file.
        Self::checked(unsafe {
            sys::gust_jerry_collection(request, self.raw(), key.raw(), value.raw())
        })
    }

    #[inline(never)]
    fn capability(&self) -> Result<Capability<Self>> {
        let mut settlers = [sys::GUST_JERRY_UNDEFINED; 2];
        // SAFETY: see the top of the file.
        let promise = unsafe { sys::gust_jerry_capability(self.raw(), settlers.as_mut_ptr()) };
        let promise = Self::checked(promise)?;
        let [resolve, reject] = settlers;
        Ok(Capability { promise, resolve: Self::adopt(resolve), reject: Self::adopt(reject) })
    }

    fn when_settled(&self, on_fulfilled: &Self, on_rejected: &Self) -> Result {
        // SAFETY: see the top of the file.
        succeeded(unsafe {
            sys::gust_jerry_when_settled(self.raw(), on_fulfilled.raw(), on_rejected.raw())
        })
    }
}
