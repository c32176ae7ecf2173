//! An icosphere whose vertices are the cells of every map. It has no seam and no pole.

use glam::{DMat3, DVec3};
use starloom_noise::{Basis, Fractal, PointBatch, Spectrum};
use starloom_simd::SimdLevel;
use starloom_space::Seed;

/// The icosahedron's own corners come first, and have five neighbours.
const CORNERS: usize = 12;

#[derive(Debug)]
struct Face {
    /// Gives a direction's shares of the three corners, not yet summing to one.
    to_shares: DMat3,
    /// Row by row, each one shorter than the last.
    cells: Vec<u32>,
}

/// Cells of about equal size on the unit sphere. A map is a slice with a value for each.
#[derive(Debug)]
pub struct Grid {
    /// Steps along each edge of the icosahedron.
    steps: usize,
    /// The middles of the first ten faces. The others lie opposite.
    middles: [DVec3; 10],
    faces: Vec<Face>,
    points: Vec<DVec3>,
    neighbours: Vec<[u32; 6]>,
    areas: Vec<f32>,
}

/// A place between three cells.
#[derive(Clone, Copy, Debug)]
pub struct Spot {
    /// Indices into any map of the grid.
    pub cells: [usize; 3],
    /// They sum to one.
    pub weights: [f64; 3],
}

impl Spot {
    /// A map's value here, linear between the three cells.
    #[inline]
    pub fn blend(&self, values: &[f32]) -> f64 {
        (0..3).map(|corner| self.weights[corner] * f64::from(values[self.cells[corner]])).sum()
    }

    /// The cell with the largest weight.
    pub fn nearest(&self) -> usize {
        let [a, b, c] = self.weights;
        self.cells[if a >= b && a >= c { 0 } else { 1 + usize::from(c > b) }]
    }
}

/// The corners, and the faces anticlockwise, with face `i + 10` opposite face `i`.
fn icosahedron() -> (Vec<DVec3>, Vec<[usize; 3]>) {
    let golden = (1.0 + 5f64.sqrt()) / 2.0;
    let half = (0..6).map(|index| {
        let mut parts = [0.0, if index % 2 == 0 { 1.0 } else { -1.0 }, golden];
        parts.rotate_left(index / 2);
        DVec3::from_array(parts).normalize()
    });
    let corners: Vec<DVec3> = half.clone().chain(half.map(|corner| -corner)).collect();
    let mut faces = Vec::new();
    for [a, b, c] in (0..CORNERS.pow(3)).map(|i| [i / 144, i / 12 % 12, i % 12]) {
        let [p, q, r] = [corners[a], corners[b], corners[c]];
        let is_face = p.dot(q).min(q.dot(r)).min(r.dot(p)) > 0.4 && p.cross(q).dot(r) > 0.1;
        if is_face && a < b.min(c) && (p + q + r).dot(DVec3::new(1.0, 0.1, 0.01)) > 0.0 {
            faces.push([a, b, c]);
        }
    }
    let opposite = faces.iter().map(|&[a, b, c]| [a, c, b].map(|corner| (corner + 6) % CORNERS));
    faces.extend(opposite.collect::<Vec<_>>());
    (corners, faces)
}

impl Grid {
    /// The number of cells in the smallest grid that has at least `wanted`.
    pub fn size_for(wanted: usize) -> usize {
        10 * Self::steps_for(wanted).pow(2) + 2
    }

    fn steps_for(wanted: usize) -> usize {
        (wanted.saturating_sub(2) as f64 / 10.0).sqrt().ceil().max(1.0) as usize
    }

    /// The mean angle between neighbours, among this many cells.
    pub fn spacing_of(cells: usize) -> f64 {
        (4.0 * std::f64::consts::PI / 0.866 / cells as f64).sqrt()
    }

    /// Takes time in proportion to its cells.
    pub fn new(wanted: usize) -> Self {
        let (steps, count) = (Self::steps_for(wanted), Self::size_for(wanted));
        let (corners, triangles) = icosahedron();
        let mut points = corners.clone();
        // Where each edge's own cells start, from its lower corner.
        let mut edges = [[0; CORNERS]; CORNERS];
        for (a, b) in triangles.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]) {
            if a < b {
                edges[a][b] = points.len();
                let along = |i: usize| corners[a] * (steps - i) as f64 + corners[b] * i as f64;
                points.extend((1..steps).map(|i| along(i).normalize()));
            }
        }
        let on_edge = |a: usize, b: usize, step: usize| match step {
            0 => a,
            _ if step == steps => b,
            _ if a < b => edges[a][b] + step - 1,
            _ => edges[b][a] + steps - step - 1,
        };
        let face = |&[a, b, c]: &[usize; 3]| {
            let to_point = DMat3::from_cols(corners[a], corners[b], corners[c]);
            let places = (0..=steps).flat_map(|j| (0..=steps - j).map(move |i| (i, j)));
            let cells = places.map(|(i, j)| match (i, j) {
                (_, 0) => on_edge(a, b, i),
                (0, _) => on_edge(a, c, j),
                _ if i + j == steps => on_edge(b, c, j),
                _ => {
                    let shares = DVec3::new((steps - i - j) as f64, i as f64, j as f64);
                    points.push((to_point * shares).normalize());
                    points.len() - 1
                }
            });
            Face { to_shares: to_point.inverse(), cells: cells.map(|cell| cell as u32).collect() }
        };
        let faces = triangles.iter().map(face).collect();
        let middles = std::array::from_fn(|face| triangles[face].iter().map(|&i| corners[i]).sum());
        let (neighbours, areas) = (vec![[0; 6]; count], vec![0.0; count]);
        let mut grid = Self { steps, middles, faces, points, neighbours, areas };
        grid.connect();
        grid
    }

    /// The lower or the upper triangle at column `i` and row `j` of a face, anticlockwise.
    fn triangle(&self, face: usize, i: usize, j: usize, is_upper: bool) -> [usize; 3] {
        let here = j * (2 * self.steps + 3 - j) / 2 + i;
        let above = here + self.steps + 1 - j;
        let places = if is_upper { [above + 1, above, here + 1] } else { [here, here + 1, above] };
        places.map(|place| self.faces[face].cells[place] as usize)
    }

    fn connect(&mut self) {
        let (mut known, steps) = (vec![0u8; self.cells()], self.steps);
        for (face, j) in (0..20).flat_map(|face| (0..steps).map(move |j| (face, j))) {
            for half in 0..2 * (steps - j) - 1 {
                let [a, b, c] = self.triangle(face, half / 2, j, half % 2 == 1);
                let [p, q, r] = [a, b, c].map(|cell| self.points[cell]);
                let third = ((q - p).cross(r - p).length() / 6.0) as f32;
                for (from, to) in [(a, b), (b, c), (c, a)] {
                    self.neighbours[from][usize::from(known[from])] = to as u32;
                    known[from] += 1;
                    self.areas[from] += third;
                }
            }
        }
    }

    /// How many there are, which is the length of every map.
    pub fn cells(&self) -> usize {
        self.points.len()
    }

    /// The mean angle between neighbours, in radians.
    pub fn spacing(&self) -> f64 {
        Self::spacing_of(self.cells())
    }

    /// Unit vectors.
    pub fn points(&self) -> &[DVec3] {
        &self.points
    }

    /// In steradians.
    pub fn areas(&self) -> &[f32] {
        &self.areas
    }

    /// Six, or five at a corner of the icosahedron, in no set order.
    #[inline]
    pub fn neighbours(&self, cell: usize) -> impl ExactSizeIterator<Item = usize> + Clone {
        self.neighbours[cell][..5 + usize::from(cell >= CORNERS)].iter().map(|&next| next as usize)
    }

    pub(crate) fn face_of(&self, direction: DVec3) -> usize {
        let (mut face, mut best) = (0, 0.0);
        for (index, middle) in self.middles.iter().enumerate() {
            let facing = middle.dot(direction);
            if facing.abs() > best {
                (face, best) = (index + if facing < 0.0 { 10 } else { 0 }, facing.abs());
            }
        }
        face
    }

    /// In constant time. `direction` need not be a unit vector.
    #[inline]
    pub fn locate(&self, direction: DVec3) -> Spot {
        let face = self.face_of(direction);
        let (triangle, weights) = self.split(self.faces[face].to_shares * direction);
        Spot { cells: self.cells_of(face, triangle), weights }
    }

    /// From the shares of a face's corners: a triangle's number within it, and the weights of that
    /// triangle's corners. It has no branch, so that a loop over it is vectorised.
    #[inline(always)]
    pub(crate) fn split(&self, shares: DVec3) -> (f64, [f64; 3]) {
        let (steps, sum) = (self.steps as u32 as f64, shares.element_sum());
        let within = |at: f64, most: f64| match at {
            _ if at >= most => most,
            _ if at >= 1.0 => at.floor(),
            _ => 0.0,
        };
        let place = shares * (steps / if sum > 1e-300 { sum } else { 1e-300 });
        let j = within(place.z, steps - 1.0);
        let i = within(place.y, steps - 1.0 - j);
        let (u, v) = (place.y - i, place.z - j);
        let is_upper = (u + v > 1.0) & (i + j + 1.0 < steps);
        let pick = |upper: f64, lower: f64| if is_upper { upper } else { lower };
        let weights = [pick(u + v - 1.0, 1.0 - u - v), pick(1.0 - u, u), pick(1.0 - v, v)];
        (j * f64::from(1 << 17) + 2.0 * i + pick(1.0, 0.0), weights)
    }

    #[inline(always)]
    pub(crate) fn cells_of(&self, face: usize, triangle: f64) -> [usize; 3] {
        let number = triangle as u32 as usize;
        self.triangle(face, number >> 1 & 0xffff, number >> 17, number & 1 == 1)
    }

    /// Turns a direction into its shares of a face's three corners.
    #[inline(always)]
    pub(crate) fn shares_matrix(&self, face: usize) -> DMat3 {
        self.faces[face].to_shares
    }

    /// The change of `values` per radian, by least squares over the neighbours.
    pub fn slope(&self, values: &[f32], cell: usize) -> DVec3 {
        let (mut sum, mut spread) = (DVec3::ZERO, 0.0);
        for next in self.neighbours(cell) {
            let step = self.points[next] - self.points[cell];
            sum += step * f64::from(values[next] - values[cell]);
            spread += 0.5 * step.length_squared();
        }
        (sum / spread).reject_from_normalized(self.points[cell])
    }

    /// In each pass a cell keeps 30% of its value, and takes the rest from its neighbours.
    pub fn blur(&self, values: &mut Vec<f32>, passes: usize) {
        for _ in 0..passes {
            let mean = |cell: usize| {
                let around = self.neighbours(cell);
                let share = 0.7 / around.len() as f32;
                0.3 * values[cell] + share * around.map(|next| values[next]).sum::<f32>()
            };
            *values = (0..self.cells()).map(mean).collect();
        }
    }

    /// The value below which lies this share of the sphere's area.
    pub fn quantile(&self, values: &[f32], share: f64) -> f32 {
        const BINS: usize = 1 << 14;
        let (low, high) =
            values.iter().fold((f32::MAX, f32::MIN), |(a, b), &v| (a.min(v), b.max(v)));
        let width = (high - low).max(1e-6) / (BINS - 1) as f32;
        let mut areas = vec![0.0; BINS];
        for (value, &area) in values.iter().zip(&self.areas) {
            areas[((value - low) / width) as usize] += f64::from(area);
        }
        let mut left = share * areas.iter().sum::<f64>();
        let filled = areas.iter().take_while(|&&area| {
            left -= area;
            left > -0.5 * area
        });
        low + width * filled.count() as f32
    }

    /// Fractal noise at each cell, down to the grid's own spacing. It is about ±0.35.
    pub(crate) fn noise(&self, seed: Seed, wavelength: f64, persistence: f64) -> Vec<f32> {
        const LACUNARITY: f64 = 2.1;
        let lengths = std::iter::successors(Some(wavelength), |length| Some(length / LACUNARITY));
        let octaves = lengths.take(8).filter(|&length| length > 1.5 * self.spacing()).count();
        let spectrum = Spectrum {
            basis: Basis::Perlin,
            wavelength_m: wavelength,
            octaves: octaves.max(1) as u32,
            lacunarity: LACUNARITY,
            persistence,
        };
        let (noise, level) = (Fractal::new(seed, spectrum), SimdLevel::new());
        let (mut all, mut values) = (Vec::with_capacity(self.cells()), Vec::new());
        for points in self.points.chunks(4096) {
            noise.sample(level, &points.iter().copied().collect::<PointBatch>(), &mut values);
            all.extend_from_slice(&values);
        }
        all
    }
}
