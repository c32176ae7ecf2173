//! What a change of settings touches, so that nothing else is built again.

/// Each includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Change {
    /// Only what is drawn. Colliders stay.
    Looks,
    /// Where plants and rocks stand, or how large they are.
    Life,
    /// The shape of the ground.
    Ground,
}

/// Settings that can say what a change of them touches. `#[settings(touches = ...)]` derives it.
pub trait Touches {
    /// The most that any change of them touches.
    const MOST: Change;

    /// `None` if they are the same.
    fn change_from(&self, before: &Self) -> Option<Change>;
}

impl<T: Touches> Touches for Vec<T> {
    const MOST: Change = T::MOST;

    fn change_from(&self, before: &Self) -> Option<Change> {
        let changes = self.iter().zip(before).filter_map(|(now, then)| now.change_from(then));
        if self.len() == before.len() { changes.max() } else { Some(T::MOST) }
    }
}

impl<T: Touches> Touches for Option<T> {
    const MOST: Change = T::MOST;

    fn change_from(&self, before: &Self) -> Option<Change> {
        match (self, before) {
            (Some(now), Some(then)) => now.change_from(then),
            (None, None) => None,
            _ => Some(T::MOST),
        }
    }
}
