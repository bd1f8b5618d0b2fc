//! The standard's abstract operations: those that the engine provides, and those made of them.

use gust_engine::{Call, ErrorClass, Result, Thrown, Value, ValueExt};

/// Takes the bytes of a string, one at a time.
pub type ByteSink<'a> = &'a mut dyn FnMut(u8);

/// An object that the library adds members to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Owner {
    Global,
    Array,
    ArrayPrototype,
    Unscopables,
    TypedArrayPrototype,
    Error,
    IteratorPrototype,
    AsyncIteratorPrototype,
    Map,
    MapPrototype,
    Math,
    Object,
    Promise,
    Reflect,
    RegExp,
    Set,
    SetPrototype,
    StringPrototype,
    Symbol,
    Uint8Array,
    Uint8ArrayPrototype,
    WeakMapPrototype,
    // The engine does not have the rest. The library makes them.
    Iterator,
    Stack,
    StackPrototype,
    AsyncStack,
    AsyncStackPrototype,
    Suppressed,
    SuppressedPrototype,
    HelperPrototype,
    WrapperPrototype,
}

/// How a property behaves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Attributes {
    /// As assignment makes it.
    Plain,
    /// Writable and configurable, as a method is.
    Hidden,
    /// Only configurable, as a function's name is.
    Configurable,
    /// Not even that.
    Fixed,
}

/// What can be asked of a `Map`, a `WeakMap` or a `Set`, whatever a script has done to their prototypes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Collection {
    MapGet,
    MapHas,
    MapSet,
    WeakGet,
    WeakHas,
    WeakSet,
    SetAdd,
    SetDelete,
    SetHas,
    SetSize,
    /// Gives an iterator for [`Operations::step_in_set`].
    SetValues,
}

/// A new promise, and the functions that settle it.
#[allow(missing_docs)]
pub struct Capability<V> {
    pub promise: V,
    pub resolve: V,
    pub reject: V,
}

/// What the library needs of an engine besides [`Value`]. A name in camel case is the standard's.
pub trait Operations: Value {
    /// The engine's original of this object. `undefined` for those that the library makes.
    fn intrinsic(owner: Owner) -> Self;
    /// A function that is no constructor, and that runs the member with this index.
    fn routine(index: usize) -> Self;
    /// The name of a function that is stored under this key.
    fn function_name(&self, prefix: &str) -> Self;
    /// `new.target` of the running function.
    fn new_target() -> Self;
    /// A string of the bytes that `produce` gives, which may be run twice. Unlike UTF-8, CESU-8 can
    /// hold half of a surrogate pair.
    fn string_from_cesu8(produce: &dyn Fn(ByteSink)) -> Result<Self>;
    /// A new symbol.
    fn symbol(description: &str) -> Self;
    /// The script's call stack as errors have it, without the calls from the latest of `callee` on.
    fn stack_outside(callee: &Self) -> Self;
    /// Whether this has an error's internal slot.
    fn is_error(&self) -> bool;

    /// ToObject.
    fn to_object(&self) -> Result<Self>;
    /// ToNumber.
    fn to_number(&self) -> Result<f64>;
    /// ToPropertyKey.
    fn to_key(&self) -> Result<Self>;
    /// `self < other`, for two strings, two numbers or two BigInts.
    fn is_less(&self, other: &Self) -> bool;

    /// GetV.
    fn lookup(&self, key: &Self) -> Result<Self>;
    /// HasProperty, of an object.
    fn has(&self, key: &Self) -> Result<bool>;
    /// An array of all an object's own keys.
    fn own_keys(&self) -> Result<Self>;
    /// Whether an object has this property itself, and it is enumerable.
    fn is_enumerable(&self, key: &Self) -> Result<bool>;
    /// Set, of an object. Throws if it refuses.
    fn assign(&self, key: &Self, value: &Self) -> Result;
    /// DefinePropertyOrThrow, of an object.
    fn create(&self, key: &Self, value: &Self, attributes: Attributes) -> Result;
    /// Gives an object that the library made a hidden accessor with no setter.
    fn create_getter(&self, key: &Self, getter: &Self);
    /// Whether this object is on the prototype chain of another.
    fn is_prototype_of(&self, object: &Self) -> Result<bool>;
    /// Construct, or `None` if this is no constructor.
    fn construct(&self, args: &[Self]) -> Result<Option<Self>>;

    /// An internal slot, which scripts cannot see. `undefined` if it was never set.
    fn slot(&self, index: u8) -> Self;
    /// Sets an internal slot of an intrinsic, or of an object that the library made.
    fn set_slot(&self, index: u8, value: &Self);

    /// An array with room for so many elements. Throws if the heap has none.
    fn list(length: u64) -> Result<Self>;
    /// Appends to such an array. Throws if it is about to outgrow the heap.
    fn append(&self, value: &Self) -> Result;
    /// LengthOfArrayLike, of an object.
    fn length(&self) -> Result<u64>;
    /// The length of a typed array. Throws for any other value.
    fn typed_length(&self) -> Result<u32>;
    /// A new typed array of this one's type.
    fn typed_like(&self, length: u32) -> Result<Self>;
    /// Get, of an object. The script may be stopped here.
    fn element(&self, index: u64) -> Result<Self>;
    /// Sets an element of a typed array. For any other object, CreateDataPropertyOrThrow.
    fn store(&self, index: u32, value: &Self) -> Result;

    /// IteratorStepValue. The script may be stopped here.
    fn step(&self, next: &Self) -> Result<Option<Self>>;
    /// IteratorStep: as [`Self::step`], but it only says whether there was a value.
    fn skip(&self, next: &Self) -> Result<bool>;
    /// IteratorStepValue, for an iterator from [`Collection::SetValues`].
    fn step_in_set(&self) -> Result<Option<Self>>;
    /// CreateIteratorResultObject.
    fn iterator_result(&self, is_done: bool) -> Self;
    /// CreateAsyncFromSyncIterator.
    fn async_from_sync(&self, next: &Self) -> Self;
    /// Throws unless this is the kind of collection that `request` is for.
    fn collection(&self, request: Collection, key: &Self, value: &Self) -> Result<Self>;

    /// NewPromiseCapability, with this as the constructor.
    fn capability(&self) -> Result<Capability<Self>>;
    /// Await: has one of the two functions called once this value has settled.
    fn when_settled(&self, on_fulfilled: &Self, on_rejected: &Self) -> Result;
}

/// What needs nothing more of the engine.
pub(crate) trait Derived: Operations {
    #[inline(never)]
    fn type_error(message: &str) -> Thrown {
        Self::error(ErrorClass::Type, &Self::string(message)).throw()
    }

    #[inline(never)]
    fn range_error(message: &str) -> Thrown {
        Self::error(ErrorClass::Range, &Self::string(message)).throw()
    }

    /// The number for an index or a count, which is below 2^53.
    #[inline(never)]
    fn index(index: u64) -> Self {
        i32::try_from(index).map_or_else(|_| Self::number(index as f64), Self::int)
    }

    /// A well-known symbol, by its name on `Symbol`.
    #[inline(never)]
    fn well_known(name: &str) -> Self {
        // Those properties can be neither changed nor deleted.
        Self::intrinsic(Owner::Symbol).get(name).unwrap_or_else(Self::take_exception)
    }

    #[inline(never)]
    fn expect_object(&self) -> Result<&Self> {
        if self.is_object() { Ok(self) } else { Err(Self::type_error("expected an object")) }
    }

    #[inline(never)]
    fn expect_function(&self) -> Result<&Self> {
        if self.is_function() { Ok(self) } else { Err(Self::type_error("expected a function")) }
    }

    /// A number with no fraction, which may be infinite. Nothing is converted.
    #[inline(never)]
    fn expect_whole(&self) -> Result<f64> {
        // No number of 2^53 or more has a fraction.
        let is_whole = |number: &f64| number.abs() >= 9e15 || integer(*number) as f64 == *number;
        self.as_number().filter(is_whole).ok_or_else(|| Self::type_error("expected a whole number"))
    }

    /// A property of an argument that is an object or `undefined`.
    #[inline(never)]
    fn option(&self, name: &str) -> Result<Self> {
        if self.is_undefined() { Ok(self.clone()) } else { self.expect_object()?.get(name) }
    }

    /// Which of the words in `choices` this string is. `undefined` is the first.
    #[inline(never)]
    fn choice(&self, choices: &str) -> Result<usize> {
        let is_this = |word| self.is_undefined() || self.is(&Self::string(word));
        choices.split_ascii_whitespace().position(is_this).ok_or_else(|| {
            Self::string_from_parts(&["expected one of: ", choices]).map_or_else(
                |thrown| thrown,
                |message| Self::error(ErrorClass::Type, &message).throw(),
            )
        })
    }

    /// ToIntegerOrInfinity.
    fn to_integer(&self) -> Result<i64> {
        self.to_number().map(integer)
    }

    /// GetMethod.
    #[inline(never)]
    fn method_at(&self, key: &Self) -> Result<Option<Self>> {
        let method = self.lookup(key)?;
        if method.is_nullish() {
            return Ok(None);
        }
        method.expect_function()?;
        Ok(Some(method))
    }

    /// Calls the method `return` of an iterator, if it has one.
    #[inline(never)]
    fn call_return(&self) -> Result<Option<Self>> {
        self.method_at(&Self::string("return"))?.map(|method| method.call(self, &[])).transpose()
    }

    /// Calls this with one argument and no `this`.
    #[inline(never)]
    fn call_with(&self, argument: &Self) -> Result<Self> {
        self.call(&Self::undefined(), core::slice::from_ref(argument))
    }

    /// Calls this as the callback of an iteration.
    #[inline(never)]
    fn call_back(&self, this: &Self, value: &Self, index: u64) -> Result<Self> {
        self.call(this, &[value.clone(), Self::index(index)])
    }

    /// Defines a property of an object that no script has seen yet, which cannot fail.
    #[inline(never)]
    fn initialize(&self, name: &str, value: Self, attributes: Attributes) {
        discard::<Self, _>(self.create(&Self::string(name), &value, attributes));
    }

    /// A slot that holds a count.
    #[inline(never)]
    fn count_in(&self, slot: u8) -> u64 {
        let count = self.slot(slot);
        let large = || count.as_number().map_or(0, integer);
        count.as_small_int().map_or_else(large, i64::from).cast_unsigned()
    }

    /// An empty `Map` or `Set`.
    #[inline(never)]
    fn new_collection(class: Owner) -> Result<Self> {
        Ok(Self::intrinsic(class).construct(&[])?.unwrap_or_else(Self::undefined))
    }
}

impl<V: Operations> Derived for V {}

/// Drops the fraction. NaN is 0, and the ends of the type stand for the infinities.
#[inline(never)]
pub(crate) fn integer(number: f64) -> i64 {
    number as i64
}

/// Forgets a result, and the exception if it is one.
pub(crate) fn discard<V: Value, T>(result: Result<T>) {
    if let Err(thrown) = result {
        V::take_exception(thrown);
    }
}

/// The argument of a call that must be a function.
pub(crate) fn callback<'a, V: Operations>(call: &Call<'a, V>, index: usize) -> Result<&'a V> {
    call.arg(index).expect_function()
}

/// The same, where `undefined` may stand for none.
#[inline(never)]
pub(crate) fn optional_callback<'a, V: Operations>(
    call: &Call<'a, V>,
    index: usize,
) -> Result<Option<&'a V>> {
    let argument = call.arg(index);
    if argument.is_undefined() { Ok(None) } else { argument.expect_function().map(Some) }
}
