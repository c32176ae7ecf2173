//! The sectors that stars are generated in.
//!
//! Each luminosity tier has an octree. A cube of it is a sector if it can be expected to hold only a
//! few dozen of that tier's stars, and its parent cannot. So sectors are large for bright stars and in
//! empty space, and the cost of a search follows the number of stars, not the volume.

use glam::{DVec3, I64Vec3};
use starloom_space::Seed;

use crate::Galaxy;
use crate::draws::poisson;
use crate::star::{self, Physique, TIER};

/// The most stars that a sector is expected to have.
const CAPACITY: f64 = 48.0;
/// The eight cubes of this level around the centre hold every allowed place.
const TOP_LEVEL: i8 = 40;
/// The densest galaxy that is allowed needs no smaller ones.
pub const LOWEST_LEVEL: i8 = -4;

/// A cube that is 2 to the power of `level` light years wide.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Sector {
    /// An index of [`TIER`].
    pub tier: u8,
    pub level: i8,
    /// In its own widths, from the galaxy's centre.
    pub cell: I64Vec3,
}

/// A star's place and seed. All else is worked out from those when it is asked for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Star {
    pub sector: Sector,
    /// Among its sector's candidates. Not every number has a star.
    pub index: u32,
    /// In light years from the galaxy's centre.
    pub position: DVec3,
    /// Gives its physique and its system.
    pub seed: i64,
}

impl Star {
    /// Its mass, temperature and light, worked out anew at each call.
    pub fn physique(&self) -> Physique {
        Physique::of_seed(self.seed)
    }
}

impl Sector {
    /// An exact power of two.
    pub fn width_ly(&self) -> f64 {
        f64::from_bits(((1023 + i64::from(self.level)) as u64) << 52)
    }

    /// The lowest, in light years from the galaxy's centre.
    pub fn corner(&self) -> DVec3 {
        self.cell.as_dvec3() * self.width_ly()
    }

    /// In light years from the galaxy's centre.
    pub fn centre(&self) -> DVec3 {
        self.corner() + 0.5 * self.width_ly()
    }

    /// To its nearest point.
    pub fn squared_distance(&self, point: DVec3) -> f64 {
        point.clamp(self.corner(), self.corner() + self.width_ly()).distance_squared(point)
    }

    /// The eight cubes of `level` from `first` on, with the one that is nearest to `point` first.
    fn block(tier: u8, level: i8, first: I64Vec3, point: DVec3) -> [Self; 8] {
        let middle = Self { tier, level, cell: first + 1 }.corner();
        let nearest = i64::from(point.cmpge(middle).bitmask());
        [0, 1, 2, 4, 3, 5, 6, 7].map(|order| {
            let bits = order ^ nearest;
            Self { tier, level, cell: first + I64Vec3::new(bits & 1, bits >> 1 & 1, bits >> 2) }
        })
    }
}

/// What a search wants of the sectors.
pub trait Visitor {
    /// Whether a star in this cube could matter.
    fn enters(&mut self, cube: &Sector) -> bool;
    /// A quick test, before the star is known to exist.
    fn wants(&mut self, star: &Star) -> bool;
    /// Gets each star that was wanted, and exists.
    fn take(&mut self, star: Star);
}

impl Galaxy {
    /// The most that the cube's tier has in a cubic light year, and whether that makes it small enough.
    fn bound(&self, cube: &Sector) -> (f64, bool) {
        let (corner, width) = (cube.corner(), cube.width_ly());
        let most = self.most_between(corner, corner + width).of(&TIER[usize::from(cube.tier)]);
        (most, most * width * width * width <= CAPACITY || cube.level == LOWEST_LEVEL)
    }

    /// Shows `visitor` the stars of `tier`, roughly from `near` outwards.
    pub fn visit(&self, tier: u8, near: DVec3, visitor: &mut impl Visitor) {
        let level = self
            .disc
            .as_ref()
            .map_or(TOP_LEVEL, |disc| (disc.reach_ly() as u64).next_power_of_two().ilog2() as i8);
        self.descend(Sector::block(tier, level, I64Vec3::NEG_ONE, near), near, visitor);
    }

    fn descend(&self, cubes: [Sector; 8], near: DVec3, visitor: &mut impl Visitor) {
        for cube in cubes {
            if !visitor.enters(&cube) {
                continue;
            }
            match self.bound(&cube) {
                (most, true) => self.fill(cube, most, visitor),
                _ => {
                    let parts = Sector::block(cube.tier, cube.level - 1, 2 * cube.cell, near);
                    self.descend(parts, near, visitor);
                }
            }
        }
    }

    /// Candidates are scattered at the highest density, and each is kept in proportion to that at its
    /// place (Lewis and Shedler, 1979). A small sector has one density throughout.
    fn fill(&self, sector: Sector, most: f64, visitor: &mut impl Visitor) {
        let (tier, width) = (&TIER[usize::from(sector.tier)], sector.width_ly());
        let is_even = width <= self.smooth_ly();
        let density = if is_even { self.density_at(sector.centre()).of(tier) } else { most };
        let [x, y, z] = sector.cell.to_array();
        let keys = [sector.tier.into(), sector.level.into(), x, y, z];
        let seed = keys.into_iter().fold(self.seed, |seed, key: i64| seed.child(key as u64));
        let corner = sector.corner();
        for index in 0..poisson(seed, (density * width * width * width).min(500.0)) {
            let own: Seed = seed.child(index.into());
            let position =
                corner + width * DVec3::from_array([0, 1, 2].map(|i| own.child(i).unit()));
            let star = Star { sector, index, position, seed: star::seed_in(sector.tier, own) };
            if visitor.wants(&star)
                && (is_even || own.child(3).unit() * most < self.density_at(position).of(tier))
            {
                visitor.take(star);
            }
        }
    }

    /// Empty if the cube is no sector of this galaxy.
    pub fn stars_in(&self, sector: Sector) -> Vec<Star> {
        struct Only(Sector, Vec<Star>);
        impl Visitor for Only {
            fn enters(&mut self, cube: &Sector) -> bool {
                let rise = i32::from(cube.level) - i32::from(self.0.level);
                (0..63).contains(&rise) && self.0.cell >> rise == cube.cell
            }
            fn wants(&mut self, star: &Star) -> bool {
                star.sector == self.0
            }
            fn take(&mut self, star: Star) {
                self.1.push(star);
            }
        }
        let mut only = Only(sector, Vec::new());
        if usize::from(sector.tier) < TIER.len() {
            self.visit(sector.tier, DVec3::ZERO, &mut only);
        }
        only.1
    }
}
