//! The pattern-matching engine of Intel's Curie module, in software.

use alloc::collections::TryReserveError;
use alloc::vec::Vec;

use gust_engine::Grow;

pub const MAX_NEURONS: usize = 128;
pub const MAX_VECTOR: usize = 128;

pub struct Neuron {
    pub category: u16,
    pub context: u8,
    /// The neuron fires for a pattern that is nearer than this.
    pub influence: u16,
    pub min_influence: u16,
    pub vector: Vec<u8>,
}

/// A vector with no room to spare, since there may be many.
pub fn copy(pattern: &[u8]) -> Result<Vec<u8>, TryReserveError> {
    let mut vector = Vec::new();
    vector.grow_exactly(pattern.len())?;
    vector.extend_from_slice(pattern);
    Ok(vector)
}

#[derive(Clone, Copy)]
pub struct Settings {
    pub context: u8,
    /// The nearest neuron decides even if it does not fire.
    pub is_knn: bool,
    /// Distance is the largest difference, and not their sum.
    pub is_lsup: bool,
    pub min_influence: u16,
    pub max_influence: u16,
}

impl Default for Settings {
    fn default() -> Self {
        Self { context: 1, is_knn: false, is_lsup: false, min_influence: 2, max_influence: 16384 }
    }
}

impl Settings {
    /// How far a pattern is from a neuron, unless that is of another context.
    fn distance(self, neuron: &Neuron, pattern: &[u8]) -> Option<u16> {
        let stored = neuron.vector.iter().chain(core::iter::repeat(&0));
        let differences =
            pattern.iter().zip(stored).map(|(given, stored)| u16::from(given.abs_diff(*stored)));
        (neuron.context == self.context).then(|| {
            differences.fold(0, |all, one| if self.is_lsup { all.max(one) } else { all + one })
        })
    }
}

#[derive(Default)]
pub struct Network {
    pub settings: Settings,
    pub neurons: Vec<Neuron>,
}

impl Network {
    /// On failure nothing has changed.
    pub fn learn(&mut self, pattern: &[u8], category: u16) -> Result<(), TryReserveError> {
        let settings = self.settings;
        let (mut is_known, mut nearest_other) = (false, u16::MAX);
        for neuron in &self.neurons {
            match settings.distance(neuron, pattern) {
                Some(distance) if neuron.category == category => {
                    is_known |= distance < neuron.influence
                }
                Some(distance) => nearest_other = nearest_other.min(distance),
                None => {}
            }
        }
        if !is_known && category != 0 && self.neurons.len() < MAX_NEURONS {
            let vector = copy(pattern)?;
            self.neurons.grow(1)?;
            let Settings { context, min_influence, max_influence, .. } = settings;
            let influence = nearest_other.min(max_influence).max(min_influence);
            self.neurons.push(Neuron { category, context, influence, min_influence, vector });
        }
        for neuron in self.neurons.iter_mut().filter(|neuron| neuron.category != category) {
            if let Some(distance) =
                settings.distance(neuron, pattern).filter(|&distance| distance < neuron.influence)
            {
                neuron.influence = distance.max(neuron.min_influence).min(neuron.influence);
            }
        }
        Ok(())
    }

    pub fn classify(&self, pattern: &[u8]) -> Option<u16> {
        let candidates = self.neurons.iter().filter_map(|neuron| {
            let distance = self.settings.distance(neuron, pattern)?;
            (self.settings.is_knn || distance < neuron.influence)
                .then_some((distance, neuron.category))
        });
        candidates.min().map(|(_, category)| category)
    }
}
