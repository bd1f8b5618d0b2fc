//! What the module knows and decides, with no I/O and no JavaScript.
//!
//! Names and objects stay on the script heap. The tables here hold them as [`Token`]s.

pub mod exchange;
pub mod filter;
pub mod identity;
pub mod peers;
pub mod registry;
pub mod slots;
pub mod watches;

/// A string or an object, of which only its identity matters here.
pub trait Token: Clone {
    fn is_same(&self, other: &Self) -> bool;
}

impl<V: gust_engine::Value> Token for V {
    fn is_same(&self, other: &Self) -> bool {
        self.is(other)
    }
}

#[cfg(test)]
#[derive(Clone, Copy, Debug, PartialEq)]
struct Label(&'static str);

#[cfg(test)]
impl Token for Label {
    fn is_same(&self, other: &Self) -> bool {
        self == other
    }
}
