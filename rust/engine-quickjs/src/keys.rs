//! The atoms of the strings that [`Value::key`](gust_engine::Value::key) has made. The engine takes
//! about a hundred instructions to find the atom of a string, even of one that is an atom's own.

use std::cell::Cell;

use rquickjs_sys::JSAtom;

const PLACES: usize = 512;

/// The address of a string, or 0, and its atom.
type Entry = (usize, JSAtom);

thread_local! {
    static TABLE: [Cell<Entry>; PLACES] = const { [const { Cell::new((0, 0)) }; PLACES] };
    static COUNT: Cell<usize> = const { Cell::new(0) };
}

/// The place of an address, or else the free one that it would take.
#[inline]
fn place_of(table: &[Cell<Entry>; PLACES], address: usize) -> &Cell<Entry> {
    let mut index = address / 16;
    loop {
        let place = &table[index % PLACES];
        if place.get().0 == address || place.get().0 == 0 {
            return place;
        }
        index += 1;
    }
}

#[inline]
pub fn find(address: usize) -> Option<JSAtom> {
    let (found, atom) = TABLE.with(|table| place_of(table, address).get());
    (found == address).then_some(atom)
}

/// Takes over a reference to an atom whose own string is at `address`, and says whether it did.
pub fn add(address: usize, atom: JSAtom) -> bool {
    let is_taken = find(address).is_none() && COUNT.get() < PLACES / 2;
    if is_taken {
        COUNT.set(COUNT.get() + 1);
        TABLE.with(|table| place_of(table, address).set((address, atom)));
    }
    is_taken
}

/// Gives back every reference.
pub fn drain(mut release: impl FnMut(JSAtom)) {
    TABLE.with(|table| {
        table.iter().map(Cell::take).filter(|entry| entry.0 != 0).for_each(|entry| release(entry.1))
    });
}
