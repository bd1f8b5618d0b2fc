//! [`gust_table`] for `zephyr/engine/replaced/collections.c`.
//!
//! # Safety
//! Each function takes a table whose `block` is aligned for words and has [`gust_table_bytes`] bytes,
//! and whose callbacks leave it alone.

#![allow(clippy::missing_safety_doc, reason = "it is the same for all, and is given above")]

use core::ptr::NonNull;
use core::slice;

use gust_table::{NONE, Shape, Table};

/// No slot.
pub const GUST_NO_SLOT: u16 = 0xffff;
const _: () = assert!(GUST_NO_SLOT == NONE);

/// A table: its counts, and one block with the entries and then the links.
#[repr(C)]
pub struct GustTable {
    /// Null while the capacity is 0.
    pub block: *mut u32,
    /// The counts.
    pub shape: Shape,
}

#[inline(never)]
unsafe fn view(table: &mut GustTable) -> Table<'_> {
    let block = NonNull::new(table.block).unwrap_or(NonNull::dangling()).as_ptr();
    let (words, links) = (table.shape.entry_words(), table.shape.link_count());
    // SAFETY: see the top of the file; the two parts do not overlap.
    unsafe {
        let entries = slice::from_raw_parts_mut(block, words);
        let links = slice::from_raw_parts_mut(block.add(words).cast(), links);
        Table { shape: &mut table.shape, entries, links }
    }
}

/// The size of the block for a capacity.
#[unsafe(no_mangle)]
pub extern "C" fn gust_table_bytes(table: &GustTable, capacity: u16) -> usize {
    let shape = Shape { capacity, ..table.shape };
    shape.entry_words() * size_of::<u32>() + shape.link_count() * size_of::<u16>()
}

/// The capacity to rebuild with, or 0 if there is no need to.
#[unsafe(no_mangle)]
pub extern "C" fn gust_table_wanted_capacity(table: &GustTable, is_adding: bool) -> u16 {
    table.shape.wanted_capacity(is_adding).unwrap_or(0)
}

/// See [`Table::find`].
#[unsafe(no_mangle)]
pub unsafe extern "C" fn gust_table_find(
    table: &mut GustTable,
    key: u32,
    hash: u32,
    are_same: extern "C" fn(u32, u32) -> bool,
) -> u16 {
    // SAFETY: see the top of the file.
    unsafe { view(table) }.find(hash, |other| other == key || are_same(key, other)).unwrap_or(NONE)
}

/// See [`Table::append`].
#[unsafe(no_mangle)]
pub unsafe extern "C" fn gust_table_append(table: &mut GustTable, key: u32, hash: u32) -> u16 {
    // SAFETY: see the top of the file.
    unsafe { view(table) }.append(key, hash).unwrap_or(NONE)
}

/// See [`Table::remove`].
#[unsafe(no_mangle)]
pub unsafe extern "C" fn gust_table_remove(table: &mut GustTable, slot: u16, hash: u32) {
    // SAFETY: see the top of the file.
    unsafe { view(table) }.remove(slot, hash);
}

/// See [`Table::next`].
#[unsafe(no_mangle)]
pub unsafe extern "C" fn gust_table_next(table: &mut GustTable, slot: u16) -> u16 {
    // SAFETY: see the top of the file.
    unsafe { view(table) }.next(slot).unwrap_or(NONE)
}

/// See [`Table::compact`].
#[unsafe(no_mangle)]
pub unsafe extern "C" fn gust_table_compact(table: &mut GustTable) {
    // SAFETY: see the top of the file.
    unsafe { view(table) }.compact();
}

/// See [`Table::moved`].
#[unsafe(no_mangle)]
pub unsafe extern "C" fn gust_table_moved(table: &mut GustTable, slot: u16) -> u16 {
    // SAFETY: see the top of the file.
    unsafe { view(table) }.moved(slot)
}

/// See [`Table::reindex`].
#[unsafe(no_mangle)]
pub unsafe extern "C" fn gust_table_reindex(
    table: &mut GustTable,
    hash: extern "C" fn(u32) -> u32,
) {
    // SAFETY: see the top of the file.
    unsafe { view(table) }.reindex(|key| hash(key));
}
