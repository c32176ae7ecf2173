//! A resource that changes tells those who have read it, so an idle frame reads no settings.
//!
//! A planet needs its settings for every query, and an Earth has sixty such resources.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError, Weak};

use godot::prelude::*;

/// Those who have read a resource since it last changed.
#[derive(Default)]
pub struct Watchers(Mutex<Vec<Weak<AtomicBool>>>);

impl Watchers {
    pub fn notify(&self) {
        let mut all = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        all.drain(..)
            .filter_map(|it| it.upgrade())
            .for_each(|it| it.store(true, Ordering::Relaxed));
    }
}

/// A resource whose setters tell its watchers. `#[godot_settings(resource)]` implements it.
pub trait Watched {
    fn watchers(&self) -> &Watchers;
}

/// One reading of some resources, which knows when it is out of date.
#[derive(Default)]
pub struct Watch {
    has_changed: Arc<AtomicBool>,
    /// An array that is changed in place calls no setter, so each is kept with a hash of its contents.
    lists: Vec<(AnyArray, u32)>,
}

impl Watch {
    pub fn add(&mut self, resource: &impl Watched) {
        let mut all = resource.watchers().0.lock().unwrap_or_else(PoisonError::into_inner);
        if all.len() == all.capacity() {
            all.retain(|watcher| watcher.strong_count() > 0);
        }
        all.push(Arc::downgrade(&self.has_changed));
    }

    pub fn add_list(&mut self, list: AnyArray) {
        self.lists.push((list.clone(), list.hash_u32()));
    }

    pub fn is_up_to_date(&self) -> bool {
        !self.has_changed.load(Ordering::Relaxed)
            && self.lists.iter().all(|(list, hash)| list.hash_u32() == *hash)
    }
}
