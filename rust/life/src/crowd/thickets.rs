//! The trunks and rocks around a crowd, found on workers.

use std::sync::Arc;

use glam::{DVec3, I64Vec3};
use rustc_hash::FxHashMap;
use starloom_jobs::{Priority, Spawner, Task};
use starloom_terrain::Lattice;

use super::Post;
use crate::Life;

/// At full size. A cell knows the posts out to a margin, so a walker needs only its own.
const CELL_M: f64 = 8.0;
const REACH_M: f64 = 12.0;
/// A cell that no walker has been in for this many updates is forgotten.
const MEMORY: u64 = 600;

#[derive(Default)]
struct Thicket {
    posts: Vec<Post>,
    job: Option<Task<Vec<Post>>>,
    /// The number of the ground that was last asked about.
    ground: u64,
    visited: u64,
}

/// Remembers the posts in each cell that a walker has lately been in.
#[derive(Default)]
pub struct Thickets {
    cells: FxHashMap<I64Vec3, Thicket>,
    source: Option<(Arc<Life>, Arc<Lattice>)>,
    ground: u64,
    updates: u64,
}

impl Thickets {
    fn cell_m(&self) -> f64 {
        self.source.as_ref().map_or(CELL_M, |(life, _)| CELL_M * life.scale())
    }

    /// Asks for the posts around these points. After an edit, the old ones stand until the new arrive.
    pub fn follow(
        &mut self,
        (life, lattice): (&Arc<Life>, &Arc<Lattice>),
        points: impl Iterator<Item = DVec3>,
        spawner: &Spawner,
    ) {
        let is_same =
            |(a, b): &(Arc<Life>, Arc<Lattice>)| Arc::ptr_eq(a, life) && Arc::ptr_eq(b, lattice);
        if !self.source.as_ref().is_some_and(is_same) {
            (self.source, self.ground) =
                (Some((Arc::clone(life), Arc::clone(lattice))), self.ground + 1);
        }
        self.updates += 1;
        let cell_m = self.cell_m();
        for index in points.map(|point| (point / cell_m).floor().as_i64vec3()) {
            let cell = self.cells.entry(index).or_default();
            if std::mem::replace(&mut cell.visited, self.updates) == self.updates {
                continue;
            }
            if let Some(posts) = cell.job.as_mut().and_then(Task::try_take) {
                (cell.posts, cell.job) = (posts.unwrap_or_default(), None);
            }
            if cell.job.is_none() && std::mem::replace(&mut cell.ground, self.ground) != self.ground
            {
                let (life, lattice) = (Arc::clone(life), Arc::clone(lattice));
                let centre = (index.as_dvec3() + 0.5) * cell_m;
                let work = move || life.posts_around(&lattice, centre, REACH_M * life.scale());
                cell.job = Some(spawner.spawn(Priority::Urgent, work));
            }
        }
        self.cells.retain(|_, cell| cell.visited + MEMORY > self.updates);
    }

    /// Those near a point of the planet's frame. Empty until [`Self::follow`] has found them.
    pub fn around(&self, point: DVec3) -> &[Post] {
        self.cells
            .get(&(point / self.cell_m()).floor().as_i64vec3())
            .map_or(&[], |cell| &cell.posts)
    }
}
