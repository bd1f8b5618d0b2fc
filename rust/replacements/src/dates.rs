//! For `zephyr/engine/replaced/dates.c`.

use core::slice;

use gust_conversions::date;

/// `Date.parse`. It says whether the time is a local one.
///
/// # Safety
/// `text` must have `size` bytes, and not be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn gust_date_read(text: *const u8, size: usize, time: &mut f64) -> bool {
    // SAFETY: the caller's promise.
    let text = unsafe { slice::from_raw_parts(text, size) };
    let found = date::read(text);
    *time = found.map_or(f64::NAN, |(time, _)| time as f64);
    found.is_some_and(|(_, is_local)| is_local)
}
