//! For `zephyr/engine/replaced/dates.c`.

use core::slice;

use gust_conversions::date;

/// `Date.parse`
///
/// # Safety
/// `text` must have `size` bytes, and not be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn gust_date_read(text: *const u8, size: usize, time: &mut f64) {
    // SAFETY: the caller's promise.
    let text = unsafe { slice::from_raw_parts(text, size) };
    *time = date::parse(text).map_or(f64::NAN, |time| time as f64);
}
