//! A stable merge sort, to and fro between two of the engine's arrays.

use gust_engine::{Result, ValueExt};

use crate::arrays::{Class, Subject};
use crate::operations::Operations;

/// Sorts a copy of `subject`, which it may overwrite.
pub(crate) fn sorted<V: Operations>(
    mut source: V,
    subject: &Subject<V>,
    comparator: Option<&V>,
) -> Result<V> {
    let mut target = subject.blank()?;
    // No heap holds enough elements for these sums to overflow.
    let length = subject.length as u32;
    let mut width = 1;
    while width < length {
        let mut position = 0;
        while position < length {
            let middle = (position + width).min(length);
            let end = (middle + width).min(length);
            let (mut left, mut right) = (position, middle);
            while position < end {
                let takes_right = left == middle
                    || right < end && {
                        let pair = [source.element(left.into())?, source.element(right.into())?];
                        is_out_of_order(&pair, subject.class, comparator)?
                    };
                let taken = if takes_right { &mut right } else { &mut left };
                target.store(position, &source.element((*taken).into())?)?;
                *taken += 1;
                position += 1;
            }
        }
        core::mem::swap(&mut source, &mut target);
        width *= 2;
    }
    Ok(source)
}

fn is_out_of_order<V: Operations>(
    pair: &[V; 2],
    class: Class,
    comparator: Option<&V>,
) -> Result<bool> {
    let [first, second] = pair;
    if second.is_undefined() {
        return Ok(false);
    }
    if first.is_undefined() {
        return Ok(true);
    }
    if let Some(comparator) = comparator {
        return Ok(comparator.call(&V::undefined(), pair)?.to_number()? > 0.0);
    }
    if class == Class::Array {
        let first = first.to_text()?;
        return Ok(second.to_text()?.is_less(&first));
    }
    Ok(match (first.as_number(), second.as_number()) {
        // NaN comes last whatever its sign, and -0 before 0.
        (Some(first), Some(second)) => {
            !second.is_nan() && (first.is_nan() || first.total_cmp(&second).is_gt())
        }
        _ => second.is_less(first),
    })
}
