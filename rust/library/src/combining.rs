//! `Iterator.concat`, `Iterator.zip` and `Iterator.zipKeyed`: iterators that read several others.

use gust_engine::{Call, Result, Thrown, ValueExt};

use crate::helpers::{self, ARGUMENT, COUNT, EXTRA, Helper, INNER};
use crate::iteration::{Source, abandon, close};
use crate::operations::{Attributes, Derived, Operations};

/// The slots of a zip: its [`Lanes`], its mode, and its keys if it has any.
const LANES: u8 = ARGUMENT;
const MODE: u8 = COUNT;
const KEYS: u8 = EXTRA;

const MODES: &str = "shortest longest strict";
const SHORTEST: usize = 0;
const LONGEST: usize = 1;

pub(crate) fn concat<V: Operations>(call: &Call<V>) -> Result<V> {
    let pairs = V::array();
    for iterable in call.args {
        let method = iterable.expect_object()?.method_at(&V::well_known("iterator"))?;
        pairs.append(iterable)?;
        pairs.append(&method.ok_or_else(|| V::type_error("expected an iterable"))?)?;
    }
    Ok(helpers::start(Helper::Concat, &pairs))
}

pub(crate) fn next_in_turn<V: Operations>(helper: &V) -> Result<Option<V>> {
    loop {
        let current = Source::kept(helper, INNER);
        if !current.iterator.is_undefined()
            && let Some(value) = current.step()?
        {
            return Ok(Some(value));
        }
        let (pairs, at) = (helper.slot(ARGUMENT), helper.count_in(COUNT));
        if at == pairs.length()? {
            return Ok(None);
        }
        helper.set_slot(COUNT, &V::index(at + 2));
        Source::from_method(&pairs.element(at)?, &pairs.element(at + 1)?)?.keep(helper, INNER);
    }
}

/// A list with three elements for each iterator of a zip: the iterator, or `undefined` once it has
/// ended; its method `next`; and its padding.
struct Lanes<V>(V);

impl<V: Operations> Lanes<V> {
    fn count(&self) -> u32 {
        self.0.array_length().unwrap_or(0) / 3
    }

    #[inline(never)]
    fn add(&self, iterable: &V) -> Result {
        let source = Source::flattenable(iterable.expect_object()?)?;
        [source.iterator, source.next, V::undefined()].iter().try_for_each(|it| self.0.append(it))
    }

    /// `None` once it has ended.
    #[inline(never)]
    fn source(&self, lane: u32) -> Result<Option<Source<V>>> {
        let at = u64::from(3 * lane);
        let (iterator, next) = (self.0.element(at)?, self.0.element(at + 1)?);
        Ok((!iterator.is_undefined()).then_some(Source { iterator, next }))
    }

    /// One that ends or throws is forgotten, and so is not closed.
    #[inline(never)]
    fn step(&self, lane: u32, wants_value: bool) -> Result<Option<V>> {
        let Some(source) = self.source(lane)? else { return Ok(None) };
        self.0.store(3 * lane, &V::undefined())?;
        let value = match wants_value {
            true => source.step()?,
            false => source.iterator.skip(&source.next)?.then(V::undefined),
        };
        if value.is_some() {
            self.0.store(3 * lane, &source.iterator)?;
        }
        Ok(value)
    }

    fn are_all_ended(&self) -> Result<bool> {
        (0..self.count()).try_fold(true, |all, lane| Ok(all && self.source(lane)?.is_none()))
    }

    /// IteratorCloseAll. Gives the first exception.
    #[inline(never)]
    fn close_all(&self) -> Option<V> {
        (0..self.count()).rev().fold(None, |first, lane| {
            let closed =
                self.source(lane).and_then(|it| it.map_or(Ok(()), |it| close(&it.iterator)));
            first.or(closed.err().map(V::take_exception))
        })
    }

    fn close(&self) -> Result {
        self.close_all().map_or(Ok(()), |exception| Err(exception.throw()))
    }

    /// IfAbruptCloseIterators.
    fn closing<T>(&self, result: Result<T>) -> Result<T> {
        result.map_err(|thrown| {
            let exception = V::take_exception(thrown);
            self.close_all();
            exception.throw()
        })
    }

    fn pad_in_order(&self, padding: &V) -> Result {
        let source = Source::of(padding)?;
        for lane in 0..self.count() {
            let Some(value) = source.step()? else { return Ok(()) };
            self.0.store(3 * lane + 2, &value)?;
        }
        close(&source.iterator)
    }

    fn pad_by_key(&self, padding: &V, keys: &V) -> Result {
        (0..self.count()).try_for_each(|lane| {
            self.0.store(3 * lane + 2, &padding.lookup(&keys.element(lane.into())?)?)
        })
    }

    /// Adds the object's own enumerable properties, and gives their keys.
    fn add_by_key(&self, iterables: &V) -> Result<V> {
        let (all, keys) = (iterables.own_keys()?, V::array());
        for index in 0..all.length()? {
            let key = all.element(index)?;
            if iterables.is_enumerable(&key)? {
                let iterable = iterables.lookup(&key)?;
                if !iterable.is_undefined() {
                    keys.append(&key)?;
                    self.add(&iterable)?;
                }
            }
        }
        Ok(keys)
    }

    fn add_in_order(&self, iterables: &V) -> Result {
        let source = Source::of(iterables)?;
        while let Some(iterable) = self.closing(source.step())? {
            self.closing(self.add(&iterable)).map_err(|it| abandon(&source.iterator, it))?;
        }
        Ok(())
    }

    /// A value from each lane, or `None` at the end. It closes nothing.
    fn next_row(&self, mode: usize) -> Result<Option<V>> {
        let row = V::array();
        for lane in 0..self.count() {
            row.append(&match self.step(lane, true)? {
                Some(value) => value,
                None if mode == SHORTEST => return Ok(None),
                None if mode == LONGEST && self.are_all_ended()? => return Ok(None),
                None if mode == LONGEST => self.0.element((3 * lane + 2).into())?,
                None if lane > 0 => return Err(uneven::<V>()),
                None => return self.expect_all_ended().map(|()| None),
            })?;
        }
        Ok((self.count() > 0).then_some(row))
    }

    fn expect_all_ended(&self) -> Result {
        (0..self.count())
            .try_for_each(|lane| self.step(lane, false)?.map_or(Ok(()), |_| Err(uneven::<V>())))
    }
}

fn uneven<V: Operations>() -> Thrown {
    V::type_error("in strict mode the iterators must have the same length")
}

#[inline(never)]
pub(crate) fn zip<V: Operations>(call: &Call<V>, is_keyed: bool) -> Result<V> {
    let (iterables, options) = (call.arg(0).expect_object()?, call.arg(1));
    let mode = options.option("mode")?.choice(MODES)?;
    let padding = if mode == LONGEST { options.option("padding")? } else { V::undefined() };
    let padding = if padding.is_undefined() { None } else { Some(padding.expect_object()?) };

    let lanes = Lanes(V::array());
    let helper = helpers::start(Helper::Zip, &lanes.0);
    helper.set_slot(MODE, &V::int(mode as i32));
    let padded = if is_keyed {
        let keys = lanes.closing(lanes.add_by_key(iterables))?;
        helper.set_slot(KEYS, &keys);
        padding.map(|padding| lanes.pad_by_key(padding, &keys))
    } else {
        lanes.add_in_order(iterables)?;
        padding.map(|padding| lanes.pad_in_order(padding))
    };
    lanes.closing(padded.unwrap_or(Ok(())))?;
    Ok(helper)
}

pub(crate) fn next_row<V: Operations>(helper: &V) -> Result<Option<V>> {
    let (lanes, keys) = (Lanes(helper.slot(LANES)), helper.slot(KEYS));
    let Some(row) = lanes.closing(lanes.next_row(helper.count_in(MODE) as usize))? else {
        return lanes.close().map(|()| None);
    };
    if keys.is_undefined() {
        return Ok(Some(row));
    }
    let record = V::instance_of(&V::null());
    for lane in 0..lanes.count().into() {
        record.create(&keys.element(lane)?, &row.element(lane)?, Attributes::Plain)?;
    }
    Ok(Some(record))
}

pub(crate) fn close_zip<V: Operations>(helper: &V) -> Result {
    Lanes(helper.slot(LANES)).close()
}
