//! Getting, stepping and closing a script's iterators.

use gust_engine::{Result, Thrown, ValueExt};

use crate::operations::{Derived, Operations, discard};

/// The standard's Iterator Record.
pub(crate) struct Source<V> {
    pub(crate) iterator: V,
    pub(crate) next: V,
}

impl<V: Operations> Source<V> {
    /// GetIteratorDirect.
    #[inline(never)]
    pub(crate) fn direct(iterator: &V) -> Result<Self> {
        let next = iterator.expect_object()?.get("next")?;
        Ok(Self { iterator: iterator.clone(), next })
    }

    /// GetIteratorFromMethod.
    #[inline(never)]
    pub(crate) fn from_method(iterable: &V, method: &V) -> Result<Self> {
        Self::direct(&method.call(iterable, &[])?)
    }

    /// GetIterator, or `None` if the value has no method under that well-known symbol.
    #[inline(never)]
    pub(crate) fn by_symbol(iterable: &V, symbol: &str) -> Result<Option<Self>> {
        let method = iterable.method_at(&V::well_known(symbol))?;
        method.map(|method| Self::from_method(iterable, &method)).transpose()
    }

    /// GetIterator.
    #[inline(never)]
    pub(crate) fn of(iterable: &V) -> Result<Self> {
        Self::by_symbol(iterable, "iterator")?.ok_or_else(|| V::type_error("expected an iterable"))
    }

    /// GetIteratorFlattenable, once the caller has refused the primitives that it must.
    #[inline(never)]
    pub(crate) fn flattenable(value: &V) -> Result<Self> {
        Self::by_symbol(value, "iterator")?.map_or_else(|| Self::direct(value), Ok)
    }

    /// What [`Self::keep`] put in two slots.
    #[inline(never)]
    pub(crate) fn kept(holder: &V, slot: u8) -> Self {
        Self { iterator: holder.slot(slot), next: holder.slot(slot + 1) }
    }

    /// Stores this in `slot` and the one after it.
    #[inline(never)]
    pub(crate) fn keep(self, holder: &V, slot: u8) {
        holder.set_slot(slot, &self.iterator);
        holder.set_slot(slot + 1, &self.next);
    }

    pub(crate) fn step(&self) -> Result<Option<V>> {
        self.iterator.step(&self.next)
    }

    /// Appends what is left to a new array.
    #[inline(never)]
    pub(crate) fn into_list(self) -> Result<V> {
        let list = V::array();
        while let Some(value) = self.step()? {
            list.append(&value)?;
        }
        Ok(list)
    }

    /// IfAbruptCloseIterator.
    pub(crate) fn closing<T>(&self, result: Result<T>) -> Result<T> {
        result.map_err(|thrown| abandon(&self.iterator, thrown))
    }
}

/// IteratorClose, when nothing has gone wrong.
#[inline(never)]
pub(crate) fn close<V: Operations>(iterator: &V) -> Result {
    iterator.call_return()?.map_or(Ok(()), |result| result.expect_object().map(drop))
}

/// IteratorClose after an exception, which no later one replaces.
#[inline(never)]
pub(crate) fn abandon<V: Operations>(iterator: &V, thrown: Thrown) -> Thrown {
    let exception = V::take_exception(thrown);
    discard::<V, _>(iterator.call_return());
    exception.throw()
}
