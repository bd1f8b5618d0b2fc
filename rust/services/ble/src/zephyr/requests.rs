//! Reads and writes.
//!
//! The host wants each answer before its callback returns, so its receiving thread sleeps here while
//! the script has its turns. That thread holds no lock meanwhile, and nothing that a script can call
//! waits for it. There is one such thread, and so one request at a time.

use core::ffi::c_void;
use core::{ptr, slice};

use gust_hal::Bytes;
use gust_services::ble::model::access::AttError;
use gust_services::ble::model::exchange::{ANSWER_TIME, MAX_VALUE, Operation, Outcome, Request};
use gust_services::ble::model::links::Links;
use gust_services::ble::model::load;

use super::host::with_links;
use super::peers::{self, Connection};
use super::table;
use crate::shared::Shared;
use crate::sys;

/// The connection whose request is waiting, or null; and the host's buffer for that request.
static WAITING: Shared<(Connection, *mut u8)> = Shared::new((ptr::null_mut(), ptr::null_mut()));

fn ask(connection: Connection, request: Request, buffer: *mut u8) -> Outcome {
    // One packet can hold several requests, and the link may have gone during an earlier one.
    if request.operation != Operation::Command && !peers::is_connected(connection) {
        return Err(AttError::UNLIKELY);
    }
    with_links(|links| links.ask(request))?;
    WAITING.set((connection, buffer));
    // SAFETY: this is a thread. It is cooperative, so the script has not run since the request was put.
    unsafe { sys::gust_ble_await_settled(ANSWER_TIME) };
    WAITING.set((ptr::null_mut(), ptr::null_mut()));
    with_links(Links::conclude)
}

fn as_result(outcome: Outcome) -> isize {
    outcome.map_or_else(|error| -isize::from(error.0), |size| size as isize)
}

/// The host reports a lost link on the very thread that is waiting. This hears of it sooner.
#[unsafe(no_mangle)]
extern "C" fn gust_rust_ble_state_changed(connection: Connection) {
    if WAITING.get().0 == connection && !peers::is_connected(connection) {
        with_links(|links| links.exchange.abandon(peers::number_of(connection)));
    }
}

pub extern "C" fn read(
    connection: Connection,
    row: *const sys::bt_gatt_attr,
    buffer: *mut c_void,
    size: u16,
    offset: u16,
) -> isize {
    // The host reads some descriptors for itself, to hash the table.
    if connection.is_null() {
        return 0;
    }
    let (peer, attribute) = (peers::number_of(connection), table::index_of(row));
    let request = Request { operation: Operation::Read, peer, attribute, offset, size };
    as_result(ask(connection, request, buffer.cast()))
}

pub extern "C" fn write(
    connection: Connection,
    row: *const sys::bt_gatt_attr,
    data: *const c_void,
    size: u16,
    offset: u16,
    flags: u8,
) -> isize {
    let has = |flag: sys::bt_gatt_attr_write_flag| u64::from(flags) & u64::from(flag) != 0;
    let (peer, attribute) = (peers::number_of(connection), table::index_of(row));
    let operation =
        if has(sys::BT_GATT_WRITE_FLAG_CMD) { Operation::Command } else { Operation::Write };
    let request = Request { operation, peer, attribute, offset, size };
    if has(sys::BT_GATT_WRITE_FLAG_EXECUTE) {
        with_links(|links| links.execute(peer));
    }
    as_result(match has(sys::BT_GATT_WRITE_FLAG_PREPARE) {
        true => with_links(|links| links.prepare(request)).map(|()| 0),
        false => ask(connection, request, data.cast_mut().cast()),
    })
}

/// Copies the data of a write.
///
/// # Safety
/// The request is the one that is waiting, and the receiving thread cannot run.
pub unsafe fn copy_written(request: &Request, into: &mut [u8; MAX_VALUE]) {
    if request.operation != Operation::Read && request.size > 0 {
        let size = usize::from(request.size).min(MAX_VALUE);
        // SAFETY: by the caller's duty the host's buffer is there, with that many bytes.
        unsafe { ptr::copy_nonoverlapping(WAITING.get().1, into.as_mut_ptr(), size) };
    }
}

pub fn answer(id: u32, answer: Result<&Bytes, AttError>) -> bool {
    with_links(|links| {
        let length = links.exchange.answer(id, answer.map(<[_]>::len));
        if let (Some(length @ 1..), Ok(data)) = (length, answer) {
            // SAFETY: only a read that is still waiting takes data, and no more than its buffer holds.
            load(data, unsafe { slice::from_raw_parts_mut(WAITING.get().1, length) });
        }
        length.is_some()
    })
}
