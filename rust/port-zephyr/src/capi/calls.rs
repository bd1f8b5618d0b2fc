//! The arguments and the result of a call from a script to C.
//!
//! None of this runs script code, and the result is made only after the C function has returned, so
//! a full script heap never ends the thread while the application holds a lock.

use alloc::vec::Vec;
use core::ffi::{CStr, c_char, c_int, c_void};
use core::mem::MaybeUninit;
use core::slice;

use gust_core::buffer;
use gust_core::errors::{Decimal, ErrorKind};
use gust_engine::{Kind, Result, Value, ValueExt, text};
use gust_engine_jerry::Jerry;

use super::errors;
use crate::host::Zephyr;
use crate::supervisor;

/// A call from a script. It is valid only on the script's thread, until the function returns.
pub struct gust_call {
    args: *const [Jerry],
    reply: Reply,
}

/// The errors that a function can throw.
#[repr(C)]
#[allow(dead_code, reason = "C makes these")]
pub enum gust_error {
    GUST_ERROR = 0,
    GUST_TYPE_ERROR = 1,
    GUST_RANGE_ERROR = 2,
    GUST_NOT_SUPPORTED_ERROR = 3,
    GUST_SYSTEM_ERROR = 4,
}

enum Reply {
    Undefined,
    Boolean(bool),
    Integer(i32),
    Number(f64),
    Text(Vec<u8>),
    Bytes(Vec<u8>),
    Error(ErrorKind, Vec<u8>),
    BadArgument(ErrorKind, usize, &'static str),
    NoMemory,
}

pub(super) fn make(
    name: &str,
    function: unsafe extern "C" fn(*mut gust_call),
    from: &gust_core::Call<Zephyr>,
) -> Result<Jerry> {
    // The engine allocates a typed array's memory on first use, which may collect or fail.
    from.args.iter().for_each(|argument| _ = argument.bytes());
    let mut call = gust_call { args: from.args, reply: Reply::Undefined };
    // SAFETY: the application's own function, with a call that outlives it.
    supervisor::unkillable(|| unsafe { function(&mut call) });

    let throw = gust_core::errors::throw::<Zephyr>;
    let string = |bytes: &[u8]| {
        Jerry::string_from_chars(&|sink| text::decode_utf8(bytes.iter().copied(), sink))
    };
    match call.reply {
        Reply::Undefined => Ok(Jerry::undefined()),
        Reply::Boolean(value) => Ok(Jerry::boolean(value)),
        Reply::Integer(value) => Ok(Jerry::int(value)),
        Reply::Number(value) => Ok(Jerry::number(value)),
        Reply::Text(bytes) => string(&bytes),
        Reply::Bytes(bytes) => buffer::from_slice::<Zephyr>(&bytes),
        Reply::Error(kind, message) => Err(throw(kind, &[&string(&message)?.to_utf8()?])),
        Reply::BadArgument(kind, index, problem) => Err(throw(
            kind,
            &[name, ": argument ", Decimal::new(index as u32 + 1).as_str(), problem],
        )),
        Reply::NoMemory => Err(Jerry::native_heap_exhausted()),
    }
}

impl gust_call {
    fn args(&self) -> &[Jerry] {
        // SAFETY: `make` keeps the arguments for as long as the call.
        unsafe { &*self.args }
    }

    /// An error stands, whatever is set after it.
    fn set(&mut self, reply: Reply) {
        if !matches!(self.reply, Reply::Error(..) | Reply::BadArgument(..) | Reply::NoMemory) {
            self.reply = reply;
        }
    }

    fn set_copy(&mut self, bytes: &[u8], reply: impl FnOnce(Vec<u8>) -> Reply) {
        let mut copy = Vec::new();
        if copy.try_reserve_exact(bytes.len()).is_err() {
            return self.set(Reply::NoMemory);
        }
        copy.extend_from_slice(bytes);
        self.set(reply(copy));
    }

    fn refuse(&mut self, kind: ErrorKind, index: usize, problem: &'static str) -> c_int {
        self.set(Reply::BadArgument(kind, index, problem));
        errors().invalid
    }

    fn number(&mut self, index: usize) -> core::result::Result<f64, c_int> {
        let number = self.args().get(index).and_then(Value::as_number);
        number.ok_or_else(|| self.refuse(ErrorKind::Type, index, " must be a number"))
    }
}

/// How many arguments the script gave.
#[unsafe(no_mangle)]
pub extern "C" fn gust_arg_count(call: &gust_call) -> usize {
    call.args().len()
}

/// Reads a number, dropping any fraction.
///
/// Each gust_arg function returns 0, or -EINVAL if the argument is missing or unfit. In that case
/// the call will throw an error that says so, and the function need only return.
#[unsafe(no_mangle)]
pub extern "C" fn gust_arg_int(call: &mut gust_call, index: usize, value: &mut i32) -> c_int {
    match call.number(index) {
        Ok(number) if number > f64::from(i32::MIN) - 1.0 && number < f64::from(i32::MAX) + 1.0 => {
            *value = number as i32;
            0
        }
        Ok(_) => call.refuse(ErrorKind::Range, index, " does not fit in 32 bits"),
        Err(failure) => failure,
    }
}

/// Reads a number.
#[unsafe(no_mangle)]
pub extern "C" fn gust_arg_number(call: &mut gust_call, index: usize, value: &mut f64) -> c_int {
    call.number(index).map(|number| *value = number).err().unwrap_or(0)
}

/// Reads true or false.
#[unsafe(no_mangle)]
pub extern "C" fn gust_arg_bool(call: &mut gust_call, index: usize, value: &mut bool) -> c_int {
    let Some(argument) = call.args().get(index).filter(|argument| argument.kind() == Kind::Boolean)
    else {
        return call.refuse(ErrorKind::Type, index, " must be true or false");
    };
    *value = argument.is_truthy();
    0
}

/// Copies a string as UTF-8, with a final NUL. One that does not fit is refused, never cut.
///
/// @return Its length in bytes, which counts any NUL inside it; or -EINVAL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn gust_arg_string(
    call: &mut gust_call,
    index: usize,
    buffer: *mut c_char,
    size: usize,
) -> c_int {
    let Some(argument) = call.args().get(index).filter(|argument| argument.is_string()) else {
        return call.refuse(ErrorKind::Type, index, " must be a string");
    };
    let mut written = 0;
    let mut append = |byte: u8| {
        if written < size {
            // SAFETY: the caller passes `size` bytes.
            unsafe { buffer.cast::<u8>().add(written).write(byte) };
        }
        written += 1;
    };
    argument.each_utf8_byte(&mut append);
    append(0);
    if written > size {
        return call.refuse(ErrorKind::Range, index, " is too long");
    }
    written as c_int - 1
}

/// Lends the memory of a Buffer or a Uint8Array, to read or write until the function returns.
#[unsafe(no_mangle)]
pub extern "C" fn gust_arg_bytes(
    call: &mut gust_call,
    index: usize,
    data: &mut *mut u8,
    size: &mut usize,
) -> c_int {
    let Some(bytes) = call.args().get(index).and_then(Value::bytes) else {
        return call.refuse(ErrorKind::Type, index, " must be a Buffer");
    };
    (*data, *size) = (bytes.as_ptr().cast_mut().cast(), bytes.len());
    0
}

/// Makes the call return an integer. Each gust_return function replaces any earlier result.
#[unsafe(no_mangle)]
pub extern "C" fn gust_return_int(call: &mut gust_call, value: i32) {
    call.set(Reply::Integer(value));
}

#[allow(dead_code, improper_ctypes, reason = "declared for gust.h only; the glue defines it")]
unsafe extern "C" {
    /// Makes the call return any number.
    pub fn gust_return_number(call: &mut gust_call, value: f64);
}

/// On native_sim, Rust and C pass doubles in different registers, so the glue passes a pointer.
/// cbindgen:ignore
#[unsafe(no_mangle)]
extern "C" fn gust_return_number_at(call: &mut gust_call, value: &f64) {
    call.set(Reply::Number(*value));
}

/// Makes the call return true or false.
#[unsafe(no_mangle)]
pub extern "C" fn gust_return_bool(call: &mut gust_call, value: bool) {
    call.set(Reply::Boolean(value));
}

/// # Safety
/// `text` is null or ends in NUL.
unsafe fn c_bytes<'a>(text: *const c_char) -> &'a [u8] {
    // SAFETY: by the caller's duty.
    if text.is_null() { &[] } else { unsafe { CStr::from_ptr(text) }.to_bytes() }
}

/// Makes the call return a copy of a string. Bytes that are not UTF-8 become U+FFFD.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn gust_return_string(call: &mut gust_call, text: *const c_char) {
    // SAFETY: the caller passes a string.
    call.set_copy(unsafe { c_bytes(text) }, Reply::Text);
}

/// Makes the call return a Buffer with a copy of these bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn gust_return_bytes(call: &mut gust_call, data: *const c_void, size: usize) {
    // SAFETY: the caller passes `size` bytes.
    let bytes = if size == 0 { &[] } else { unsafe { slice::from_raw_parts(data.cast(), size) } };
    call.set_copy(bytes, Reply::Bytes);
}

/// Makes the call throw once the function has returned. The first error set is the one thrown.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn gust_throw(
    call: &mut gust_call,
    error: MaybeUninit<gust_error>,
    message: *const c_char,
) {
    // C may pass any integer, which would not be a valid enum. Its low byte is first on every target.
    // SAFETY: C passed a value, so the byte is initialised.
    let number = unsafe { error.as_ptr().cast::<u8>().read() };
    let kind = [
        (gust_error::GUST_TYPE_ERROR as u8, ErrorKind::Type),
        (gust_error::GUST_RANGE_ERROR as u8, ErrorKind::Range),
        (gust_error::GUST_NOT_SUPPORTED_ERROR as u8, ErrorKind::NotSupported),
        (gust_error::GUST_SYSTEM_ERROR as u8, ErrorKind::System),
    ]
    .into_iter()
    .find_map(|(known, kind)| (known == number).then_some(kind))
    .unwrap_or(ErrorKind::Error);
    // SAFETY: the caller passes a string.
    call.set_copy(unsafe { c_bytes(message) }, |message| Reply::Error(kind, message));
}
