//! Passes reads and writes to a script's objects, and their answers to the radio.
//!
//! A request's `answer(result, data?)` is a native function, whose number is the id and two flags.

use gust_core::buffer::contents;
use gust_core::require;
use gust_engine::{Bytes, Result, Value, ValueExt};

use super::values::{self, member};
use super::{Owner, Peer};
use crate::ble::model::access::AttError;
use crate::ble::model::exchange::{ID_BITS, Operation, Request};
use crate::ble::model::service::Kind;
use crate::{Call, Host};

const IS_READ: u32 = 1 << ID_BITS;
const IS_ANSWERED: u32 = 2 << ID_BITS;

/// Only the first answer counts. Gives `false` if this is the first, and it came too late.
#[inline(never)]
fn settle<H: Host>(answer: &H::Value, outcome: core::result::Result<&Bytes, AttError>) -> bool {
    let number = require::function_number(answer).unwrap_or(IS_ANSWERED);
    require::number_function(answer, number | IS_ANSWERED);
    number & IS_ANSWERED != 0 || radio!(answer(number & !IS_READ, outcome))
}

fn answer<H: Host>(call: &Call<H>) -> Result<H::Value> {
    let number = require::function_number(call.callee).unwrap_or(IS_ANSWERED);
    let (result, value) = (call.arg(0).as_number().unwrap_or(-1.0), call.arg(1));
    let has_data = number & (IS_READ | IS_ANSWERED) == IS_READ && result == 0.0;
    let data =
        if has_data && !value.is_nullish() { &values::data::<H>(value)? } else { call.undefined };
    let outcome = match (0.0..256.0).contains(&result).then_some(result as u8) {
        Some(0) => Ok(contents(data)),
        code => Err(code.map_or(AttError::UNLIKELY, AttError)),
    };
    Ok(H::Value::boolean(settle::<H>(call.callee, outcome)))
}

/// Refuses a request if what its handler returned is a promise that rejects.
pub fn watch<H: Host>(returned: &H::Value, answer: &H::Value) -> Result {
    if returned.promise_state().is_none() {
        return Ok(());
    }
    let refuse = H::Value::function(|call| {
        let code = H::Value::int(AttError::UNLIKELY.0.into());
        call.callee.internal().call(call.undefined, &[code])?;
        Err(call.arg(0).clone().throw())
    });
    values::call_method(returned, "catch", &[values::closure(refuse, 0, answer)]).map(drop)
}

pub fn serve<H: Host>(
    id: u32,
    request: &Request,
    #[allow(unused_variables, reason = "a build may have only ble")] peer: &Peer,
    owner: &Owner<H::Value>,
    kind: Kind,
    data: &H::Value,
) -> Result {
    let flags = match request.operation {
        Operation::Read => IS_READ,
        Operation::Write => 0,
        Operation::Command => IS_ANSWERED,
    };
    let answer = H::Value::function(answer::<H>);
    require::number_function(&answer, id | flags);
    let (object, offset) = (&owner.object, usize::from(request.offset));
    match (kind, owner.dialect) {
        (Kind::Descriptor, _) if flags == IS_READ => read_value::<H>(object, offset, &answer),
        #[cfg(CONFIG_GUST_BLE_PERIPHERAL_API)]
        (Kind::Descriptor, _) => write_value::<H>(object, offset, contents(data), &answer),
        #[cfg(CONFIG_GUST_BLE_PERIPHERAL_API)]
        (_, super::Dialect::Peripheral) => {
            super::peripheral::ask::<H>(object, request, peer, data, &answer)
        }
        _ => ask::<H>(object, request, data, &answer),
    }
    .inspect_err(|_| _ = settle::<H>(&answer, Err(AttError::UNLIKELY)))
}

/// Calls the handler of one of `ble`'s characteristics.
fn ask<H: Host>(
    object: &H::Value,
    request: &Request,
    data: &H::Value,
    answer: &H::Value,
) -> Result {
    let is_read = request.operation == Operation::Read;
    let handler = member(object, if is_read { "onReadRequest" } else { "onWriteRequest" })?;
    let offset = H::Value::int(request.offset.into());
    let returned = match (handler.is_function(), is_read) {
        (true, true) => handler.call(object, &[offset, answer.clone()])?,
        (true, false) => {
            let is_command = H::Value::boolean(request.operation == Operation::Command);
            handler.call(object, &[data.clone(), offset, is_command, answer.clone()])?
        }
        (false, true) => return read_value::<H>(object, request.offset.into(), answer),
        (false, false) => H::Value::boolean(settle::<H>(answer, Err(AttError::UNLIKELY))),
    };
    watch::<H>(&returned, answer)
}

/// Answers a read from the `value` of a characteristic or descriptor.
#[inline(never)]
fn read_value<H: Host>(object: &H::Value, offset: usize, answer: &H::Value) -> Result {
    let value = member(object, "value")?;
    if value.is_nullish() {
        settle::<H>(answer, Err(AttError::UNLIKELY));
    } else {
        let data = values::data::<H>(&value)?;
        settle::<H>(answer, contents(&data).get(offset..).ok_or(AttError::INVALID_OFFSET));
    }
    Ok(())
}

/// Replaces the `value` of a descriptor from `offset` on.
#[cfg(CONFIG_GUST_BLE_PERIPHERAL_API)]
fn write_value<H: Host>(
    object: &H::Value,
    offset: usize,
    data: &Bytes,
    answer: &H::Value,
) -> Result {
    use gust_core::buffer;
    let old = values::data_or_empty::<H>(object, "value")?;
    let kept = contents(&old).get(..offset).ok_or(AttError::INVALID_OFFSET);
    if let Ok(kept) = kept {
        let joined = buffer::resized::<H>(kept, offset + data.len())?;
        buffer::move_bytes(data, contents(&joined).get(offset..).unwrap_or_default());
        values::assign(object, "value", joined)?;
    }
    settle::<H>(answer, kept);
    Ok(())
}
