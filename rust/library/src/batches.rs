//! `chunks` and `windows`: iterators that give several of another's values at a time.

use gust_engine::{Call, Result, ValueExt};

use crate::helpers::{self, ARGUMENT, COUNT, EXTRA, Helper};
use crate::iteration::{Source, abandon};
use crate::iterators::SOURCE;
use crate::operations::{Derived, Operations};

/// The slot for the values of the last window, which the script has only a copy of.
const LAST: u8 = COUNT;
/// The slot for whether a first window that is too short is given.
const ALLOWS_PARTIAL: u8 = EXTRA;

#[inline(never)]
pub(crate) fn create<V: Operations>(call: &Call<V>, kind: Helper) -> Result<V> {
    let iterator = call.this.expect_object()?;
    let allows_partial = check(call, kind).map_err(|thrown| abandon(iterator, thrown))?;
    let helper = helpers::start(kind, call.arg(0));
    Source::direct(iterator)?.keep(&helper, SOURCE);
    helper.set_slot(ALLOWS_PARTIAL, &V::boolean(allows_partial));
    Ok(helper)
}

/// Gives whether a batch may be short.
fn check<V: Operations>(call: &Call<V>, kind: Helper) -> Result<bool> {
    let size = call.arg(0).expect_whole()?;
    if size.is_infinite() {
        return Err(V::type_error("expected a whole number"));
    }
    if size < 1.0 || size > u32::MAX.into() {
        return Err(V::range_error("the size must be from 1 to 2^32 - 1"));
    }
    Ok(kind == Helper::Chunks || call.arg(1).choice("only-full allow-partial")? == 1)
}

pub(crate) fn next_chunk<V: Operations>(helper: &V) -> Result<Option<V>> {
    let source = Source::kept(helper, SOURCE);
    if source.iterator.is_undefined() {
        return Ok(None);
    }
    let chunk = V::array();
    for count in 0..helper.count_in(ARGUMENT) {
        let Some(value) = source.step()? else {
            // An iterator that has ended is neither stepped again nor closed.
            helper.set_slot(SOURCE, &V::undefined());
            return Ok((count > 0 && helper.slot(ALLOWS_PARTIAL).is_truthy()).then_some(chunk));
        };
        source.closing(chunk.append(&value))?;
    }
    Ok(Some(chunk))
}

pub(crate) fn next_window<V: Operations>(helper: &V) -> Result<Option<V>> {
    let (source, last) = (Source::kept(helper, SOURCE), helper.slot(LAST));
    let window = if last.is_undefined() || source.iterator.is_undefined() {
        let Some(first) = next_chunk(helper)? else { return Ok(None) };
        first
    } else {
        let Some(value) = source.step()? else { return Ok(None) };
        let window = source.closing(copy_from(&last, 1))?;
        source.closing(window.append(&value))?;
        window
    };
    helper.set_slot(LAST, &window);
    copy_from(&window, 0).map(Some)
}

#[inline(never)]
fn copy_from<V: Operations>(list: &V, start: u64) -> Result<V> {
    let copy = V::array();
    for index in start..list.length()? {
        copy.append(&list.element(index)?)?;
    }
    Ok(copy)
}
