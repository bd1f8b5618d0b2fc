//! Iterator helpers: what they all share, and `map`, `filter`, `flatMap`, `take` and `drop`.

use gust_engine::{Call, Result, ValueExt};

use crate::iteration::{Source, abandon, close};
use crate::iterators::{BRAND, SOURCE, branded, source_with_callback};
use crate::operations::{Derived, Operations, Owner, integer};
use crate::{batches, combining};

/// The slot for the callback, or for how many values are still to be taken or dropped.
pub(crate) const ARGUMENT: u8 = SOURCE + 2;
/// The slot for how many values the callback has been given.
pub(crate) const COUNT: u8 = ARGUMENT + 1;
/// The slot for a [`State`].
const STATE: u8 = COUNT + 1;
/// The two slots for the iterator that `flatMap` or `concat` is in the middle of.
pub(crate) const INNER: u8 = STATE + 1;
/// One more slot, for the kinds that need it.
pub(crate) const EXTRA: u8 = INNER + 2;

/// The largest finite limit. No iterator gets this far, so it stands for infinity too.
const MAX_LIMIT: u64 = (1 << 53) - 1;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Helper {
    Map,
    Filter,
    FlatMap,
    Take,
    Drop,
    Chunks,
    Windows,
    Concat,
    Zip,
}

/// As of a generator. A slot that was never set reads as the first.
#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Fresh,
    Paused,
    Running,
    Done,
}

impl State {
    #[inline(never)]
    fn enter<V: Operations>(self, helper: &V) {
        helper.set_slot(STATE, &V::int(self as i32));
    }
}

#[inline(never)]
pub(crate) fn create<V: Operations>(call: &Call<V>, kind: Helper) -> Result<V> {
    let (argument, source) = if matches!(kind, Helper::Take | Helper::Drop) {
        let iterator = call.this.expect_object()?;
        let limit = limit(call.arg(0)).map_err(|thrown| abandon(iterator, thrown))?;
        (limit, Source::direct(iterator)?)
    } else {
        (call.arg(0).clone(), source_with_callback(call)?)
    };
    let helper = start(kind, &argument);
    source.keep(&helper, SOURCE);
    Ok(helper)
}

/// A helper that has no source yet.
#[inline(never)]
pub(crate) fn start<V: Operations>(kind: Helper, argument: &V) -> V {
    let helper = branded::<V>(Owner::HelperPrototype, kind as i32);
    helper.set_slot(ARGUMENT, argument);
    helper
}

pub(crate) fn limit<V: Operations>(argument: &V) -> Result<V> {
    let limit = argument.to_number()?;
    let count = if limit == f64::INFINITY { MAX_LIMIT } else { integer(limit).cast_unsigned() };
    if count <= MAX_LIMIT && !limit.is_nan() {
        return Ok(V::index(count));
    }
    Err(V::range_error("the limit must be from 0 to 2^53 - 1, or Infinity"))
}

/// GeneratorValidate.
#[inline(never)]
fn validate<V: Operations>(helper: &V) -> Result<(Helper, State)> {
    use Helper::{Chunks, Concat, Drop, Filter, FlatMap, Map, Take, Windows, Zip};
    let kinds = [Map, Filter, FlatMap, Take, Drop, Chunks, Windows, Concat, Zip];
    let brand = helper.slot(BRAND).as_small_int();
    let Some(&kind) = brand.and_then(|at| kinds.get(at as usize)) else {
        return Err(V::type_error("this is not an iterator helper"));
    };
    match helper.slot(STATE).as_small_int() {
        None => Ok((kind, State::Fresh)),
        Some(state) if state == State::Paused as i32 => Ok((kind, State::Paused)),
        Some(state) if state == State::Done as i32 => Ok((kind, State::Done)),
        Some(_) => Err(V::type_error("the iterator is already running")),
    }
}

pub(crate) fn next<V: Operations>(call: &Call<V>) -> Result<V> {
    let helper = call.this;
    let (kind, state) = validate(helper)?;
    if state != State::Done {
        State::Running.enter(helper);
        let produced = produce(helper, kind);
        if let Ok(Some(value)) = produced {
            State::Paused.enter(helper);
            return Ok(value.iterator_result(false));
        }
        State::Done.enter(helper);
        produced?;
    }
    Ok(call.undefined.iterator_result(true))
}

/// The method `return`.
pub(crate) fn finish<V: Operations>(call: &Call<V>) -> Result<V> {
    let helper = call.this;
    let (kind, state) = validate(helper)?;
    if state != State::Done {
        if state == State::Fresh { State::Done } else { State::Running }.enter(helper);
        let closed =
            if kind == Helper::Zip { combining::close_zip(helper) } else { close_sources(helper) };
        State::Done.enter(helper);
        closed?;
    }
    Ok(call.undefined.iterator_result(true))
}

fn close_sources<V: Operations>(helper: &V) -> Result {
    let (outer, inner) = (helper.slot(SOURCE), helper.slot(INNER));
    let closed = if inner.is_undefined() { Ok(()) } else { close(&inner) };
    match closed {
        _ if outer.is_undefined() => closed,
        Ok(()) => close(&outer),
        Err(thrown) => Err(abandon(&outer, thrown)),
    }
}

fn produce<V: Operations>(helper: &V, kind: Helper) -> Result<Option<V>> {
    let source = Source::kept(helper, SOURCE);
    match kind {
        Helper::Take if !count_down(helper) => close(&source.iterator).map(|()| None),
        Helper::Take => source.step(),
        Helper::Drop => {
            while count_down(helper) {
                if !source.iterator.skip(&source.next)? {
                    return Ok(None);
                }
            }
            source.step()
        }
        Helper::Map | Helper::Filter | Helper::FlatMap => transform(helper, kind, &source),
        Helper::Chunks => batches::next_chunk(helper),
        Helper::Windows => batches::next_window(helper),
        Helper::Concat => combining::next_in_turn(helper),
        Helper::Zip => combining::next_row(helper),
    }
}

/// Takes one from the limit, unless it is used up.
#[inline(never)]
fn count_down<V: Operations>(helper: &V) -> bool {
    let left = helper.count_in(ARGUMENT).checked_sub(1);
    left.inspect(|&left| helper.set_slot(ARGUMENT, &V::index(left))).is_some()
}

fn transform<V: Operations>(helper: &V, kind: Helper, source: &Source<V>) -> Result<Option<V>> {
    loop {
        if kind == Helper::FlatMap && !helper.slot(INNER).is_undefined() {
            if let Some(value) = source.closing(Source::kept(helper, INNER).step())? {
                return Ok(Some(value));
            }
            helper.set_slot(INNER, &V::undefined());
        }
        let Some(value) = source.step()? else { return Ok(None) };
        let count = helper.count_in(COUNT);
        helper.set_slot(COUNT, &V::index(count + 1));
        let answer = helper.slot(ARGUMENT).call_back(&V::undefined(), &value, count);
        let answer = source.closing(answer)?;
        match kind {
            Helper::Filter if answer.is_truthy() => return Ok(Some(value)),
            Helper::Filter => {}
            Helper::FlatMap => {
                let inner = answer.expect_object().and_then(Source::flattenable);
                source.closing(inner)?.keep(helper, INNER);
            }
            _ => return Ok(Some(answer)),
        }
    }
}
