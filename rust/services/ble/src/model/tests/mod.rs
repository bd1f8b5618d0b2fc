mod formats;
mod links;
mod outbox;
mod table;

use alloc::rc::Rc;
use alloc::vec;
use alloc::vec::Vec;
use core::cell::{Cell, RefCell};

use gust_engine::Bytes;
use proptest::test_runner::{Config, RngSeed};

use super::Record;
use super::uuid::Uuid;

/// A record on the test's own heap.
#[derive(Clone)]
struct Block(Rc<Contents>);

struct Contents {
    bytes: Vec<Cell<u8>>,
    next: RefCell<Option<Block>>,
}

impl Block {
    fn zeroed(size: usize) -> Self {
        Self(Rc::new(Contents { bytes: vec![Cell::new(0); size], next: RefCell::default() }))
    }
}

impl Record for Block {
    fn bytes(&self) -> &Bytes {
        &self.0.bytes
    }

    fn is(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }

    fn next(&self) -> Option<Self> {
        self.0.next.borrow().clone()
    }

    fn set_next(&self, next: Option<&Self>) {
        self.0.next.replace(next.cloned());
    }
}

fn parse(text: &str) -> Option<(Uuid, usize)> {
    Uuid::parse(|sink| text.bytes().for_each(sink))
}

fn uuid(text: &str) -> Uuid {
    parse(text).unwrap().0
}

fn seeded() -> Config {
    Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
