//! A store with one value of each type, so that it needs no list of what is kept in it.

use std::any::{Any, TypeId};
use std::cell::RefCell;

use rustc_hash::FxHashMap;

#[derive(Default)]
pub struct Slots(RefCell<FxHashMap<TypeId, Box<dyn Any>>>);

impl Slots {
    /// The value is taken out meanwhile, so `work` may use the other slots.
    pub fn with<T: Default + 'static, R>(&self, work: impl FnOnce(&mut T) -> R) -> R {
        let known = self.0.borrow_mut().remove(&TypeId::of::<T>());
        let mut value: Box<T> = known.and_then(|value| value.downcast().ok()).unwrap_or_default();
        let result = work(&mut value);
        self.0.borrow_mut().insert(TypeId::of::<T>(), value);
        result
    }
}
