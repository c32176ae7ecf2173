//! One evolution on threads of its own, so that it never holds up the ground.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::Duration;

use rayon::prelude::*;
use starloom_evolve::evolution::Judge;
use starloom_evolve::{Ending, Evolution, Fitness, Shape, Stats};
use starloom_jobs::{ComputePool, Task};

use super::shape::Specimen;

pub type Ratings = Result<Vec<f64>, String>;
/// Each shape with its rating.
pub type Members = Vec<(Arc<Specimen>, f64)>;

pub enum News {
    /// There are no stats if the first ratings failed.
    Epoch(Option<Stats>, Members),
    /// The run waits for the answer.
    Rate(Vec<Shape>, Sender<Ratings>),
}

/// Hands shapes to the main thread.
struct Asker<'a>(&'a Sender<News>, &'a AtomicBool);

impl Judge for Asker<'_> {
    fn rate(&mut self, shapes: &[Shape]) -> Ratings {
        let (answer, answers) = channel();
        // If nobody listens, the run has been stopped.
        _ = self.0.send(News::Rate(shapes.to_vec(), answer));
        loop {
            match answers.recv_timeout(Duration::from_millis(2)) {
                Ok(ratings) => return ratings,
                Err(RecvTimeoutError::Timeout) if !self.1.load(Ordering::Relaxed) => {}
                Err(_) => return Err("the run was stopped".into()),
            }
        }
    }
}

/// `None` for an ending: it was stopped.
fn evolve(
    mut evolution: Evolution,
    mut fitness: Option<Fitness>,
    news: &Sender<News>,
    stop: &AtomicBool,
) -> Result<Option<Ending>, String> {
    let (is_stopped, mut asker, mut members) =
        (|| stop.load(Ordering::Relaxed), Asker(news, stop), Members::new());
    let judge: &mut dyn Judge = match &mut fitness {
        Some(fitness) => fitness,
        None => &mut asker,
    };
    while members.is_empty() || evolution.ending().is_none() && !is_stopped() {
        let stats = evolution.step(judge, &is_stopped);
        let known = |(place, member): (usize, &starloom_evolve::evolution::Member)| {
            let same = members.get(place).filter(|(old, _)| old.shape == member.shape);
            (
                same.map_or_else(
                    || Specimen::new(member.shape.clone()),
                    |(old, _)| Arc::clone(old),
                ),
                member.rating,
            )
        };
        members = evolution.members().iter().enumerate().map(known).collect();
        _ = news.send(News::Epoch(stats.as_ref().ok().copied(), members.clone()));
        if let Some(failure) = stats.err().filter(|_| !is_stopped()) {
            return Err(failure.to_string());
        }
    }
    if fitness.is_some() {
        members
            .par_iter()
            .filter(|_| !is_stopped())
            .for_each(|(specimen, _)| _ = specimen.survey());
    }
    Ok(evolution.ending())
}

/// Dropping it stops it, and joins its threads.
pub struct Run {
    pub news: Receiver<News>,
    pub outcome: Task<Result<Option<Ending>, String>>,
    stop: Arc<AtomicBool>,
    compute_pool: Option<ComputePool>,
}

impl Run {
    /// With no `fitness`, it asks for its ratings.
    pub fn start(
        evolution: Evolution,
        fitness: Option<Fitness>,
        threads: usize,
    ) -> Result<Self, String> {
        let compute_pool = ComputePool::new(threads)
            .map_err(|cause| format!("it cannot start its threads: {cause}"))?;
        let ((sender, news), stop) = (channel(), Arc::new(AtomicBool::new(false)));
        let flag = Arc::clone(&stop);
        let outcome =
            compute_pool.handle().spawn(move || evolve(evolution, fitness, &sender, &flag));
        Ok(Self { news, outcome, stop, compute_pool: Some(compute_pool) })
    }

    /// Returns once its last news has been sent.
    pub fn halt(&mut self) {
        self.stop.store(true, Ordering::Relaxed);
        self.compute_pool = None;
    }
}

impl Drop for Run {
    fn drop(&mut self) {
        self.halt();
    }
}
