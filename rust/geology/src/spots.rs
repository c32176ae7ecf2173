//! Many places on the maps at once, laid out so that the compiler vectorises loops over them.

use std::ops::Range;

use glam::{DVec3, Vec3};
use starloom_noise::lanes::{MAX_LANES, TILE};

use crate::{Grid, Spot};

/// Places, one after another, that lie between the same three cells.
pub struct Run {
    pub range: Range<usize>,
    pub cells: [usize; 3],
}

/// Set `count` and `ups`, and [`Grid::locate_all`] fills in the rest.
pub struct Spots {
    /// How many of `ups` are in use.
    pub count: usize,
    /// Unit vectors, axis by axis.
    pub ups: [[f64; Self::MOST]; 3],
    pub(crate) weights: [[f64; Self::MOST]; 3],
    /// They cover the places in their order.
    pub runs: Vec<Run>,
}

impl Default for Spots {
    fn default() -> Self {
        let zeros = [[0.0; Self::MOST]; 3];
        Self { count: 0, ups: zeros, weights: zeros, runs: Vec::new() }
    }
}

impl Grid {
    /// As [`Self::locate`] for each of `spots.ups`, and faster for neighbours.
    #[inline(always)]
    pub fn locate_all(&self, spots: &mut Spots) {
        let Spots { count, ups: [x, y, z], weights: [a, b, c], runs } = spots;
        let count = (*count).min(Spots::MOST);
        let mut triangles = [0.0; Spots::MOST];
        let first_face = self.face_of(DVec3::new(x[0], y[0], z[0]));
        let to_shares = self.shares_matrix(first_face);
        for at in 0..count {
            let shares = to_shares * DVec3::new(x[at], y[at], z[at]);
            let is_inside = (shares.x > 1e-9) & (shares.y > 1e-9) & (shares.z > 1e-9);
            let (triangle, weights) = self.split(shares);
            triangles[at] = if is_inside { triangle } else { -1.0 };
            [a[at], b[at], c[at]] = weights;
        }
        runs.clear();
        let mut start = 0;
        while start < count {
            let triangle = triangles[start];
            let mut end = start + 1;
            let cells = if triangle < 0.0 {
                let spot = self.locate(DVec3::new(x[start], y[start], z[start]));
                [a[start], b[start], c[start]] = spot.weights;
                spot.cells
            } else {
                end += triangles[end..count].iter().take_while(|&&next| next == triangle).count();
                self.cells_of(first_face, triangle)
            };
            match runs.last_mut() {
                Some(last) if last.cells == cells => last.range.end = end,
                _ => runs.push(Run { range: start..end, cells }),
            }
            start = end;
        }
    }
}

impl Run {
    /// Its range, which the compiler can see to be within bounds.
    #[inline(always)]
    fn indices(&self) -> Range<usize> {
        self.range.start..self.range.end.min(Spots::MOST)
    }
}

impl Spots {
    /// The places that it has room for: one tile of noise.
    pub const MOST: usize = TILE * MAX_LANES;

    /// The unit vector of one place.
    #[inline(always)]
    pub fn up(&self, at: usize) -> DVec3 {
        DVec3::new(self.ups[0][at], self.ups[1][at], self.ups[2][at])
    }

    /// What [`Grid::locate`] gives for place `at`, which must be within `run`.
    #[inline(always)]
    pub fn spot(&self, run: &Run, at: usize) -> Spot {
        let [a, b, c] = &self.weights;
        Spot { cells: run.cells, weights: [a[at], b[at], c[at]] }
    }

    /// [`Spot::blend`] at each place.
    #[inline(always)]
    pub fn blend(&self, values: &[f32], out: &mut [f64; Self::MOST]) {
        let [a, b, c] = &self.weights;
        for run in &self.runs {
            let [p, q, r] = run.cells;
            let [p, q, r]: [f64; 3] = [values[p].into(), values[q].into(), values[r].into()];
            for at in run.indices() {
                out[at] = a[at] * p + b[at] * q + c[at] * r;
            }
        }
    }

    /// Without the creases of [`Self::blend`]: each corner adds half of its own slope.
    #[inline(always)]
    pub fn curved(&self, grid: &Grid, values: &[(f32, Vec3)], out: &mut [f32; Self::MOST]) {
        let [a, b, c] = &self.weights;
        let corner = |cell: usize| {
            (f64::from(values[cell].0), values[cell].1.as_dvec3(), grid.points()[cell])
        };
        for run in &self.runs {
            let [p, q, r] = [corner(run.cells[0]), corner(run.cells[1]), corner(run.cells[2])];
            for at in run.indices() {
                let part = |(value, slope, point): (f64, DVec3, DVec3)| {
                    value + 0.5 * slope.dot(self.up(at) - point)
                };
                out[at] = (a[at] * part(p) + b[at] * part(q) + c[at] * part(r)) as f32;
            }
        }
    }

    /// No place of a run is farther than this from its first.
    #[inline(always)]
    pub(crate) fn spread(&self, run: &Run) -> f64 {
        let first = self.up(run.range.start);
        // The bits of positive floats sort as the numbers do, and their maximum vectorises.
        let mut farthest = 0;
        for at in run.indices() {
            farthest = (self.up(at).distance_squared(first) as f32).to_bits().max(farthest);
        }
        1.001 * f64::from(f32::from_bits(farthest)).sqrt()
    }
}
