//! The safe API over a JavaScript engine.
//!
//! An engine crate implements [`Value`], whose instances own one reference each: cloning takes one
//! and dropping releases it. [`ValueExt`] adds the conveniences. An engine belongs to the thread
//! that started it, and each run of a script has a thread of its own.
//!
//! Two choices keep the bindings simple:
//! - Objects carry a plain [tag](Value::tag), never a pointer. Native state lives in the runtime's
//!   tables, so there are no finalizers and the garbage collector never calls into Rust.
//! - An exception waits in the engine, and [`Thrown`] only says that there is one.

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod ext;
#[cfg(feature = "faults")]
pub mod faults;
mod growth;
pub mod text;

use core::cell::Cell;

pub use ext::{Name, ValueExt};
pub use growth::Grow;

/// An exception is pending. Return it to the engine, or [take](Value::take_exception) it.
#[derive(Debug)]
#[must_use]
pub struct Thrown;

/// The result of anything that can throw.
pub type Result<T = ()> = core::result::Result<T, Thrown>;

/// The memory of a `Uint8Array`. Cells, because two arguments may be views of the same bytes.
pub type Bytes = [Cell<u8>];

/// What `typeof` tells apart, and `null`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Kind {
    Undefined,
    Null,
    Boolean,
    Number,
    String,
    Symbol,
    BigInt,
    Function,
    Object,
}

/// The engine's own error classes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum ErrorClass {
    Error,
    Type,
    Range,
    Reference,
    Syntax,
}

/// Which of the language's classes made an object, whatever its prototype has since become.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Builtin {
    Object,
    Array,
    ArrayBuffer,
    SharedArrayBuffer,
    DataView,
    /// With the name of its constructor.
    TypedArray(&'static str),
    /// A boolean, number, string or BigInt in an object, with the name of its constructor.
    Boxed(&'static str),
    Date,
    Error,
    Map,
    RegExp,
    Set,
    /// Such as a function, a promise or a proxy, or no object at all.
    Other,
}

/// Where the bytes of an `ArrayBuffer`, or of a view of one, lie.
pub struct Span<V> {
    /// The `ArrayBuffer` or `SharedArrayBuffer`.
    pub buffer: V,
    /// In bytes.
    pub offset: usize,
    /// In bytes.
    pub length: usize,
}

/// The script heap in bytes, after a collection.
pub struct HeapUse {
    /// What a script may use.
    pub size: usize,
    /// How much of that is in use.
    pub used: usize,
    /// How much of that is the contents of `ArrayBuffer`s, or 0 if the engine cannot tell.
    pub array_buffers: usize,
}

/// How a property behaves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Property {
    /// As assignment makes it.
    Plain,
    /// Not enumerable: methods and internal state.
    Hidden,
    /// Enumerable, and assignment is ignored. The runtime can still define it again.
    ReadOnly,
    /// Hidden, and cannot be deleted, as the `prototype` of a function.
    Permanent,
}

/// The state of a promise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum PromiseState {
    Pending,
    Fulfilled,
    Rejected,
}

/// How a file's text is to be understood.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// A global script. Loading it runs it.
    Script,
    /// The body of a function of [`MODULE_PARAMETERS`]. Loading it gives that function.
    Module,
}

/// The parameters of a module. Only Gust's own JavaScript is given a `$native`.
pub const MODULE_PARAMETERS: &str = "module, exports, require, $native";

/// A call of a native function.
pub struct Call<'a, V> {
    /// `this`. After `new`, it is an empty object with the prototype of the class that was named.
    pub this: &'a V,
    /// The function itself, whose tag can tell it from others with the same code.
    pub callee: &'a V,
    /// The arguments given.
    pub args: &'a [V],
    /// Stands in for an argument that was not.
    pub undefined: &'a V,
}

impl<'a, V> Call<'a, V> {
    /// An argument, or `undefined`.
    pub fn arg(&self, index: usize) -> &'a V {
        self.args.get(index).unwrap_or(self.undefined)
    }

    /// The arguments from `index` on.
    pub fn rest(&self, index: usize) -> &'a [V] {
        self.args.get(index..).unwrap_or_default()
    }
}

/// The code of a native function: a `fn` item, or a closure that captures nothing.
/// Having no size, it costs no memory and its call needs no look-up. Anything else fails to build.
pub trait Native<V>: Fn(&Call<V>) -> Result<V> + Copy + 'static {}
impl<V, F: Fn(&Call<V>) -> Result<V> + Copy + 'static> Native<V> for F {}

/// Which of an object's properties a script is about to need.
pub enum Wanted<'a, V> {
    /// The one with this key, which the object lacks.
    One(&'a V),
    /// Those that `Object.keys` lists.
    Enumerable,
    /// All of them.
    All,
}

/// What an engine tells its embedder.
pub trait Hooks<V> {
    /// Called every so often while script code runs, so that a stuck turn can be ended.
    fn poll();
    /// A promise without a handler was rejected.
    fn rejected(promise: &V);
    /// Such a promise has been given a handler after all.
    fn handled(promise: &V);
    /// An object lacks a property, or is about to have its keys listed. The embedder may define
    /// properties now, but must run no script code.
    ///
    /// Where [`Value::REPORTS_MISSING`], this is asked of the global object, native functions and
    /// [lazy objects](Value::lazy_object). The answer `true` promises that the object lasts as long
    /// as the run, and lets the engine not ask about this key again.
    fn missing(object: &V, wanted: Wanted<V>) -> bool;
}

/// A reference to a JavaScript value, and through its constructors the engine itself.
///
/// Any method may find the script heap full, which ends the run without returning.
pub trait Value: Clone + 'static {
    /// Whether the engine calls [`Hooks::missing`].
    const REPORTS_MISSING: bool = false;
    /// Whether adding a property is much quicker while another object has just the keys that result.
    const SHARES_LAYOUTS: bool = false;

    /// `undefined`.
    fn undefined() -> Self;
    /// `null`.
    fn null() -> Self;
    /// `true` or `false`.
    fn boolean(value: bool) -> Self;
    /// A number.
    fn number(value: f64) -> Self;
    /// A number, without floating-point work where the engine can avoid it.
    fn int(value: i32) -> Self;
    /// A BigInt of 64 bits. Throws if the engine has none.
    fn big_int(bits: u64, is_signed: bool) -> Result<Self>;
    /// A string that is known to be short.
    fn string(text: &str) -> Self;
    /// Likewise for one that will often be a key. The engine may keep it for the rest of the run.
    fn key(text: &str) -> Self {
        Self::string(text)
    }
    /// A string, or `None` if the heap has no room for it.
    fn string_if_room(text: &str) -> Option<Self>;
    /// Likewise from UTF-8, and `None` too if it is not valid.
    fn string_from_utf8(bytes: &Bytes) -> Option<Self>;
    /// Likewise from CESU-8, which may hold unpaired surrogates.
    fn cesu8_string_if_room(bytes: &Bytes) -> Option<Self>;
    /// `{}`.
    fn object() -> Self;
    /// An empty object that inherits from `prototype`.
    fn instance_of(prototype: &Self) -> Self {
        let object = Self::object();
        object.set_prototype(prototype);
        object
    }
    /// Likewise for one that is to have a [tag](Self::tag), for which an engine may set room aside.
    #[inline(always)]
    fn taggable_instance_of(prototype: &Self) -> Self {
        Self::instance_of(prototype)
    }
    /// An empty object for [`Hooks::missing`] to fill.
    fn lazy_object() -> Self {
        Self::object()
    }
    /// `[]`.
    fn array() -> Self;
    /// A zeroed `Uint8Array`, or `None` if the heap has no room for it.
    fn byte_array(length: usize) -> Option<Self>;
    /// A `Uint8Array` that shares memory. Throws unless the span is within its buffer.
    fn byte_view(span: &Span<Self>) -> Result<Self>;
    /// A `Uint8Array` whose buffer is detached, which no script can make. It is for tests.
    fn detached_byte_array() -> Self;
    /// An error, with the script's call stack as its `stack`.
    fn error(class: ErrorClass, message: &Self) -> Self;
    /// A native function.
    fn function<F: Native<Self>>(code: F) -> Self;
    /// A native function that also works with `new`.
    fn constructor<F: Native<Self>>(code: F) -> Self {
        Self::function(code)
    }
    /// The global object.
    fn global() -> Self;

    /// What kind of value this is.
    fn kind(&self) -> Kind;
    /// Whether it is of this kind, which an engine may tell sooner than which kind it is.
    #[inline(always)]
    fn has_kind(&self, kind: Kind) -> bool {
        self.kind() == kind
    }
    /// Whether this can have properties of its own: it is an object or a function.
    #[inline(never)]
    fn is_object(&self) -> bool {
        matches!(self.kind(), Kind::Object | Kind::Function)
    }
    /// The number, if it is one.
    fn as_number(&self) -> Option<f64>;
    /// The number, if the engine holds it as a small integer. A shortcut only.
    fn as_small_int(&self) -> Option<i32>;
    /// The lowest 64 bits in two's complement, if this is a BigInt.
    fn big_int_bits(&self) -> Option<u64>;
    /// What made this object.
    fn builtin(&self) -> Builtin;
    /// `self instanceof class`.
    fn is_instance_of(&self, class: &Self) -> Result<bool>;
    /// Whether `if` would take it as true.
    fn is_truthy(&self) -> bool;
    /// `===`.
    fn is(&self, other: &Self) -> bool;
    /// The length, if this is an array.
    fn array_length(&self) -> Option<u32>;
    /// The memory, if this is a `Uint8Array`. Neither engine lets a script move or shrink it.
    fn bytes(&self) -> Option<&Bytes>;
    /// Where the bytes lie, if this is an `ArrayBuffer`, a typed array or a `DataView`.
    fn span(&self) -> Option<Span<Self>>;
    /// The state and the value or reason, if this is a promise.
    fn promise_state(&self) -> Option<(PromiseState, Self)>;
    /// Converts to a string, as a template literal does.
    fn to_text(&self) -> Result<Self>;
    /// Converts to a number, as `+` does.
    fn coerce_to_number(&self) -> Result<f64>;
    /// Passes on each byte of a string in CESU-8, and nothing for any other value.
    fn each_cesu8_byte(&self, sink: &mut dyn FnMut(u8));

    /// `self[key]`, for a string key. Throws unless this is an object.
    fn get_by(&self, key: &Self) -> Result<Self>;
    /// `self[index]`. Throws unless this is an object.
    fn get_index(&self, index: u32) -> Result<Self>;
    /// Whether an object has this key itself, and not by inheritance.
    fn has_own(&self, key: &Self) -> Result<bool>;
    /// `Object.keys(self)`, for an object.
    fn enumerable_keys(&self) -> Result<Self>;
    /// Passes on each key that `Object.keys` gives for this object, with its value. Getters run.
    fn each_entry(&self, visit: &mut dyn FnMut(&Self, &Self) -> Result) -> Result {
        let keys = self.enumerable_keys()?;
        (0..keys.array_length().unwrap_or(0)).try_for_each(|index| {
            let key = keys.get_index(index)?;
            visit(&key, &self.get_by(&key)?)
        })
    }
    /// Defines a data property, running no setter. Does nothing if the object refuses.
    fn define_by(&self, key: &Self, value: &Self, property: Property);
    /// Sets an element of an array that the runtime made.
    fn define_index(&self, index: u32, value: &Self);
    /// Defines a hidden property that calls `accessor` with no argument to get, and one to set.
    fn define_accessor(&self, key: &Self, accessor: &Self, can_set: bool);
    /// The prototype of an object, or `null`.
    fn get_prototype(&self) -> Result<Self>;
    /// Sets the prototype of an object that the runtime made.
    fn set_prototype(&self, prototype: &Self);
    /// A word that scripts can neither see nor forge, and that is not inherited. 0 if there is none.
    fn tag(&self) -> u32;
    /// Sets the tag of an object.
    fn set_tag(&self, tag: u32);
    /// A value that is kept as privately as the tag. `undefined` if there is none.
    fn internal(&self) -> Self;
    /// Sets that, for an object with a tag, to an object or `undefined`.
    fn set_internal(&self, value: &Self);

    /// Calls this as a function.
    fn call(&self, this: &Self, args: &[Self]) -> Result<Self>;
    /// Calls this with `new`.
    fn call_as_constructor(&self, args: &[Self]) -> Result<Self>;
    /// Makes this the pending exception.
    fn throw(self) -> Thrown;
    /// Clears the pending exception, and gives it.
    fn take_exception(thrown: Thrown) -> Self;

    /// Compiles `source`, and runs it if it is a [`Form::Script`].
    fn load_source(name: &str, source: &str, form: Form) -> Result<Self>;
    /// Runs promise jobs until none is left, or one throws.
    fn run_jobs() -> Result;
    /// Collects garbage, and gives the bytes of script heap still in use.
    fn heap_in_use() -> usize;
    /// Collects garbage, and measures the heap against its limit.
    fn heap_use() -> HeapUse;
}
