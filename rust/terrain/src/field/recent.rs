//! The last few single points that a thread has asked a field about. In each frame a game asks about
//! its viewer many times, and one point costs as much as twenty in a batch.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::sync::atomic::{AtomicU64, Ordering};

use glam::DVec3;

const REMEMBERED: usize = 16;

/// A field's serial number, a point, and whether overhangs count.
type Question = (u64, DVec3, bool);

thread_local! {
    static ANSWERS: RefCell<VecDeque<(Question, f32)>> = RefCell::default();
}

pub(super) fn serial() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(0);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

pub(super) fn answer(question: Question, work: impl FnOnce() -> f32) -> f32 {
    let find = |all: &VecDeque<(Question, f32)>| all.iter().find(|it| it.0 == question).copied();
    if let Some((_, known)) = ANSWERS.with_borrow(find) {
        return known;
    }
    let value = work();
    ANSWERS.with_borrow_mut(|all| {
        all.truncate(REMEMBERED - 1);
        all.push_front((question, value));
    });
    value
}
