//! Answers that took many edits to work out, kept so that asking again costs none.

use std::sync::{Mutex, MutexGuard, PoisonError};

use glam::I64Vec3;
use rustc_hash::FxHashMap;
use starloom_space::Seed;

/// An answer is kept if it took at least this many edits.
pub(crate) const MANY_EDITS: usize = 64;
/// Of each kind. A brick is 2 kB.
const MOST_ANSWERS: usize = 2048;

pub(crate) struct Answers<K, V>(Mutex<FxHashMap<K, V>>);

impl<K, V> Default for Answers<K, V> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: Eq + std::hash::Hash, V: Clone> Answers<K, V> {
    fn all(&self) -> MutexGuard<'_, FxHashMap<K, V>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn get(&self, question: &K) -> Option<V> {
        self.all().get(question).cloned()
    }

    pub fn keep(&self, question: K, answer: V) {
        let mut all = self.all();
        if all.len() >= MOST_ANSWERS {
            all.clear();
        }
        all.insert(question, answer);
    }
}

/// The key of a question about one version.
pub(crate) fn key_of(version: u64, numbers: impl Iterator<Item = f64>) -> u64 {
    numbers.fold(Seed::new(version as i64), |hash, number| hash.child(number.to_bits())).bits()
}

#[derive(Default)]
pub(crate) struct Recent {
    pub densities: Answers<u64, Vec<f32>>,
    pub additions: Answers<u64, Vec<[f64; 2]>>,
    /// By level and first point: the version that a brick of the grid is of, and its densities.
    pub bricks: Answers<(u8, I64Vec3), (u64, Vec<f32>)>,
}
