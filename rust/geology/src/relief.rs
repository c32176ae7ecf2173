//! The heights that plates make: continents, ranges, arcs, trenches, rifts and ridges.

use starloom_settings::{Limit, OutOfRange, Settings};
use starloom_space::{Seed, smoothstep};

use crate::drainage::Drainage;
use crate::spread::{self, Nearest};
use crate::{Boundary, BoundaryKind, Grid, Plates, ridges};

/// A range's half width in radians: 320 km on Earth. A coarse grid widens it to a few cells.
const RANGE_WIDTH: f64 = 0.05;
const RANGE_CELLS: f64 = 2.4;
/// In range widths.
const REACH: f64 = 6.0;
const RIDGE_BELT: f32 = 2.0;
const RIDGE_HEIGHT_M: f32 = 1700.0;
/// On a small planet, cells are no narrower than this, unless there would be fewer than the second.
const NARROWEST_CELL_M: f64 = 36.0;
const FEWEST_CELLS: f64 = 1000.0;

/// What a user asks of plates and rivers.
#[derive(Clone, Copy, Debug, PartialEq, Settings)]
#[settings(touches = Ground, check = check_ranges)]
pub struct Geology {
    /// The resolution of the planet's maps. A small planet gets fewer, so that a cell is at least 36 m
    /// wide.
    #[setting(default = 160_000, range = 12..=2e6, exponential)]
    pub cell_count: i64,
    /// Exactly this many, and no more than [member cell_count].
    #[setting(group = "Plates", default = 14, range = 1..=1000, slider = 1..=60)]
    pub plate_count: i64,
    /// About how much of the planet has continental plates.
    #[setting(default = 0.4, range = 0..=1)]
    pub continental_share: f64,
    /// How much of the plates' relief lies below sea level.
    #[setting(default = 0.64, range = 0..=1)]
    pub ocean_share: f64,
    /// Places on convergent boundaries from which ridges grow.
    #[setting(group = "Ridges", default = 400, range = 0..=1e5, slider = 0..=2000)]
    pub ridge_seeds: i64,
    /// Each wanders until it sticks to a ridge, and makes that a cell longer.
    #[setting(default = 6000, range = 0..=2e5, slider = 0..=3e4)]
    pub ridge_particles: i64,
    /// How far running water has worn the land down.
    #[setting(group = "Water", default = 0.5, range = 0..=1)]
    pub erosion: f64,
    /// With 0 there are no rivers or lakes, and with 1 the usual number.
    #[setting(default = 1.0, range = 0..=4)]
    pub rivers: f64,
}

impl Geology {
    /// At Earth's radius, its cells are about 60 km apart.
    pub const EARTH: Self = Self::defaults();

    /// Names the first setting that is out of range.
    pub fn check(&self) -> Result<(), OutOfRange> {
        self.check_ranges()?;
        let most = Limit::new("plate_count (at most cell_count)", 1.0, self.cell_count as f64);
        most.check(self.plate_count as f64).map(drop)
    }

    /// How many cells a planet of this radius gets.
    pub fn cells(&self, radius_m: f64) -> usize {
        let across = Grid::spacing_of(1) * radius_m / NARROWEST_CELL_M;
        Grid::size_for((across * across).max(FEWEST_CELLS).min(self.cell_count as f64) as usize)
    }
}

/// A planet's plates, and the height that they give each cell.
#[derive(Debug)]
pub struct Tectonics {
    pub plates: Plates,
    /// Above sea level, as on Earth.
    pub heights_m: Vec<f32>,
}

impl Tectonics {
    /// No height is larger in magnitude.
    pub const BOUND_M: f32 = 12_000.0;

    /// `geology` must have passed [`Geology::check`].
    pub fn new(grid: &Grid, seed: Seed, geology: &Geology) -> Self {
        let count = geology.plate_count as usize;
        let plates = Plates::new(grid, seed.named("plates"), count, geology.continental_share);
        let width = RANGE_WIDTH.max(RANGE_CELLS * grid.spacing()).min(0.2);
        let belts = Belts::new(grid, &plates, width);
        let (mut crust, mut heights_m) = belts.shape(seed);
        let coast = grid.quantile(&crust, geology.ocean_share.clamp(0.03, 0.97));
        crust.iter_mut().for_each(|crust| *crust -= coast);

        let crests = belts.ridges(seed.named("ridges"), geology);
        let swells = grid.noise(seed.named("swells"), 0.22, 0.6);
        let uplands = grid.noise(seed.named("uplands"), 0.5, 0.5);
        for (cell, height_m) in heights_m.iter_mut().enumerate() {
            let (crust, swell) = (f64::from(crust[cell]), f64::from(swells[cell]));
            // Old, worn ranges and plateaus lie far from any boundary.
            let upland = smoothstep(0.1, 0.7, f64::from(uplands[cell]) + 0.4 * swell);
            let inland_m = smoothstep(0.0, 0.3, crust) * (170.0 * swell + 800.0 * upland);
            *height_m += (hypsometry_m(crust) + inland_m) as f32 + RIDGE_HEIGHT_M * crests[cell];
        }
        erode(grid, &mut heights_m, geology.erosion as f32);

        // Noise must not open ponds in a planet that is all land, nor raise islands from one of sea.
        let margin_m = match geology.ocean_share {
            0.0 => -400.0,
            1.0 => 400.0,
            _ => 0.0,
        };
        let sea_m = grid.quantile(&heights_m, geology.ocean_share) + margin_m;
        let levelled = |height_m: &mut f32| {
            *height_m = (*height_m - sea_m).clamp(-Self::BOUND_M, Self::BOUND_M);
            // Lifted clear of the water, an ocean's depth would leave all land at alpine heights.
            *height_m *= if sea_m < -1000.0 { 1000.0 / -sea_m } else { 1.0 };
        };
        heights_m.iter_mut().for_each(levelled);
        Self { plates, heights_m }
    }
}

/// Earth's two storeys: plains a few hundred metres up, then a shelf, and a floor 4 km down.
fn hypsometry_m(crust: f64) -> f64 {
    if crust > 0.0 {
        650.0 * crust / (crust + 0.6)
    } else {
        1500.0 * crust / (1.0 - 1.5 * crust) - 3500.0 * smoothstep(0.04, 0.42, -crust)
    }
}

/// By the stream-power law, solved from the coast upwards (Braun and Willett, 2013).
fn erode(grid: &Grid, heights_m: &mut [f32], strength: f32) {
    let drainage = Drainage::new(grid, heights_m, 0.0);
    let catchments = drainage.gather(grid.areas().to_vec());
    for (cell, down) in drainage.steps() {
        let power = 0.3 * strength * catchments[cell].sqrt() / grid.spacing() as f32;
        let above_m = (heights_m[cell] - heights_m[down].max(0.0)).max(0.0);
        heights_m[cell] -= above_m * power / (1.0 + power);
    }
}

/// The land on each side of the boundaries.
struct Belts<'a> {
    grid: &'a Grid,
    plates: &'a Plates,
    width: f64,
    /// In the same plate.
    nearest: Vec<Nearest>,
}

impl<'a> Belts<'a> {
    fn new(grid: &'a Grid, plates: &'a Plates, width: f64) -> Self {
        let cells: Vec<usize> = plates.boundaries.iter().map(|boundary| boundary.cell).collect();
        let joined = |a: usize, b: usize| plates.of_cell[a] == plates.of_cell[b];
        let nearest = spread::nearest(grid, &cells, (REACH * width) as f32, joined);
        Self { grid, plates, width, nearest }
    }

    /// The nearest boundary, and how many range widths away it is.
    fn boundary(&self, cell: usize) -> Option<(&Boundary, f64)> {
        let Nearest { source, distance } = self.nearest[cell];
        let widths = (f64::from(distance) + 0.5 * self.grid.spacing()) / self.width;
        distance.is_finite().then(|| (&self.plates.boundaries[source as usize], widths))
    }

    /// Whether this side of a convergent boundary is pushed up.
    fn rises(&self, boundary: &Boundary) -> bool {
        let (own, other) = (self.plates.at(boundary.cell), &self.plates.plates[boundary.other]);
        own.buoyancy > other.buoyancy || own.is_continental
    }

    /// How continental each cell's crust is, about ±1, and the metres that boundaries add to it.
    fn shape(&self, seed: Seed) -> (Vec<f32>, Vec<f32>) {
        let grid = self.grid;
        let lumps = grid.noise(seed.named("lumps"), 2.2 * self.width, 0.6);
        let (mut bulges, mut added_m): (Vec<f32>, Vec<f32>) = (0..grid.cells())
            .map(|cell| {
                let (bulge, added_m) = self.boundary(cell).map_or((0.0, 0.0), |(boundary, x)| {
                    self.profile(boundary, x, lumps[cell].into())
                });
                (bulge as f32, added_m as f32)
            })
            .unzip();
        grid.blur(&mut added_m, if self.width > 4.0 * grid.spacing() { 3 } else { 1 });
        grid.blur(&mut bulges, 4);

        // Plates set where continents lie, and noise draws their coasts.
        let coarse = Grid::new(2500.min(grid.cells()));
        let kind = |&up| f32::from(self.plates.at(grid.locate(up).nearest()).is_continental) - 0.5;
        let mut kinds: Vec<f32> = coarse.points().iter().map(kind).collect();
        coarse.blur(&mut kinds, 6 * coarse.cells() / 2500);
        let mut crust = grid.noise(seed.named("coasts"), 0.75, 0.6);
        for ((crust, &up), bulge) in crust.iter_mut().zip(grid.points()).zip(bulges) {
            // Land keeps off the poles a little, where nothing would grow on it.
            let polar = 0.3 * (up.y * up.y * up.y * up.y) as f32;
            *crust = 0.85 * *crust + 0.85 * coarse.locate(up).blend(&kinds) as f32 + bulge - polar;
        }
        (crust, added_m)
    }

    /// What a boundary adds to the crust and to the height, `x` range widths away.
    fn profile(&self, boundary: &Boundary, x: f64, lump: f64) -> (f64, f64) {
        let (own, other) = (self.plates.at(boundary.cell), &self.plates.plates[boundary.other]);
        let bell = |middle: f64, width: f64| {
            let away = (x - middle) / width;
            libm::exp(-away * away)
        };
        let force = smoothstep(0.0, 0.7, boundary.closing.abs());
        let (bulge, height_m) = if boundary.closing < 0.0 {
            if own.is_continental {
                (-0.2 * bell(0.0, 1.0), 600.0 * bell(0.9, 0.5) - 900.0 * bell(0.0, 0.4))
            } else {
                (-0.25 * bell(0.0, 2.5), 2300.0 * bell(0.0, 2.0) - 700.0 * bell(0.0, 0.25))
            }
        } else if !self.rises(boundary) {
            (-0.3 * bell(0.6, 1.5), -3400.0 * bell(0.3, 0.45))
        } else if own.is_continental && other.is_continental {
            (0.45 * bell(0.0, 2.4), 1900.0 * (1.0 + 0.8 * lump) * bell(0.0, 1.2))
        } else if own.is_continental {
            (0.6 * bell(1.0, 1.7), 1600.0 * (1.0 + 0.9 * lump) * bell(1.0, 0.7))
        } else {
            (0.12 * bell(0.8, 1.0), 4100.0 * (1.0 + 0.9 * lump) * bell(0.9, 0.6))
        };
        (force * bulge, force * height_m)
    }

    /// From 0 to 1. The counts are for the cells that were asked for, and shrink with the grid.
    fn ridges(&self, seed: Seed, geology: &Geology) -> Vec<f32> {
        let uplift = |cell: usize| match self.boundary(cell) {
            Some((at, x)) if at.kind == BoundaryKind::Convergent && self.rises(at) => {
                let on_land = if self.plates.at(cell).is_continental { 1.0 } else { 0.4 };
                on_land * smoothstep(0.0, 0.6, at.closing) * smoothstep(3.4, 1.2, x)
            }
            _ => 0.0,
        };
        let mut uplifts: Vec<f32> =
            (0..self.grid.cells()).map(|cell| uplift(cell) as f32).collect();
        let within = |widths: f32| -> Vec<usize> {
            let reach = widths * self.width as f32;
            let is_within =
                |&cell: &usize| uplifts[cell] > 0.0 && self.nearest[cell].distance <= reach;
            (0..self.grid.cells()).filter(is_within).collect()
        };
        let (spine, belt) = (within(0.0), within(RIDGE_BELT));
        let share = (self.grid.cells() as f64 / geology.cell_count as f64).min(1.0);
        let count = (geology.ridge_seeds as f64 * share.sqrt()).ceil() as u64;
        let pick =
            |i| spine.get((seed.named("seeds").child(i).unit() * spine.len() as f64) as usize);
        let seeds: Vec<usize> = (0..count).filter_map(pick).copied().collect();
        let particles = (geology.ridge_particles as f64 * share).ceil() as usize;
        let tree = ridges::aggregate(self.grid, seed, &seeds, &belt, particles);
        self.grid.blur(&mut uplifts, 2);
        ridges::heights(self.grid, &tree).iter().zip(uplifts).map(|(a, b)| a * b).collect()
    }
}
