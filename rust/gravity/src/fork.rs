//! Work that may be split between threads, always in the same pieces.
//!
//! Results never depend on who did a piece, so they are the same on any number of threads. A
//! parallel `Fork` exists only inside a compute pool that the caller owns: rayon's global pool is never used.

use rayon::prelude::*;
use starloom_jobs::ComputeHandle;

#[derive(Clone, Copy)]
pub struct Fork {
    is_parallel: bool,
}

impl Fork {
    pub const SERIAL: Self = Self { is_parallel: false };

    pub fn within<R: Send>(
        compute_pool: &ComputeHandle,
        is_worthwhile: bool,
        work: impl FnOnce(Self) -> R + Send,
    ) -> R {
        match compute_pool.pool().filter(|pool| is_worthwhile && pool.current_num_threads() > 1) {
            Some(pool) => pool.install(|| work(Self { is_parallel: true })),
            None => work(Self::SERIAL),
        }
    }

    pub fn only_if(self, is_worthwhile: bool) -> Self {
        Self { is_parallel: self.is_parallel && is_worthwhile }
    }

    pub fn is_parallel(self) -> bool {
        self.is_parallel
    }

    pub fn join<A: Send, B: Send>(
        self,
        a: impl FnOnce() -> A + Send,
        b: impl FnOnce() -> B + Send,
    ) -> (A, B) {
        if self.is_parallel { rayon::join(a, b) } else { (a(), b()) }
    }

    /// The results of `work` on each item, in order.
    pub fn map<T: Send, R: Send>(
        self,
        items: impl IntoIterator<Item = T>,
        work: impl Fn(T) -> R + Sync,
    ) -> Vec<R> {
        if self.is_parallel {
            let items: Vec<T> = items.into_iter().collect();
            items.into_par_iter().with_max_len(1).map(&work).collect()
        } else {
            items.into_iter().map(work).collect()
        }
    }

    /// Calls `work` with each piece of `items`, and the index at which it starts.
    pub fn pieces<T: Send>(
        self,
        items: &mut [T],
        size: usize,
        work: impl Fn(usize, &mut [T]) + Sync,
    ) {
        self.only_if(items.len() > size)
            .map(items.chunks_mut(size).enumerate(), |(index, piece)| work(index * size, piece));
    }
}
