//! Answers the engine's questions about the library's members. `replaced/library.c` asks them.

use core::cell::Cell;
use core::ffi::c_void;
use core::slice;

use gust_engine::{Call, Kind, Result, Value};
use gust_library::members::{self, CAPACITY, Form, Member};
use gust_library::{Owner, errors};

use crate::operations::{attributes_code, owner_from_code};
use crate::{Jerry, sys};

/// A bit for each member that the script has deleted, so that it is not made again.
struct Deleted([Cell<u8>; CAPACITY / 8]);

// SAFETY: by the duties of `start`, one thread uses the engine, and only the engine leads here.
unsafe impl Sync for Deleted {}

static DELETED: Deleted = Deleted([const { Cell::new(0) }; CAPACITY / 8]);

/// The byte and the mask of a member's bit.
fn deleted_bit(index: usize) -> (&'static Cell<u8>, u8) {
    (&DELETED.0[index % CAPACITY / 8], 1 << (index % 8))
}

/// Gives a new engine all the members.
pub(crate) fn reset() {
    DELETED.0.iter().for_each(|byte| byte.set(0));
}

/// The member with this index, if it is a property that has not been deleted.
#[inline(never)]
fn present(index: usize) -> Option<&'static Member<Jerry>> {
    let (byte, mask) = deleted_bit(index);
    Member::at(index).filter(|member| member.form != Form::Setter && byte.get() & mask == 0)
}

fn indexes(owner: Option<Owner>) -> core::ops::Range<usize> {
    owner.map_or(0..0, Member::<Jerry>::of)
}

/// # Safety
/// `name` points to `size` bytes.
#[inline(never)]
unsafe fn find(
    owner: sys::gust_jerry_owner_t,
    key: &Jerry,
    name: *const u8,
    size: u32,
) -> Option<(usize, &'static Member<Jerry>)> {
    // SAFETY: by the caller's duty.
    let name = unsafe { slice::from_raw_parts(name, size as usize) };
    indexes(owner_from_code(owner)).find_map(|index| {
        // Nearly every search finds nothing, and ends at the lengths.
        Member::<Jerry>::at(index).filter(|member| member.name.as_bytes() == name)?;
        Some((index, present(index).filter(|member| member.key().is(key))?))
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn gust_library_instantiate(
    owner: sys::gust_jerry_owner_t,
    raw_key: sys::jerry_value_t,
    name: *const u8,
    size: u32,
) -> bool {
    let key = Jerry::borrowed(&raw_key);
    // SAFETY: the engine passes the text of a live string.
    let Some((index, member)) = (unsafe { find(owner, key, name, size) }) else { return false };
    let value = members::make(index, key);
    let setter = match member.form {
        Form::Getter => members::make(index + 1, key),
        _ => Jerry::undefined(),
    };
    let attributes = attributes_code(member.attributes());
    // SAFETY: the engine has just found that the owner lacks this property.
    unsafe { sys::gust_jerry_attach(owner, raw_key, value.raw(), setter.raw(), attributes) };
    true
}

#[unsafe(no_mangle)]
unsafe extern "C" fn gust_library_delete(
    owner: sys::gust_jerry_owner_t,
    key: sys::jerry_value_t,
    name: *const u8,
    size: u32,
) -> bool {
    // SAFETY: the engine passes the text of a live string.
    let found = unsafe { find(owner, Jerry::borrowed(&key), name, size) };
    found
        .map(|(index, _)| deleted_bit(index))
        .map(|(byte, mask)| byte.set(byte.get() | mask))
        .is_some()
}

#[unsafe(no_mangle)]
unsafe extern "C" fn gust_library_list(
    owner: sys::gust_jerry_owner_t,
    wants_symbols: bool,
    keys: *mut c_void,
) -> u32 {
    let mut count = 0;
    for member in indexes(owner_from_code(owner)).filter_map(present) {
        let key = member.key();
        if (key.kind() == Kind::Symbol) == wants_symbols {
            // SAFETY: `keys` is the engine's list, which takes over the reference.
            unsafe { sys::gust_jerry_list_key(keys, key.into_raw()) };
            count += 1;
        }
    }
    count
}

#[unsafe(no_mangle)]
unsafe extern "C" fn gust_library_call(
    index: u32,
    this: sys::jerry_value_t,
    args: *const sys::jerry_value_t,
    count: u32,
) -> sys::jerry_value_t {
    let undefined = Jerry::borrowed(&sys::GUST_JERRY_UNDEFINED);
    // SAFETY: the engine keeps `count` arguments alive for the call, and gives a routine a list
    // even if there are none. `Jerry` is transparent.
    let args = unsafe { slice::from_raw_parts(args.cast(), count as usize) };
    let call = Call { this: Jerry::borrowed(&this), callee: undefined, args, undefined };
    let member = Member::at(index as usize);
    returned(member.map_or_else(|| Ok(Jerry::undefined()), |member| (member.code)(&call)))
}

#[unsafe(no_mangle)]
extern "C" fn gust_library_complete_error(
    error: sys::jerry_value_t,
    options: sys::jerry_value_t,
    list: Option<&sys::jerry_value_t>,
) -> sys::jerry_value_t {
    let (error, options) = (Jerry::borrowed(&error), Jerry::borrowed(&options));
    returned(
        errors::complete(error, options, list.map(Jerry::borrowed)).map(|()| Jerry::undefined()),
    )
}

/// A result as the engine's API has it.
#[inline(never)]
fn returned(result: Result<Jerry>) -> sys::jerry_value_t {
    match result {
        Ok(value) => value.into_raw(),
        // SAFETY: this thread owns the engine, which takes over the reference.
        Err(thrown) => unsafe {
            sys::jerry_throw_value(Jerry::take_exception(thrown).into_raw(), true)
        },
    }
}
