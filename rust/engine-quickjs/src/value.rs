//! [`Value`] for QuickJS.
//!
//! The calls below are sound for one shared reason: the context is this thread's live one
//! (see [`instance`]), and each `QuickJs` holds a reference to a value of that context.

use std::ffi::{CString, c_int, c_void};
use std::mem::{ManuallyDrop, MaybeUninit};
use std::{ptr, slice};

use gust_engine::{
    Builtin, Bytes, Call, ErrorClass, Form, HeapUse, Kind, MODULE_PARAMETERS, Native, PromiseState,
    Property, Result, Span, Thrown, Value, ValueExt,
};
use rquickjs_sys as sys;

use crate::{INSTANCE, heap, instance, keys};

/// What the engine itself may need while it makes a byte array or a string.
const MARGIN: usize = 16 * 1024;

const BOXES: [&str; 4] = ["Boolean", "Number", "String", "BigInt"];
const TYPED_ARRAYS: [&str; 12] = [
    "Uint8Array",
    "Uint8ClampedArray",
    "Int8Array",
    "Uint16Array",
    "Int16Array",
    "Uint32Array",
    "Int32Array",
    "Float16Array",
    "Float32Array",
    "Float64Array",
    "BigInt64Array",
    "BigUint64Array",
];

/// One reference to a value of this thread's engine.
#[repr(transparent)]
pub struct QuickJs(sys::JSValue, std::marker::PhantomData<*mut ()>);

type Code = fn(&Call<QuickJs>) -> Result<QuickJs>;

#[inline(always)]
fn context() -> *mut sys::JSContext {
    instance().context
}

impl QuickJs {
    /// Takes over a reference that the engine returned.
    #[inline]
    fn adopt(raw: sys::JSValue) -> Self {
        Self(raw, std::marker::PhantomData)
    }

    /// Likewise, where the engine may have returned its exception marker.
    #[inline]
    fn checked(raw: sys::JSValue) -> Result<Self> {
        let value = Self::adopt(raw);
        if value.type_tag() == sys::JS_TAG_EXCEPTION {
            return Err(Thrown);
        }
        Ok(value)
    }

    /// # Safety
    /// `raw` must be a live value of this thread's engine.
    pub(crate) unsafe fn borrowed(raw: &sys::JSValue) -> &Self {
        // SAFETY: the type is transparent, and a reference never drops it.
        unsafe { &*ptr::from_ref(raw).cast() }
    }

    fn into_raw(self) -> sys::JSValue {
        ManuallyDrop::new(self).0
    }

    #[inline]
    fn type_tag(&self) -> i32 {
        // SAFETY: only reads the value's own bits.
        unsafe { sys::JS_VALUE_GET_NORM_TAG(self.0) }
    }

    /// Whether the engine counts references to this, as it does not for numbers and the like.
    #[inline]
    fn is_counted(&self) -> bool {
        // SAFETY: it only reads the value itself.
        unsafe { sys::JS_VALUE_HAS_REF_COUNT(self.0) }
    }

    #[inline]
    fn string_address(&self) -> Option<usize> {
        // SAFETY: a string's value is a pointer, which is not followed.
        (self.type_tag() == sys::JS_TAG_STRING)
            .then(|| unsafe { sys::JS_VALUE_GET_PTR(self.0) }.addr())
    }

    /// Runs `action` with this string as a property key.
    #[inline(always)]
    fn with_atom<R>(&self, action: impl FnOnce(sys::JSAtom) -> R) -> R {
        match self.string_address().and_then(keys::find) {
            Some(atom) => action(atom),
            None => self.with_new_atom(action),
        }
    }

    #[inline(never)]
    fn with_new_atom<R>(&self, action: impl FnOnce(sys::JSAtom) -> R) -> R {
        // SAFETY: see the top of the file; the atom is freed once, after its use.
        unsafe {
            let atom = sys::JS_ValueToAtom(context(), self.0);
            let result = action(atom);
            sys::JS_FreeAtom(context(), atom);
            result
        }
    }

    #[inline(always)]
    fn define_atom(&self, atom: sys::JSAtom, value: &Self, flags: u32) {
        const GIVEN: u32 = sys::JS_PROP_HAS_VALUE
            | sys::JS_PROP_HAS_CONFIGURABLE
            | sys::JS_PROP_HAS_WRITABLE
            | sys::JS_PROP_HAS_ENUMERABLE;
        let (none, flags) = (sys::JS_UNDEFINED, (flags | GIVEN) as c_int);
        // SAFETY: see the top of the file; the engine takes a reference of its own to `value`.
        discard_failure(unsafe {
            sys::JS_DefineProperty(context(), self.0, atom, value.0, none, none, flags)
        });
    }

    /// Whether this came from [`Value::taggable_instance_of`], and so has its tag as its opaque word.
    #[inline]
    fn is_taggable(&self) -> bool {
        // SAFETY: see the top of the file; it takes any value.
        unsafe { sys::JS_GetClassID(self.0) == instance().taggable_class }
    }

    /// A proxy would show the private key to its handler.
    #[inline]
    fn can_have_tag(&self) -> bool {
        // SAFETY: see the top of the file.
        self.type_tag() == sys::JS_TAG_OBJECT && !unsafe { sys::JS_IsProxy(self.0) }
    }

    /// An own data property with a private key.
    #[inline]
    fn private(&self, key: sys::JSAtom) -> Option<Self> {
        let mut found = MaybeUninit::uninit();
        // SAFETY: see the top of the file. The descriptor is filled when the property exists, and
        // has no getter or setter to release.
        unsafe {
            (self.can_have_tag()
                && sys::JS_GetOwnProperty(context(), found.as_mut_ptr(), self.0, key) == 1)
                .then(|| Self::adopt(found.assume_init().value))
        }
    }

    /// The engine takes both UTF-8 and CESU-8, and replaces what is neither.
    fn decode_if_room(bytes: &[u8]) -> Option<Self> {
        // One character beyond Latin-1 makes every unit take two bytes.
        let units = |byte: &u8| usize::from(byte & 0xc0 != 0x80) + usize::from(*byte >= 0xf0);
        let width = if bytes.iter().all(|&byte| byte < 0xc4) { 1 } else { 2 };
        let (start, length) = (bytes.as_ptr().cast(), bytes.len() as _);
        has_room_for(width * bytes.iter().map(units).sum::<usize>())
            // SAFETY: see the top of the file; the text is copied.
            .then(|| Self::checked(unsafe { sys::JS_NewStringLen(context(), start, length) }))?
            .map_err(Self::take_exception)
            .ok()
    }

    /// The part of its buffer that a `DataView` shows.
    fn data_view_span(&self) -> Result<Span<Self>> {
        let size = |key| Ok(self.get(key)?.coerce_to_number()? as usize);
        Ok(Span {
            buffer: self.get("buffer")?,
            offset: size("byteOffset")?,
            length: size("byteLength")?,
        })
    }

    /// Passes on each key that `Object.keys` gives, also as an atom.
    #[inline]
    fn each_key(&self, visit: &mut dyn FnMut(&Self, sys::JSAtom) -> Result) -> Result {
        self.require_object()?;
        let (context, mut table, mut count) = (context(), ptr::null_mut(), 0);
        let flags = (sys::JS_GPN_STRING_MASK | sys::JS_GPN_ENUM_ONLY) as c_int;
        // SAFETY: see the top of the file; the table holds `count` atoms until it is freed here.
        unsafe {
            if sys::JS_GetOwnPropertyNames(context, &mut table, &mut count, self.0, flags) < 0 {
                return Err(Thrown);
            }
            let outcome = (0..count as usize).try_for_each(|index| {
                let atom = (*table.add(index)).atom;
                visit(&Self::checked(sys::JS_AtomToString(context, atom))?, atom)
            });
            sys::JS_FreePropertyEnum(context, table, count);
            outcome
        }
    }

    #[inline(always)]
    fn require_object(&self) -> Result {
        #[cold]
        fn refuse() -> Thrown {
            QuickJs::error(ErrorClass::Type, &QuickJs::string("not an object")).throw()
        }
        if self.is_object() { Ok(()) } else { Err(refuse()) }
    }
}

/// A small block that does not fit means that the heap is full, as for any other object.
fn has_room_for(bytes: usize) -> bool {
    let fits = || bytes <= 256 || bytes.saturating_add(MARGIN) <= heap::available();
    if !fits() {
        QuickJs::heap_in_use();
    }
    fits()
}

#[inline]
fn discard_failure(status: c_int) {
    if status < 0 {
        QuickJs::take_exception(Thrown);
    }
}

/// The call handler of every native function.
pub(crate) unsafe extern "C" fn call_native(
    _: *mut sys::JSContext,
    function: sys::JSValue,
    this: sys::JSValue,
    count: c_int,
    args: *mut sys::JSValue,
    flags: c_int,
) -> sys::JSValue {
    // SAFETY: objects of this class are made only by `Value::function`, which stores a `Code`.
    // The engine keeps the function, `this` and `count` arguments alive for the call.
    unsafe {
        let code = sys::JS_GetOpaque(function, instance().function_class);
        let call = Call {
            this: QuickJs::borrowed(&this),
            callee: QuickJs::borrowed(&function),
            args: match count {
                0 => &[],
                _ => slice::from_raw_parts(args.cast::<QuickJs>(), count as usize),
            },
            undefined: &QuickJs::undefined(),
        };
        let code = std::mem::transmute::<*mut c_void, Code>(code);
        let is_construction = flags & sys::JS_CALL_FLAG_CONSTRUCTOR as c_int != 0;
        let result = if is_construction { construct(code, &call) } else { code(&call) };
        result.map_or(sys::JS_EXCEPTION, QuickJs::into_raw)
    }
}

/// After `new`, the engine gives `new.target` in the place of `this`.
fn construct(code: Code, call: &Call<QuickJs>) -> Result<QuickJs> {
    let this = QuickJs::instance_of(&call.this.get("prototype")?);
    let made = code(&Call { this: &this, ..*call })?;
    Ok(if made.type_tag() == sys::JS_TAG_OBJECT { made } else { this })
}

impl Clone for QuickJs {
    #[inline]
    fn clone(&self) -> Self {
        if !self.is_counted() {
            return Self::adopt(self.0);
        }
        // SAFETY: see the top of the file.
        Self::adopt(unsafe { sys::JS_DupValue(context(), self.0) })
    }
}

impl Drop for QuickJs {
    #[inline]
    fn drop(&mut self) {
        if self.is_counted()
            && let Some(instance) = INSTANCE.get()
        {
            // SAFETY: see the top of the file; this is the one release of our reference.
            unsafe { sys::JS_FreeValueRT(instance.runtime, self.0) }
        }
    }
}

impl Value for QuickJs {
    const SHARES_LAYOUTS: bool = true;

    fn undefined() -> Self {
        Self::adopt(sys::JS_UNDEFINED)
    }

    fn null() -> Self {
        Self::adopt(sys::JS_NULL)
    }

    fn boolean(value: bool) -> Self {
        Self::adopt(if value { sys::JS_TRUE } else { sys::JS_FALSE })
    }

    fn number(value: f64) -> Self {
        Self::adopt(sys::__JS_NewFloat64(value))
    }

    fn int(value: i32) -> Self {
        Self::adopt(sys::JS_MKVAL(sys::JS_TAG_INT, value))
    }

    fn big_int(bits: u64, is_signed: bool) -> Result<Self> {
        // SAFETY: see the top of the file.
        Self::checked(unsafe {
            match is_signed {
                true => sys::JS_NewBigInt64(context(), bits as i64),
                false => sys::JS_NewBigUint64(context(), bits),
            }
        })
    }

    fn string(text: &str) -> Self {
        // SAFETY: see the top of the file; the text is copied.
        Self::adopt(unsafe {
            sys::JS_NewStringLen(context(), text.as_ptr().cast(), text.len() as _)
        })
    }

    fn key(text: &str) -> Self {
        // The atom of an index has no string of its own, and the engine may mistake other UTF-8.
        if !text.bytes().all(|byte| byte.is_ascii_alphabetic()) {
            return Self::string(text);
        }
        // SAFETY: see the top of the file; the text is copied, and the atom is kept or released.
        unsafe {
            let atom = sys::JS_NewAtomLen(context(), text.as_ptr().cast(), text.len() as _);
            let key = Self::adopt(sys::JS_AtomToString(context(), atom));
            if !key.string_address().is_some_and(|address| keys::add(address, atom)) {
                sys::JS_FreeAtom(context(), atom);
            }
            key
        }
    }

    fn string_if_room(text: &str) -> Option<Self> {
        Self::decode_if_room(text.as_bytes())
    }

    fn string_from_utf8(bytes: &Bytes) -> Option<Self> {
        let bytes: Vec<u8> = bytes.iter().map(std::cell::Cell::get).collect();
        Self::string_if_room(str::from_utf8(&bytes).ok()?)
    }

    fn cesu8_string_if_room(bytes: &Bytes) -> Option<Self> {
        Self::decode_if_room(&bytes.iter().map(std::cell::Cell::get).collect::<Vec<u8>>())
    }

    #[inline]
    fn object() -> Self {
        // SAFETY: see the top of the file.
        Self::adopt(unsafe { sys::JS_NewObject(context()) })
    }

    fn instance_of(prototype: &Self) -> Self {
        match prototype.type_tag() {
            sys::JS_TAG_OBJECT | sys::JS_TAG_NULL => {
                // SAFETY: see the top of the file.
                Self::adopt(unsafe { sys::JS_NewObjectProto(context(), prototype.0) })
            }
            _ => Self::object(),
        }
    }

    #[inline]
    fn taggable_instance_of(prototype: &Self) -> Self {
        if !prototype.is_object() {
            return Self::instance_of(prototype);
        }
        let class = instance().taggable_class;
        // SAFETY: see the top of the file; the class has no code that would read its opaque word.
        Self::adopt(unsafe { sys::JS_NewObjectProtoClass(context(), prototype.0, class) })
    }

    fn array() -> Self {
        // SAFETY: see the top of the file.
        Self::adopt(unsafe { sys::JS_NewArray(context()) })
    }

    fn byte_array(length: usize) -> Option<Self> {
        if !has_room_for(length) {
            return None;
        }
        let mut args =
            [Self::number(length as f64).into_raw(), sys::JS_UNDEFINED, sys::JS_UNDEFINED];
        let uint8 = sys::JSTypedArrayEnum_JS_TYPED_ARRAY_UINT8;
        // SAFETY: see the top of the file; `args` holds three values that need no release.
        Self::checked(unsafe { sys::JS_NewTypedArray(context(), 3, args.as_mut_ptr(), uint8) })
            .map_err(Self::take_exception)
            .ok()
    }

    fn byte_view(span: &Span<Self>) -> Result<Self> {
        let [offset, length] = [span.offset, span.length].map(|size| Self::number(size as f64));
        let mut args = [span.buffer.0, offset.0, length.0];
        let uint8 = sys::JSTypedArrayEnum_JS_TYPED_ARRAY_UINT8;
        // SAFETY: see the top of the file; the engine only borrows the three values.
        Self::checked(unsafe { sys::JS_NewTypedArray(context(), 3, args.as_mut_ptr(), uint8) })
    }

    fn detached_byte_array() -> Self {
        let array = Self::byte_array(8).expect("a small array fits, or the run ends");
        let none = std::ptr::null_mut();
        // SAFETY: see the top of the file; the buffer is new, so nothing has borrowed its bytes.
        unsafe {
            let buffer = sys::JS_GetTypedArrayBuffer(context(), array.0, none, none, none);
            sys::JS_DetachArrayBuffer(context(), buffer);
            sys::JS_FreeValue(context(), buffer);
        }
        array
    }

    fn error(class: ErrorClass, message: &Self) -> Self {
        let construct = match class {
            ErrorClass::Error => sys::JS_NewPlainError,
            ErrorClass::Type => sys::JS_NewTypeError,
            ErrorClass::Range => sys::JS_NewRangeError,
            ErrorClass::Reference => sys::JS_NewReferenceError,
            ErrorClass::Syntax => sys::JS_NewSyntaxError,
        };
        // SAFETY: see the top of the file; the format takes no arguments.
        let error = Self::adopt(unsafe { construct(context(), c"".as_ptr()) });
        error.put_hidden("message", message.clone());
        error
    }

    fn function<F: Native<Self>>(_: F) -> Self {
        const { assert!(size_of::<F>() == 0, "a native function may not capture") };
        // SAFETY: `F` has no size and is `Copy`, and we were given one, so this is a copy of it.
        let code: Code = |call| unsafe { std::mem::zeroed::<F>()(call) };
        // SAFETY: see the top of the file; `call_native` reads back what is stored here.
        unsafe {
            let function = sys::JS_NewObjectClass(context(), instance().function_class as _);
            sys::JS_SetOpaque(function, code as *mut c_void);
            Self::adopt(function)
        }
    }

    fn constructor<F: Native<Self>>(code: F) -> Self {
        let function = Self::function(code);
        // SAFETY: see the top of the file.
        unsafe { sys::JS_SetConstructorBit(context(), function.0, true) };
        function
    }

    fn global() -> Self {
        // SAFETY: see the top of the file.
        Self::adopt(unsafe { sys::JS_GetGlobalObject(context()) })
    }

    #[inline]
    fn kind(&self) -> Kind {
        match self.type_tag() {
            sys::JS_TAG_NULL => Kind::Null,
            sys::JS_TAG_BOOL => Kind::Boolean,
            sys::JS_TAG_INT | sys::JS_TAG_FLOAT64 => Kind::Number,
            sys::JS_TAG_STRING | sys::JS_TAG_STRING_ROPE => Kind::String,
            sys::JS_TAG_SYMBOL => Kind::Symbol,
            sys::JS_TAG_BIG_INT | sys::JS_TAG_SHORT_BIG_INT => Kind::BigInt,
            // SAFETY: see the top of the file.
            sys::JS_TAG_OBJECT if unsafe { sys::JS_IsFunction(context(), self.0) } => {
                Kind::Function
            }
            sys::JS_TAG_OBJECT => Kind::Object,
            _ => Kind::Undefined,
        }
    }

    #[inline]
    fn has_kind(&self, kind: Kind) -> bool {
        match kind {
            Kind::Undefined => self.type_tag() == sys::JS_TAG_UNDEFINED,
            _ => self.kind() == kind,
        }
    }

    #[inline]
    fn is_object(&self) -> bool {
        self.type_tag() == sys::JS_TAG_OBJECT
    }

    fn as_number(&self) -> Option<f64> {
        match self.type_tag() {
            // SAFETY: the tag says which field is set.
            sys::JS_TAG_FLOAT64 => Some(unsafe { sys::JS_VALUE_GET_FLOAT64(self.0) }),
            _ => self.as_small_int().map(f64::from),
        }
    }

    fn as_small_int(&self) -> Option<i32> {
        // SAFETY: the tag says which field is set.
        (self.type_tag() == sys::JS_TAG_INT).then(|| unsafe { sys::JS_VALUE_GET_INT(self.0) })
    }

    fn big_int_bits(&self) -> Option<u64> {
        let mut bits = 0;
        // SAFETY: see the top of the file; converting a BigInt cannot throw.
        (self.kind() == Kind::BigInt
            && unsafe { sys::JS_ToBigUint64(context(), &mut bits, self.0) } == 0)
            .then_some(bits)
    }

    fn builtin(&self) -> Builtin {
        if !self.can_have_tag() {
            return Builtin::Other;
        }
        // SAFETY: see the top of the file; the atom is freed once, after its use.
        let name = unsafe {
            let atom = sys::JS_GetClassName(instance().runtime, sys::JS_GetClassID(self.0));
            let name = Self::adopt(sys::JS_AtomToString(context(), atom)).to_name();
            sys::JS_FreeAtom(context(), atom);
            name
        };
        let among =
            |names: &[&'static str]| names.iter().copied().find(|known| *known == name.as_str());
        match name.as_str() {
            "Object" => Builtin::Object,
            "Array" => Builtin::Array,
            "ArrayBuffer" => Builtin::ArrayBuffer,
            "SharedArrayBuffer" => Builtin::SharedArrayBuffer,
            "DataView" => Builtin::DataView,
            "Date" => Builtin::Date,
            "Error" => Builtin::Error,
            "Map" => Builtin::Map,
            "RegExp" => Builtin::RegExp,
            "Set" => Builtin::Set,
            _ => among(&BOXES)
                .map(Builtin::Boxed)
                .or(among(&TYPED_ARRAYS).map(Builtin::TypedArray))
                .unwrap_or(Builtin::Other),
        }
    }

    fn is_instance_of(&self, class: &Self) -> Result<bool> {
        // SAFETY: see the top of the file.
        match unsafe { sys::JS_IsInstanceOf(context(), self.0, class.0) } {
            ..0 => Err(Thrown),
            answer => Ok(answer > 0),
        }
    }

    #[inline]
    fn is_truthy(&self) -> bool {
        // SAFETY: see the top of the file.
        !self.is_undefined() && unsafe { sys::JS_ToBool(context(), self.0) > 0 }
    }

    #[inline]
    fn is(&self, other: &Self) -> bool {
        // SAFETY: see the top of the file.
        unsafe { sys::JS_IsStrictEqual(context(), self.0, other.0) }
    }

    #[inline]
    fn array_length(&self) -> Option<u32> {
        let mut length = 0;
        // SAFETY: see the top of the file; reading the length of a true array cannot throw.
        unsafe { sys::JS_IsArray(self.0) && sys::JS_GetLength(context(), self.0, &mut length) == 0 }
            .then_some(length as u32)
    }

    #[inline]
    fn bytes(&self) -> Option<&Bytes> {
        let mut length = 0;
        // SAFETY: see the top of the file. The memory lives as long as this reference to the array,
        // since `Engine::start` removed every way to detach or resize it.
        unsafe {
            if sys::JS_GetTypedArrayType(self.0)
                != sys::JSTypedArrayEnum_JS_TYPED_ARRAY_UINT8 as c_int
            {
                return None;
            }
            let start = sys::JS_GetUint8Array(context(), &mut length, self.0);
            if start.is_null() {
                Self::take_exception(Thrown);
                return Some(&[]);
            }
            Some(slice::from_raw_parts(start.cast(), length as usize))
        }
    }

    fn span(&self) -> Option<Span<Self>> {
        let (mut offset, mut length) = (0, 0);
        // SAFETY: see the top of the file; the engine checks the class.
        let buffer = unsafe {
            if sys::JS_GetTypedArrayType(self.0) >= 0 {
                let none = ptr::null_mut();
                Self::checked(sys::JS_GetTypedArrayBuffer(
                    context(),
                    self.0,
                    &mut offset,
                    &mut length,
                    none,
                ))
            } else if sys::JS_IsDataView(self.0) {
                return self.data_view_span().map_err(Self::take_exception).ok();
            } else if matches!(self.builtin(), Builtin::ArrayBuffer | Builtin::SharedArrayBuffer) {
                let start = sys::JS_GetArrayBuffer(context(), &mut length, self.0);
                if start.is_null() { Err(Thrown) } else { Ok(self.clone()) }
            } else {
                return None;
            }
        };
        // Only a detached buffer fails. As on firmware, it has no bytes and no new view can be made.
        let buffer = buffer.map_err(Self::take_exception).or_else(|_| self.get("buffer"));
        let buffer = buffer.map_err(Self::take_exception).ok()?;
        let buffer = if buffer.is_undefined() { self.clone() } else { buffer };
        Some(Span { buffer, offset: offset as usize, length: length as usize })
    }

    fn promise_state(&self) -> Option<(PromiseState, Self)> {
        // SAFETY: see the top of the file.
        let state = match unsafe { sys::JS_PromiseState(context(), self.0) } {
            sys::JSPromiseStateEnum_JS_PROMISE_PENDING => PromiseState::Pending,
            sys::JSPromiseStateEnum_JS_PROMISE_FULFILLED => PromiseState::Fulfilled,
            sys::JSPromiseStateEnum_JS_PROMISE_REJECTED => PromiseState::Rejected,
            _ => return None,
        };
        // SAFETY: likewise, and this is a promise.
        Some((state, Self::adopt(unsafe { sys::JS_PromiseResult(context(), self.0) })))
    }

    fn to_text(&self) -> Result<Self> {
        // SAFETY: see the top of the file.
        Self::checked(unsafe { sys::JS_ToString(context(), self.0) })
    }

    fn coerce_to_number(&self) -> Result<f64> {
        let mut number = 0.0;
        // SAFETY: see the top of the file.
        match unsafe { sys::JS_ToFloat64(context(), &mut number, self.0) } {
            ..0 => Err(Thrown),
            _ => Ok(number),
        }
    }

    #[inline]
    fn each_cesu8_byte(&self, sink: &mut dyn FnMut(u8)) {
        if !self.is_string() {
            return;
        }
        let mut length = 0;
        // SAFETY: see the top of the file; the text stays valid until it is freed here.
        unsafe {
            let text = sys::JS_ToCStringLen2(context(), &mut length, self.0, true);
            if text.is_null() {
                return discard_failure(-1);
            }
            slice::from_raw_parts(text.cast::<u8>(), length as usize)
                .iter()
                .copied()
                .for_each(sink);
            sys::JS_FreeCString(context(), text);
        }
    }

    #[inline(always)]
    fn get_by(&self, key: &Self) -> Result<Self> {
        self.require_object()?;
        // SAFETY: see the top of the file.
        key.with_atom(|atom| Self::checked(unsafe { sys::JS_GetProperty(context(), self.0, atom) }))
    }

    fn get_index(&self, index: u32) -> Result<Self> {
        self.require_object()?;
        // SAFETY: see the top of the file.
        Self::checked(unsafe { sys::JS_GetPropertyUint32(context(), self.0, index) })
    }

    fn has_own(&self, key: &Self) -> Result<bool> {
        self.require_object()?;
        key.with_atom(|atom| {
            // SAFETY: see the top of the file; with no descriptor to fill, nothing needs release.
            match unsafe { sys::JS_GetOwnProperty(context(), ptr::null_mut(), self.0, atom) } {
                ..0 => Err(Thrown),
                answer => Ok(answer > 0),
            }
        })
    }

    fn enumerable_keys(&self) -> Result<Self> {
        let keys = Self::array();
        self.each_key(&mut |key, _| {
            keys.push(key);
            Ok(())
        })?;
        Ok(keys)
    }

    #[inline]
    fn each_entry(&self, visit: &mut dyn FnMut(&Self, &Self) -> Result) -> Result {
        self.each_key(&mut |key, atom| {
            // SAFETY: see the top of the file; the atom lasts for this call.
            visit(key, &Self::checked(unsafe { sys::JS_GetProperty(context(), self.0, atom) })?)
        })
    }

    #[inline(always)]
    fn define_by(&self, key: &Self, value: &Self, property: Property) {
        let flags = match property {
            Property::Plain => sys::JS_PROP_C_W_E,
            Property::Hidden => sys::JS_PROP_CONFIGURABLE | sys::JS_PROP_WRITABLE,
            Property::ReadOnly => sys::JS_PROP_CONFIGURABLE | sys::JS_PROP_ENUMERABLE,
            Property::Permanent => sys::JS_PROP_WRITABLE,
        };
        key.with_atom(|atom| self.define_atom(atom, value, flags));
    }

    fn define_index(&self, index: u32, value: &Self) {
        self.define_by(&Self::uint(index), value, Property::Plain);
    }

    fn define_accessor(&self, key: &Self, accessor: &Self, can_set: bool) {
        let setter = if can_set { accessor.clone() } else { Self::undefined() };
        let (get, set) = (accessor.clone().into_raw(), setter.into_raw());
        let flags = sys::JS_PROP_CONFIGURABLE as c_int;
        // SAFETY: see the top of the file; the engine takes over both references.
        discard_failure(key.with_atom(|atom| unsafe {
            sys::JS_DefinePropertyGetSet(context(), self.0, atom, get, set, flags)
        }));
    }

    fn get_prototype(&self) -> Result<Self> {
        // SAFETY: see the top of the file.
        Self::checked(unsafe { sys::JS_GetPrototype(context(), self.0) })
    }

    fn set_prototype(&self, prototype: &Self) {
        // SAFETY: see the top of the file.
        discard_failure(unsafe { sys::JS_SetPrototype(context(), self.0, prototype.0) });
    }

    fn tag(&self) -> u32 {
        if self.is_taggable() {
            // SAFETY: see the top of the file; the word is only a number.
            return unsafe { sys::JS_GetOpaque(self.0, instance().taggable_class) }.addr() as u32;
        }
        self.private(instance().tag).and_then(|tag| tag.as_small_int()).unwrap_or(0) as u32
    }

    fn set_tag(&self, tag: u32) {
        if self.is_taggable() {
            // SAFETY: see the top of the file; the engine never follows the word.
            unsafe { sys::JS_SetOpaque(self.0, ptr::without_provenance_mut(tag as usize)) };
        } else if self.can_have_tag() {
            self.define_atom(instance().tag, &Self::int(tag as i32), sys::JS_PROP_C_W_E);
        }
    }

    fn internal(&self) -> Self {
        self.private(instance().internal).unwrap_or_else(Self::undefined)
    }

    fn set_internal(&self, value: &Self) {
        if self.can_have_tag() {
            self.define_atom(instance().internal, value, sys::JS_PROP_C_W_E);
        }
    }

    fn call_as_constructor(&self, args: &[Self]) -> Result<Self> {
        let mut args = args.to_vec();
        let (count, start) = (args.len() as c_int, args.as_mut_ptr().cast());
        // SAFETY: as in `call`.
        Self::checked(unsafe { sys::JS_CallConstructor(context(), self.0, count, start) })
    }

    #[inline]
    fn call(&self, this: &Self, args: &[Self]) -> Result<Self> {
        let (count, start) = (args.len() as c_int, args.as_ptr().cast_mut().cast());
        // SAFETY: see the top of the file; `Self` is transparent, so `start` points to `count` values.
        // They are only read: `JS_Call` has the engine copy those that become the callee's variables.
        Self::checked(unsafe { sys::JS_Call(context(), self.0, this.0, count, start) })
    }

    fn throw(self) -> Thrown {
        // SAFETY: see the top of the file; the engine takes over the reference.
        unsafe { sys::JS_Throw(context(), self.into_raw()) };
        Thrown
    }

    fn take_exception(_: Thrown) -> Self {
        // SAFETY: see the top of the file.
        unsafe {
            if !sys::JS_HasException(context()) {
                return Self::undefined();
            }
            Self::adopt(sys::JS_GetException(context()))
        }
    }

    fn load_source(name: &str, source: &str, form: Form) -> Result<Self> {
        let mended = (instance().mend)(name, source);
        let source = mended.as_deref().unwrap_or(source);
        // The header shares the first line, to keep line numbers. The engine wants a final NUL.
        let text = match form {
            Form::Script => format!("{source}\0"),
            Form::Module => format!("(function ({MODULE_PARAMETERS}) {{{source}\n}})\0"),
        };
        let name = CString::new(name).unwrap_or_default();
        let (start, length) = (text.as_ptr().cast(), (text.len() - 1) as _);
        let flags = sys::JS_EVAL_TYPE_GLOBAL as c_int;
        // SAFETY: see the top of the file; both strings end in NUL and outlive the call.
        Self::checked(unsafe { sys::JS_Eval(context(), start, length, name.as_ptr(), flags) })
    }

    #[inline]
    fn run_jobs() -> Result {
        loop {
            // SAFETY: see the top of the file.
            match unsafe { sys::JS_ExecutePendingJob(instance().runtime, &mut ptr::null_mut()) } {
                0 => return Ok(()),
                ..0 => return Err(Thrown),
                _ => {}
            }
        }
    }

    fn heap_in_use() -> usize {
        let mut usage = MaybeUninit::uninit();
        // SAFETY: see the top of the file; the second call fills all of `usage`.
        unsafe {
            sys::JS_RunGC(instance().runtime);
            sys::JS_ComputeMemoryUsage(instance().runtime, usage.as_mut_ptr());
            usage.assume_init().malloc_size as usize
        }
    }

    fn heap_use() -> HeapUse {
        Self::heap_in_use();
        let size = heap::allowance();
        // The engine does not count these apart.
        HeapUse { size, used: size.saturating_sub(heap::available()), array_buffers: 0 }
    }
}
