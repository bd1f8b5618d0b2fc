//! What a platform remembers of earlier runs.

use super::model::Ending;

/// The record of endings.
pub trait Recovery {
    /// The ending that came `age` endings before the latest, if the record goes back so far.
    fn ending(age: usize) -> Option<Ending>;
}
