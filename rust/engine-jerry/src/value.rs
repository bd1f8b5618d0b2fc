//! [`Value`] for JerryScript.
//!
//! The calls below are sound for one shared reason: by the duties of [`start`](crate::start) this
//! thread owns a live engine, and each `Jerry` holds a reference to a value that is no exception.

use core::marker::PhantomData;
use core::mem::ManuallyDrop;
use core::{ptr, slice};

use gust_engine::{
    Builtin, Bytes, Call, ErrorClass, Form, HeapUse, Kind, MODULE_PARAMETERS, Native, PromiseState,
    Property, Result, Span, Thrown, Value, ValueExt,
};

use crate::sys;

/// One reference to a value.
#[repr(transparent)]
pub struct Jerry(sys::jerry_value_t, PhantomData<*mut ()>);

/// The pending exception.
pub(crate) static mut THROWN: sys::jerry_value_t = sys::GUST_JERRY_UNDEFINED;

const CONFIGURABLE: u16 = (sys::JERRY_PROP_IS_CONFIGURABLE_DEFINED
    | sys::JERRY_PROP_IS_CONFIGURABLE
    | sys::JERRY_PROP_IS_ENUMERABLE_DEFINED) as u16;

impl Jerry {
    /// Takes over a reference that the engine returned.
    pub(crate) const fn adopt(raw: sys::jerry_value_t) -> Self {
        Self(raw, PhantomData)
    }

    /// Likewise, where the engine may have returned an exception.
    #[inline(never)]
    pub(crate) fn checked(raw: sys::jerry_value_t) -> Result<Self> {
        if raw & sys::GUST_JERRY_TYPE_MASK != sys::GUST_JERRY_EXCEPTION {
            return Ok(Self::adopt(raw));
        }
        // SAFETY: see the top of the file; this releases the exception and keeps its value.
        Err(Self::adopt(unsafe { sys::jerry_exception_value(raw, true) }).throw())
    }

    /// A value that the engine lends for the length of a callback.
    pub(crate) fn borrowed(raw: &sys::jerry_value_t) -> &Self {
        // SAFETY: the type is transparent, and a reference never drops it.
        unsafe { &*ptr::from_ref(raw).cast() }
    }

    pub(crate) fn raw(&self) -> sys::jerry_value_t {
        self.0
    }

    pub(crate) fn into_raw(self) -> sys::jerry_value_t {
        ManuallyDrop::new(self).0
    }

    /// # Safety
    /// The bytes are valid in `encoding`.
    #[inline(never)]
    unsafe fn decode_if_room(bytes: &[u8], encoding: sys::jerry_encoding_t) -> Option<Self> {
        let (start, length) = (bytes.as_ptr(), bytes.len() as u32);
        // SAFETY: see the top of the file, and the caller's duty; the text is copied.
        unsafe {
            sys::gust_jerry_has_room_for_text(start, length)
                .then(|| Self::adopt(sys::jerry_string(start, length, encoding)))
        }
    }

    #[inline(never)]
    pub(crate) fn define_as(&self, key: &Self, descriptor: &sys::jerry_property_descriptor_t) {
        // SAFETY: see the top of the file; the result, even an exception, is released.
        unsafe {
            sys::jerry_value_free(sys::jerry_object_define_own_prop(self.0, key.0, descriptor))
        }
    }
}

/// What the engine calls for each native function. Only this much is repeated for each.
unsafe extern "C" fn entry<F: Native<Jerry>>(
    info: *const sys::jerry_call_info_t,
    args: *const sys::jerry_value_t,
    count: u32,
) -> sys::jerry_value_t {
    // SAFETY: `F` has no size and is `Copy`, and `Value::function` was given one, so this is a copy
    // of it. The other arguments are the engine's.
    unsafe { call_native(info, args, count, |call| core::mem::zeroed::<F>()(call)) }
}

/// # Safety
/// The first three arguments are those of an external handler.
#[inline(never)]
unsafe fn call_native(
    info: *const sys::jerry_call_info_t,
    args: *const sys::jerry_value_t,
    count: u32,
    code: fn(&Call<Jerry>) -> Result<Jerry>,
) -> sys::jerry_value_t {
    // SAFETY: the engine keeps `info` and `count` arguments alive for the call.
    let call = unsafe {
        Call {
            this: Jerry::borrowed(&(*info).this_value),
            callee: Jerry::borrowed(&(*info).function),
            args: if count == 0 { &[] } else { slice::from_raw_parts(args.cast(), count as usize) },
            undefined: Jerry::borrowed(&sys::GUST_JERRY_UNDEFINED),
        }
    };
    match code(&call) {
        Ok(value) => value.into_raw(),
        // SAFETY: see the top of the file; the engine takes over the reference.
        Err(thrown) => unsafe {
            sys::jerry_throw_value(Jerry::take_exception(thrown).into_raw(), true)
        },
    }
}

impl Clone for Jerry {
    fn clone(&self) -> Self {
        // SAFETY: see the top of the file.
        Self::adopt(unsafe { sys::jerry_value_copy(self.0) })
    }
}

impl Drop for Jerry {
    #[inline(always)]
    fn drop(&mut self) {
        // SAFETY: see the top of the file; this is the one release of our reference.
        unsafe { sys::jerry_value_free(self.0) }
    }
}

impl Value for Jerry {
    const REPORTS_MISSING: bool = true;

    fn undefined() -> Self {
        Self::adopt(sys::GUST_JERRY_UNDEFINED)
    }

    fn null() -> Self {
        Self::adopt(sys::GUST_JERRY_NULL)
    }

    fn boolean(value: bool) -> Self {
        Self::adopt(if value { sys::GUST_JERRY_TRUE } else { sys::GUST_JERRY_FALSE })
    }

    fn number(value: f64) -> Self {
        // SAFETY: see the top of the file.
        Self::adopt(unsafe { sys::gust_jerry_number(&value) })
    }

    fn int(value: i32) -> Self {
        let shifted = value << sys::GUST_JERRY_INTEGER_SHIFT;
        if shifted >> sys::GUST_JERRY_INTEGER_SHIFT == value {
            return Self::adopt(shifted as u32);
        }
        Self::number(value.into())
    }

    fn big_int(bits: u64, is_signed: bool) -> Result<Self> {
        let is_negative = is_signed && (bits as i64) < 0;
        let magnitude = if is_negative { bits.wrapping_neg() } else { bits };
        // SAFETY: see the top of the file; there is one digit.
        Self::checked(unsafe { sys::jerry_bigint(&magnitude, 1, is_negative) })
    }

    #[inline(never)]
    fn string(text: &str) -> Self {
        // SAFETY: see the top of the file; the text is valid UTF-8, and is copied.
        Self::adopt(unsafe {
            sys::jerry_string(text.as_ptr(), text.len() as u32, sys::JERRY_ENCODING_UTF8)
        })
    }

    fn string_if_room(text: &str) -> Option<Self> {
        // SAFETY: a `str` is valid UTF-8.
        unsafe { Self::decode_if_room(text.as_bytes(), sys::JERRY_ENCODING_UTF8) }
    }

    fn string_from_utf8(bytes: &Bytes) -> Option<Self> {
        // SAFETY: nothing can write to the cells before the copy is made, since no script code runs.
        let bytes = unsafe { slice::from_raw_parts(bytes.as_ptr().cast(), bytes.len()) };
        Self::string_if_room(str::from_utf8(bytes).ok()?)
    }

    fn cesu8_string_if_room(bytes: &Bytes) -> Option<Self> {
        // SAFETY: as in `string_from_utf8`; and the text is checked before it is used.
        unsafe {
            let bytes = slice::from_raw_parts(bytes.as_ptr().cast(), bytes.len());
            if !sys::gust_jerry_is_cesu8(bytes.as_ptr(), bytes.len() as u32) {
                return None;
            }
            Self::decode_if_room(bytes, sys::JERRY_ENCODING_CESU8)
        }
    }

    fn lazy_object() -> Self {
        // SAFETY: see the top of the file.
        Self::adopt(unsafe { sys::gust_jerry_lazy_object() })
    }

    fn object() -> Self {
        // SAFETY: see the top of the file.
        Self::adopt(unsafe { sys::jerry_object() })
    }

    fn array() -> Self {
        // SAFETY: see the top of the file.
        Self::adopt(unsafe { sys::jerry_array(0) })
    }

    fn byte_array(length: usize) -> Option<Self> {
        // No heap is near this size, and the engine's own sums overflow further up.
        let length = u32::try_from(length).ok().filter(|&length| length < 1 << 30)?;
        // SAFETY: see the top of the file.
        let array =
            Self::adopt(unsafe { sys::jerry_typedarray(sys::JERRY_TYPEDARRAY_UINT8, length) });
        // The engine allocates the memory only when it is first asked for.
        array.bytes().is_some().then_some(array)
    }

    fn byte_view(span: &Span<Self>) -> Result<Self> {
        let [offset, length] = [span.offset, span.length].map(|n| n.try_into().unwrap_or(u32::MAX));
        // SAFETY: see the top of the file; the engine checks all three.
        Self::checked(unsafe { sys::gust_jerry_byte_view(span.buffer.0, offset, length) })
    }

    fn detached_byte_array() -> Self {
        // SAFETY: see the top of the file; the buffer is new, so nothing has borrowed its bytes.
        unsafe {
            let buffer = Self::adopt(sys::jerry_arraybuffer(8));
            let array = sys::jerry_typedarray_with_buffer(sys::JERRY_TYPEDARRAY_UINT8, buffer.0);
            sys::jerry_value_free(sys::jerry_arraybuffer_detach(buffer.0));
            Self::adopt(array)
        }
    }

    fn error(class: ErrorClass, message: &Self) -> Self {
        let class = match class {
            ErrorClass::Error => sys::JERRY_ERROR_COMMON,
            ErrorClass::Type => sys::JERRY_ERROR_TYPE,
            ErrorClass::Range => sys::JERRY_ERROR_RANGE,
            ErrorClass::Reference => sys::JERRY_ERROR_REFERENCE,
            ErrorClass::Syntax => sys::JERRY_ERROR_SYNTAX,
        };
        // SAFETY: see the top of the file.
        Self::adopt(unsafe { sys::jerry_error(class, message.0) })
    }

    #[inline(always)]
    fn function<F: Native<Self>>(_: F) -> Self {
        const { assert!(size_of::<F>() == 0, "a native function may not capture") };
        // SAFETY: see the top of the file.
        Self::adopt(unsafe { sys::jerry_function_external(Some(entry::<F>)) })
    }

    fn global() -> Self {
        // SAFETY: see the top of the file.
        Self::adopt(unsafe { sys::jerry_current_realm() })
    }

    #[inline(never)]
    fn kind(&self) -> Kind {
        if self.0 == sys::GUST_JERRY_UNDEFINED {
            return Kind::Undefined;
        }
        // SAFETY: see the top of the file.
        match unsafe { sys::jerry_value_type(self.0) } {
            sys::JERRY_TYPE_NULL => Kind::Null,
            sys::JERRY_TYPE_BOOLEAN => Kind::Boolean,
            sys::JERRY_TYPE_NUMBER => Kind::Number,
            sys::JERRY_TYPE_STRING => Kind::String,
            sys::JERRY_TYPE_OBJECT => Kind::Object,
            sys::JERRY_TYPE_FUNCTION => Kind::Function,
            sys::JERRY_TYPE_SYMBOL => Kind::Symbol,
            sys::JERRY_TYPE_BIGINT => Kind::BigInt,
            _ => Kind::Undefined,
        }
    }

    fn as_number(&self) -> Option<f64> {
        let mut number = 0.0;
        // SAFETY: see the top of the file.
        unsafe { sys::gust_jerry_as_number(self.0, &mut number) }.then_some(number)
    }

    #[inline(always)]
    fn as_small_int(&self) -> Option<i32> {
        let is_integer = self.0.trailing_zeros() >= sys::GUST_JERRY_INTEGER_SHIFT;
        is_integer.then_some(self.0 as i32 >> sys::GUST_JERRY_INTEGER_SHIFT)
    }

    fn big_int_bits(&self) -> Option<u64> {
        let (mut magnitude, mut is_negative) = (0_u64, false);
        (self.kind() == Kind::BigInt).then(|| {
            // SAFETY: see the top of the file; there is room for one digit.
            unsafe { sys::jerry_bigint_to_digits(self.0, &mut magnitude, 1, &mut is_negative) };
            if is_negative { magnitude.wrapping_neg() } else { magnitude }
        })
    }

    fn builtin(&self) -> Builtin {
        // SAFETY: see the top of the file.
        let (object, container, elements) = unsafe {
            (
                sys::jerry_object_type(self.0),
                sys::jerry_container_type(self.0),
                sys::jerry_typedarray_type(self.0),
            )
        };
        match object {
            sys::JERRY_OBJECT_TYPE_GENERIC => Builtin::Object,
            sys::JERRY_OBJECT_TYPE_ARRAY => Builtin::Array,
            sys::JERRY_OBJECT_TYPE_ARRAYBUFFER => Builtin::ArrayBuffer,
            sys::JERRY_OBJECT_TYPE_SHARED_ARRAY_BUFFER => Builtin::SharedArrayBuffer,
            sys::JERRY_OBJECT_TYPE_DATAVIEW => Builtin::DataView,
            sys::JERRY_OBJECT_TYPE_BOOLEAN => Builtin::Boxed("Boolean"),
            sys::JERRY_OBJECT_TYPE_NUMBER => Builtin::Boxed("Number"),
            sys::JERRY_OBJECT_TYPE_STRING => Builtin::Boxed("String"),
            sys::JERRY_OBJECT_TYPE_BIGINT => Builtin::Boxed("BigInt"),
            sys::JERRY_OBJECT_TYPE_DATE => Builtin::Date,
            sys::JERRY_OBJECT_TYPE_ERROR => Builtin::Error,
            sys::JERRY_OBJECT_TYPE_REGEXP => Builtin::RegExp,
            _ if container == sys::JERRY_CONTAINER_TYPE_MAP => Builtin::Map,
            _ if container == sys::JERRY_CONTAINER_TYPE_SET => Builtin::Set,
            _ => Builtin::TypedArray(match elements {
                sys::JERRY_TYPEDARRAY_UINT8 => "Uint8Array",
                sys::JERRY_TYPEDARRAY_UINT8CLAMPED => "Uint8ClampedArray",
                sys::JERRY_TYPEDARRAY_INT8 => "Int8Array",
                sys::JERRY_TYPEDARRAY_UINT16 => "Uint16Array",
                sys::JERRY_TYPEDARRAY_INT16 => "Int16Array",
                sys::JERRY_TYPEDARRAY_UINT32 => "Uint32Array",
                sys::JERRY_TYPEDARRAY_INT32 => "Int32Array",
                sys::JERRY_TYPEDARRAY_FLOAT32 => "Float32Array",
                sys::JERRY_TYPEDARRAY_FLOAT64 => "Float64Array",
                sys::JERRY_TYPEDARRAY_BIGINT64 => "BigInt64Array",
                sys::JERRY_TYPEDARRAY_BIGUINT64 => "BigUint64Array",
                _ => return Builtin::Other,
            }),
        }
    }

    fn is_instance_of(&self, class: &Self) -> Result<bool> {
        // The engine's API throws for these, where the language does not.
        if !matches!(self.kind(), Kind::Object | Kind::Function) {
            return Ok(false);
        }
        // SAFETY: see the top of the file.
        let answer = unsafe { sys::jerry_binary_op(sys::JERRY_BIN_OP_INSTANCEOF, self.0, class.0) };
        Ok(Self::checked(answer)?.0 == sys::GUST_JERRY_TRUE)
    }

    fn is_truthy(&self) -> bool {
        // SAFETY: see the top of the file.
        unsafe { sys::jerry_value_to_boolean(self.0) }
    }

    fn is(&self, other: &Self) -> bool {
        // SAFETY: see the top of the file; the result is a boolean, which needs no release.
        unsafe {
            sys::jerry_binary_op(sys::JERRY_BIN_OP_STRICT_EQUAL, self.0, other.0)
                == sys::GUST_JERRY_TRUE
        }
    }

    #[inline(never)]
    fn array_length(&self) -> Option<u32> {
        // SAFETY: see the top of the file.
        unsafe { sys::jerry_value_is_array(self.0).then(|| sys::jerry_array_length(self.0)) }
    }

    #[inline(never)]
    fn bytes(&self) -> Option<&Bytes> {
        let mut length = 0;
        // SAFETY: see the top of the file. The array keeps its buffer alive, the collector never
        // moves one, and only C code could detach it.
        unsafe {
            let start = ptr::NonNull::new(sys::gust_jerry_bytes(self.0, &mut length))?;
            Some(slice::from_raw_parts(start.as_ptr().cast(), length as usize))
        }
    }

    #[inline(never)]
    fn span(&self) -> Option<Span<Self>> {
        let (mut offset, mut length) = (0, 0);
        // SAFETY: see the top of the file.
        let buffer = Self::adopt(unsafe { sys::gust_jerry_span(self.0, &mut offset, &mut length) });
        let (offset, length) = (offset as usize, length as usize);
        (buffer.0 != sys::GUST_JERRY_UNDEFINED).then_some(Span { buffer, offset, length })
    }

    fn promise_state(&self) -> Option<(PromiseState, Self)> {
        // SAFETY: see the top of the file.
        let state = match unsafe { sys::jerry_promise_state(self.0) } {
            sys::JERRY_PROMISE_STATE_PENDING => PromiseState::Pending,
            sys::JERRY_PROMISE_STATE_FULFILLED => PromiseState::Fulfilled,
            sys::JERRY_PROMISE_STATE_REJECTED => PromiseState::Rejected,
            _ => return None,
        };
        // SAFETY: likewise, and this is a promise.
        Some((state, Self::adopt(unsafe { sys::jerry_promise_result(self.0) })))
    }

    fn to_text(&self) -> Result<Self> {
        // SAFETY: see the top of the file.
        Self::checked(unsafe { sys::jerry_value_to_string(self.0) })
    }

    #[inline(never)]
    fn coerce_to_number(&self) -> Result<f64> {
        // SAFETY: see the top of the file.
        let number = Self::checked(unsafe { sys::jerry_value_to_number(self.0) })?;
        Ok(number.as_number().unwrap_or(f64::NAN))
    }

    fn each_cesu8_byte(&self, mut sink: &mut dyn FnMut(u8)) {
        unsafe extern "C" fn forward(byte: u32, sink: *mut core::ffi::c_void) {
            // SAFETY: this is the pointer given just below, which outlives the iteration.
            unsafe { (*sink.cast::<&mut dyn FnMut(u8)>())(byte as u8) }
        }
        let sink = ptr::from_mut(&mut sink).cast();
        // SAFETY: see the top of the file.
        unsafe { sys::jerry_string_iterate(self.0, sys::JERRY_ENCODING_CESU8, Some(forward), sink) }
    }

    fn get_by(&self, key: &Self) -> Result<Self> {
        // SAFETY: see the top of the file.
        Self::checked(unsafe { sys::jerry_object_get(self.0, key.0) })
    }

    fn get_index(&self, index: u32) -> Result<Self> {
        // SAFETY: see the top of the file.
        Self::checked(unsafe { sys::gust_jerry_get_index(self.0, index) })
    }

    fn has_own(&self, key: &Self) -> Result<bool> {
        // SAFETY: see the top of the file.
        let answer = unsafe { sys::jerry_object_has_own(self.0, key.0) };
        Ok(Self::checked(answer)?.into_raw() == sys::GUST_JERRY_TRUE)
    }

    fn enumerable_keys(&self) -> Result<Self> {
        // SAFETY: see the top of the file.
        Self::checked(unsafe { sys::jerry_object_keys(self.0) })
    }

    fn define_by(&self, key: &Self, value: &Self, property: Property) {
        let flags = sys::JERRY_PROP_IS_VALUE_DEFINED
            | sys::JERRY_PROP_IS_WRITABLE_DEFINED
            | match property {
                Property::Plain => sys::JERRY_PROP_IS_WRITABLE | sys::JERRY_PROP_IS_ENUMERABLE,
                Property::Hidden | Property::Permanent => sys::JERRY_PROP_IS_WRITABLE,
                Property::ReadOnly => sys::JERRY_PROP_IS_ENUMERABLE,
            };
        let flags = if property == Property::Permanent { 0 } else { CONFIGURABLE } | flags as u16;
        self.define_as(
            key,
            &sys::jerry_property_descriptor_t { flags, value: value.0, getter: 0, setter: 0 },
        );
    }

    fn define_index(&self, index: u32, value: &Self) {
        // SAFETY: see the top of the file; the result, even an exception, is released.
        unsafe { sys::jerry_value_free(sys::jerry_object_set_index(self.0, index, value.0)) }
    }

    fn define_accessor(&self, key: &Self, accessor: &Self, can_set: bool) {
        let setter = if can_set { sys::JERRY_PROP_IS_SET_DEFINED } else { 0 };
        let flags = CONFIGURABLE | (sys::JERRY_PROP_IS_GET_DEFINED | setter) as u16;
        self.define_as(
            key,
            &sys::jerry_property_descriptor_t {
                flags,
                value: 0,
                getter: accessor.0,
                setter: accessor.0,
            },
        );
    }

    fn get_prototype(&self) -> Result<Self> {
        // SAFETY: see the top of the file.
        Self::checked(unsafe { sys::jerry_object_proto(self.0) })
    }

    fn set_prototype(&self, prototype: &Self) {
        // SAFETY: see the top of the file; the result, even an exception, is released.
        unsafe { sys::jerry_value_free(sys::jerry_object_set_proto(self.0, prototype.0)) }
    }

    #[inline(always)]
    fn tag(&self) -> u32 {
        // SAFETY: see the top of the file.
        unsafe { sys::gust_jerry_tag(self.0) }
    }

    fn set_tag(&self, tag: u32) {
        // SAFETY: see the top of the file.
        unsafe { sys::gust_jerry_set_tag(self.0, tag) }
    }

    fn internal(&self) -> Self {
        // SAFETY: see the top of the file.
        Self::adopt(unsafe { sys::gust_jerry_internal(self.0) })
    }

    fn set_internal(&self, value: &Self) {
        // SAFETY: see the top of the file.
        unsafe { sys::gust_jerry_set_internal(self.0, value.0) }
    }

    fn call_as_constructor(&self, args: &[Self]) -> Result<Self> {
        // SAFETY: as in `call`.
        Self::checked(unsafe {
            sys::jerry_construct(self.0, args.as_ptr().cast(), args.len() as u32)
        })
    }

    fn call(&self, this: &Self, args: &[Self]) -> Result<Self> {
        // SAFETY: see the top of the file; `Self` is transparent, so `args` is an array of values.
        Self::checked(unsafe {
            sys::jerry_call(self.0, this.0, args.as_ptr().cast(), args.len() as u32)
        })
    }

    #[inline(never)]
    fn throw(self) -> Thrown {
        // SAFETY: only this thread uses `THROWN`, which holds one reference.
        drop(Self::adopt(unsafe { ptr::replace(&raw mut THROWN, self.into_raw()) }));
        Thrown
    }

    fn take_exception(_: Thrown) -> Self {
        // SAFETY: as in `throw`.
        Self::adopt(unsafe { ptr::replace(&raw mut THROWN, sys::GUST_JERRY_UNDEFINED) })
    }

    fn load_source(name: &str, source: &str, form: Form) -> Result<Self> {
        let (name, parameters) = (Self::string(name), Self::string(MODULE_PARAMETERS));
        let has_parameters =
            if form == Form::Module { sys::JERRY_PARSE_HAS_ARGUMENT_LIST } else { 0 };
        let options = sys::jerry_parse_options_t {
            options: (sys::JERRY_PARSE_HAS_SOURCE_NAME | has_parameters) as _,
            argument_list: parameters.0,
            source_name: name.0,
            ..Default::default()
        };
        // SAFETY: see the top of the file; the source is valid UTF-8, and is not kept.
        let code = unsafe { sys::jerry_parse(source.as_ptr(), source.len(), &options) };
        let code = Self::checked(code).map_err(|thrown| match Self::take_exception(thrown) {
            // That is how the parser says that it has run out of memory.
            error if error.0 == sys::GUST_JERRY_NULL => Self::script_heap_exhausted(),
            error => error.throw(),
        })?;
        match form {
            Form::Module => Ok(code),
            // SAFETY: see the top of the file.
            Form::Script => Self::checked(unsafe { sys::jerry_run(code.0) }),
        }
    }

    fn run_jobs() -> Result {
        // SAFETY: see the top of the file.
        Self::checked(unsafe { sys::jerry_run_jobs() }).map(drop)
    }

    fn heap_in_use() -> usize {
        // SAFETY: see the top of the file.
        unsafe { sys::jerry_heap_gc(sys::JERRY_GC_PRESSURE_HIGH) };
        crate::heap_statistics()[1]
    }

    fn heap_use() -> HeapUse {
        let used = Self::heap_in_use();
        // SAFETY: see the top of the file.
        let array_buffers = unsafe { sys::gust_jerry_array_buffer_bytes() };
        HeapUse { size: crate::heap_statistics()[0], used, array_buffers }
    }
}
