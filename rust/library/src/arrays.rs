//! The methods of arrays and typed arrays that search from the end, or change a copy.

use gust_engine::{Call, Result};

use crate::operations::{Derived, Operations, callback, optional_callback};
use crate::sort;

const MAX_LENGTH: u64 = (1 << 53) - 1;

/// Whose method is running.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Class {
    Array,
    Typed,
}

/// What a search gives.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Wanted {
    Value,
    Index,
}

/// The `this` of a method.
pub(crate) struct Subject<V> {
    object: V,
    pub(crate) class: Class,
    pub(crate) length: u64,
}

impl<V: Operations> Subject<V> {
    #[inline(never)]
    fn of(call: &Call<V>, class: Class) -> Result<Self> {
        let object = call.this.to_object()?;
        let length = match class {
            Class::Array => object.length()?,
            Class::Typed => object.typed_length()?.into(),
        };
        Ok(Self { object, class, length })
    }

    /// An array of the same class and length. Once there is one, the length fits 32 bits.
    #[inline(never)]
    pub(crate) fn blank(&self) -> Result<V> {
        match self.class {
            Class::Array => V::list(self.length),
            Class::Typed => self.object.typed_like(self.length as u32),
        }
    }

    /// Copies `count` elements from `first` on.
    #[inline(never)]
    fn copy(&self, first: u64, count: u32, target: &V, position: u32) -> Result {
        (0..count).try_for_each(|offset| {
            target.store(position + offset, &self.object.element(first + u64::from(offset))?)
        })
    }

    /// An index that counts from the end if it is negative. It may lie outside the array.
    fn relative(&self, index: &V) -> Result<i64> {
        let index = index.to_integer()?;
        Ok(if index < 0 { index + self.length as i64 } else { index })
    }
}

#[inline(never)]
pub(crate) fn find_last<V: Operations>(call: &Call<V>, class: Class, wanted: Wanted) -> Result<V> {
    let subject = Subject::of(call, class)?;
    let predicate = callback(call, 0)?;
    for index in (0..subject.length).rev() {
        let args = [subject.object.element(index)?, V::index(index), subject.object.clone()];
        if predicate.call(call.arg(1), &args)?.is_truthy() {
            return Ok(args[usize::from(wanted == Wanted::Index)].clone());
        }
    }
    Ok(if wanted == Wanted::Index { V::int(-1) } else { V::undefined() })
}

#[inline(never)]
pub(crate) fn to_reversed<V: Operations>(call: &Call<V>, class: Class) -> Result<V> {
    let subject = Subject::of(call, class)?;
    let copy = subject.blank()?;
    let length = subject.length as u32;
    for index in 0..length {
        subject.copy((length - 1 - index).into(), 1, &copy, index)?;
    }
    Ok(copy)
}

#[inline(never)]
pub(crate) fn to_sorted<V: Operations>(call: &Call<V>, class: Class) -> Result<V> {
    let comparator = optional_callback(call, 0)?;
    let subject = Subject::of(call, class)?;
    let copy = subject.blank()?;
    subject.copy(0, subject.length as u32, &copy, 0)?;
    sort::sorted(copy, &subject, comparator)
}

pub(crate) fn to_spliced<V: Operations>(call: &Call<V>) -> Result<V> {
    let subject = Subject::of(call, Class::Array)?;
    let start = subject.relative(call.arg(0))?.max(0).cast_unsigned().min(subject.length);
    let after_start = subject.length - start;
    let skipped = match call.args {
        [] => 0,
        [_] => after_start,
        [_, count, ..] => count.to_integer()?.max(0).cast_unsigned().min(after_start),
    };
    let items = call.rest(2);
    let length = subject.length - skipped + items.len() as u64;
    if length > MAX_LENGTH {
        return Err(V::type_error("the array would be too long"));
    }
    let copy = V::list(length)?;
    let mut position = start as u32;
    subject.copy(0, position, &copy, 0)?;
    for item in items {
        copy.store(position, item)?;
        position += 1;
    }
    subject.copy(start + skipped, length as u32 - position, &copy, position)?;
    Ok(copy)
}

#[inline(never)]
pub(crate) fn with<V: Operations>(call: &Call<V>, class: Class) -> Result<V> {
    let subject = Subject::of(call, class)?;
    let index = subject.relative(call.arg(0))?;
    let value = match class {
        Class::Array => call.arg(1).clone(),
        // Converting may run a script's code, which must come before any element is read.
        Class::Typed => {
            let cell = subject.object.typed_like(1)?;
            cell.store(0, call.arg(1))?;
            cell.element(0)?
        }
    };
    if index.cast_unsigned() >= subject.length {
        return Err(V::range_error("the index is outside the array"));
    }
    let copy = subject.blank()?;
    let after = index as u32 + 1;
    subject.copy(0, after - 1, &copy, 0)?;
    copy.store(after - 1, &value)?;
    subject.copy(after.into(), subject.length as u32 - after, &copy, after)?;
    Ok(copy)
}
