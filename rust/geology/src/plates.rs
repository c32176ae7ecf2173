//! Plates, how they turn, and what happens where they meet.

use glam::DVec3;
use starloom_space::Seed;

use crate::Grid;
use crate::spread::Frontier;

/// A boundary that closes or opens by less than this share of the relative speed is a transform.
const TRANSFORM_SHARE: f64 = 0.35;

/// A piece of crust that turns as one about the planet's centre.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Plate {
    pub is_continental: bool,
    /// Along its Euler pole. Its length is the rate of turning, up to 1.
    pub spin: DVec3,
    /// Where two plates close, the less buoyant one dives.
    pub buoyancy: f64,
}

impl Plate {
    /// Along the ground at the unit vector `up`, and at most 1 long.
    pub fn velocity(&self, up: DVec3) -> DVec3 {
        self.spin.cross(up)
    }
}

/// How two plates move where they meet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BoundaryKind {
    /// They close.
    Convergent,
    /// They part.
    Divergent,
    /// They slide past each other.
    Transform,
}

/// A cell at the edge of its plate.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Boundary {
    pub cell: usize,
    /// The plate on the other side.
    pub other: usize,
    pub kind: BoundaryKind,
    /// The speed at which the two approach along the boundary's normal.
    pub closing: f64,
}

/// The sphere, shared out among plates.
#[derive(Debug)]
pub struct Plates {
    pub plates: Vec<Plate>,
    /// For each cell, an index of `plates`.
    pub of_cell: Vec<u16>,
    /// In the order of their cells.
    pub boundaries: Vec<Boundary>,
}

impl Plates {
    /// Exactly `count` plates, each in one piece. There must be at least as many cells.
    pub fn new(grid: &Grid, seed: Seed, count: usize, continental_share: f64) -> Self {
        let of_cell = grow(grid, seed, count);
        let mut areas = vec![0.0; count];
        of_cell.iter().zip(grid.areas()).for_each(|(&plate, &area)| {
            areas[usize::from(plate)] += f64::from(area);
        });
        let mut wanted = continental_share * areas.iter().sum::<f64>();
        let plate = |(index, &area): (usize, &f64)| {
            let seed = seed.named("motion").child(index as u64);
            let is_continental = wanted > 0.5 * area;
            wanted -= if is_continental { area } else { 0.0 };
            Plate {
                is_continental,
                spin: seed.direction() * (0.45 + 0.55 * seed.named("rate").unit()),
                buoyancy: seed.named("age").unit() + f64::from(u8::from(is_continental)),
            }
        };
        let plates = areas.iter().enumerate().map(plate).collect();
        let mut plates = Self { plates, of_cell, boundaries: Vec::new() };
        plates.boundaries = plates.classify(grid);
        plates
    }

    /// The one that a cell belongs to.
    pub fn at(&self, cell: usize) -> &Plate {
        &self.plates[usize::from(self.of_cell[cell])]
    }

    /// `None` for a cell whose neighbours are all of its own plate.
    pub fn boundary_at(&self, cell: usize) -> Option<&Boundary> {
        let index = self.boundaries.binary_search_by_key(&cell, |boundary| boundary.cell).ok()?;
        Some(&self.boundaries[index])
    }

    fn classify(&self, grid: &Grid) -> Vec<Boundary> {
        let boundary = |cell: usize| {
            let own = self.of_cell[cell];
            let other = grid.neighbours(cell).map(|next| self.of_cell[next]).find(|&p| p != own)?;
            let (up, normal) = (grid.points()[cell], self.normal(grid, cell, other));
            let relative =
                self.at(cell).velocity(up) - self.plates[usize::from(other)].velocity(up);
            let closing = relative.dot(normal);
            let kind = match closing / relative.length().max(1e-9) {
                share if share > TRANSFORM_SHARE => BoundaryKind::Convergent,
                share if share < -TRANSFORM_SHARE => BoundaryKind::Divergent,
                _ => BoundaryKind::Transform,
            };
            Some(Boundary { cell, other: other.into(), kind, closing })
        };
        (0..grid.cells()).filter_map(boundary).collect()
    }

    /// Towards plate `other`. One edge of the grid is too jagged to tell, so it is taken from which
    /// plate lies where in rings around the cell.
    fn normal(&self, grid: &Grid, cell: usize, other: u16) -> DVec3 {
        let (up, own) = (grid.points()[cell], self.of_cell[cell]);
        let (east, north) = up.any_orthonormal_pair();
        let mut sum = DVec3::ZERO;
        for index in 0..36 {
            let (sin, cos) = libm::sincos(2.399_963 * f64::from(index));
            let way = east * cos + north * sin;
            let reach = (1.5 * grid.spacing()).max(0.07) * (0.5 + f64::from(index) / 36.0);
            let side =
                |sign: f64| match self.of_cell[grid.locate(up + way * reach * sign).nearest()] {
                    plate if plate == other => 1.0,
                    plate if plate == own => -1.0,
                    _ => 0.0,
                };
            sum += way * (side(1.0) - side(-1.0));
        }
        sum.normalize_or_zero()
    }
}

/// Each plate floods outwards at its own pace, over ground whose resistance is noise.
fn grow(grid: &Grid, seed: Seed, count: usize) -> Vec<u16> {
    const FREE: u16 = u16::MAX;
    let mut of_cell = vec![FREE; grid.cells()];
    let mut costs = vec![f32::INFINITY; grid.cells()];
    let mut frontier = Frontier::default();
    let mut starts: Vec<DVec3> = Vec::new();
    for plate in 0..count {
        // The best of a few places, so that no plate is smothered at birth.
        let places = (0..4).map(|i| seed.named("start").child(plate as u64).child(i).direction());
        let crowding = |place: &DVec3| starts.iter().map(|s| s.dot(*place)).fold(-1.0, f64::max);
        let place = places.min_by(|a, b| crowding(a).total_cmp(&crowding(b))).unwrap_or(DVec3::Y);
        let mut cell = grid.locate(place).nearest();
        while of_cell[cell] != FREE {
            cell = (cell + 1) % grid.cells();
        }
        starts.push(place);
        (of_cell[cell], costs[cell]) = (plate as u16, 0.0);
        frontier.push(0.0, cell);
    }
    let slowness: Vec<f32> =
        (0..count).map(|i| 0.75 + 0.6 * seed.named("pace").child(i as u64).unit() as f32).collect();
    let noise = grid.noise(seed.named("resistance"), 0.55, 0.72);
    while let Some(cell) = frontier.pop() {
        for next in grid.neighbours(cell) {
            if of_cell[next] == FREE {
                let resistance = (1.0 + noise[next]).max(0.25);
                let step = grid.points()[cell].distance(grid.points()[next]) as f32;
                let pace = slowness[usize::from(of_cell[cell])];
                costs[next] = costs[cell] + step * pace * resistance * resistance * resistance;
                of_cell[next] = of_cell[cell];
                frontier.push(costs[next], next);
            }
        }
    }
    of_cell
}
