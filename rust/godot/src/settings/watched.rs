//! Tells whether any of a planet's resources has changed, without reading them all.
//!
//! A planet reads its settings for every query, and an Earth has sixty such resources.

use std::ops::Deref;
use std::sync::atomic::{AtomicU64, Ordering};

use godot::meta::shape::GodotShape;
use godot::prelude::*;

static REVISION: AtomicU64 = AtomicU64::new(0);

pub fn touch() {
    REVISION.fetch_add(1, Ordering::Relaxed);
}

/// A property that is noticed when it is made or set.
pub struct Watched<T>(T);

impl<T> From<T> for Watched<T> {
    fn from(value: T) -> Self {
        touch();
        Self(value)
    }
}

impl<T: Default> Default for Watched<T> {
    fn default() -> Self {
        T::default().into()
    }
}

impl<T> Deref for Watched<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T: GodotConvert> GodotConvert for Watched<T> {
    type Via = T::Via;

    fn godot_shape() -> GodotShape {
        T::godot_shape()
    }
}

impl<T: Var> Var for Watched<T> {
    type PubType = T::PubType;

    fn var_get(field: &Self) -> Self::Via {
        T::var_get(&field.0)
    }

    fn var_set(field: &mut Self, value: Self::Via) {
        touch();
        T::var_set(&mut field.0, value);
    }

    fn var_pub_get(field: &Self) -> Self::PubType {
        T::var_pub_get(&field.0)
    }

    fn var_pub_set(field: &mut Self, value: Self::PubType) {
        touch();
        T::var_pub_set(&mut field.0, value);
    }
}

impl<T: Export> Export for Watched<T> {}

/// What a reading of some lists depends on. An array that is changed in place sets nothing, so each
/// is kept with a hash of the resources in it.
pub struct Stamp {
    revision: u64,
    lists: Vec<(AnyArray, u32)>,
}

impl Stamp {
    pub fn now() -> Self {
        Self { revision: REVISION.load(Ordering::Relaxed), lists: Vec::new() }
    }

    pub fn add(&mut self, list: AnyArray) {
        self.lists.push((list.clone(), list.hash_u32()));
    }

    pub fn holds(&self) -> bool {
        self.revision == REVISION.load(Ordering::Relaxed)
            && self.lists.iter().all(|(list, hash)| list.hash_u32() == *hash)
    }
}
