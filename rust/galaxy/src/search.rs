//! Finding stars: in a ball, near a point, and along a ray.

use glam::DVec3;
use starloom_settings::Limit;

use crate::sector::Visitor;
use crate::sight::Sight;
use crate::star::{TIER, TIERS};
use crate::{Galaxy, Sector, Star};

/// The most stars that [`Galaxy::find_in_radius`] returns.
pub const MOST_RESULTS: usize = 250_000;
/// The range of a radius for [`Galaxy::find_in_radius`], which its caller checks.
pub const RADIUS_LY: Limit = Limit::new("radius", 0.0, 4e12);
/// The range of a tolerance for [`Galaxy::pick`], which its caller checks.
pub const TOLERANCE_DEG: Limit = Limit::new("angular_tolerance", 1e-6, 45.0);

/// A ball held more than [`MOST_RESULTS`] stars.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[error(
    "radius is {0}, which holds more than the limit of {MOST_RESULTS} stars: use a smaller one"
)]
pub struct TooMany(f64);

/// The stars in a ball, with their squared distances.
struct Ball {
    centre: DVec3,
    /// Negative once the search is over.
    square: f64,
    found: Vec<(f64, Star)>,
    most: usize,
    /// When it is full, the ball shrinks. Otherwise the search ends.
    shrinks: bool,
}

impl Visitor for Ball {
    fn enters(&mut self, cube: &Sector) -> bool {
        cube.squared_distance(self.centre) <= self.square
    }

    fn wants(&mut self, star: &Star) -> bool {
        star.position.distance_squared(self.centre) <= self.square
    }

    fn take(&mut self, star: Star) {
        let square = star.position.distance_squared(self.centre);
        if !self.shrinks {
            self.found.push((square, star));
            self.square = if self.found.len() > self.most { -1.0 } else { self.square };
            return;
        }
        self.found.insert(self.found.partition_point(|known| known.0 <= square), (square, star));
        self.found.truncate(self.most);
        self.square = self.found.get(self.most - 1).map_or(self.square, |last| last.0);
    }
}

struct Cone {
    sight: Sight,
    direction: DVec3,
    /// Of the tier that is being searched.
    reach_ly: f64,
    /// Of the best star's angle from the ray, or of the tolerance.
    tangent: f64,
    best: Option<Star>,
}

impl Cone {
    /// How far along the ray a point is, and how far beside it.
    fn split(&self, point: DVec3) -> (f64, f64) {
        let offset = point - self.sight.eye;
        (offset.dot(self.direction), offset.cross(self.direction).length())
    }
}

impl Visitor for Cone {
    fn enters(&mut self, cube: &Sector) -> bool {
        let ((along, beside), radius) = (self.split(cube.centre()), 0.867 * cube.width_ly());
        cube.squared_distance(self.sight.eye) <= self.reach_ly * self.reach_ly
            && beside - radius <= (along + radius) * self.tangent
    }

    fn wants(&mut self, star: &Star) -> bool {
        let (along, beside) = self.split(star.position);
        beside < along * self.tangent && self.sight.sees(star)
    }

    fn take(&mut self, star: Star) {
        let (along, beside) = self.split(star.position);
        (self.tangent, self.best) = (beside / along, Some(star));
    }
}

impl Galaxy {
    fn fill_ball(&self, mut ball: Ball) -> Vec<(f64, Star)> {
        (0..TIERS as u8).for_each(|tier| self.visit(tier, ball.centre, &mut ball));
        ball.found
    }

    /// Nearest first.
    pub fn find_in_radius(&self, centre: DVec3, radius_ly: f64) -> Result<Vec<Star>, TooMany> {
        let (square, most) = (radius_ly * radius_ly, MOST_RESULTS);
        let found =
            self.fill_ball(Ball { centre, square, found: Vec::new(), most, shrinks: false });
        if found.len() > most {
            return Err(TooMany(radius_ly));
        }
        // The bits of a positive number are in its order.
        let mut order: Vec<_> = found.iter().map(|(square, _)| square.to_bits()).zip(0..).collect();
        order.sort_unstable();
        Ok(order.into_iter().map(|(_, index): (u64, usize)| found[index].1).collect())
    }

    /// Nearest first. Meant for a few: each that is found is put in its place in the list.
    pub fn find_nearest(&self, centre: DVec3, count: usize) -> Vec<Star> {
        let square = if count > 0 { f64::MAX } else { -1.0 };
        let ball = Ball { centre, square, found: Vec::new(), most: count, shrinks: true };
        self.fill_ball(ball).into_iter().map(|(_, star)| star).collect()
    }

    /// Of the stars in `sight`, the one at the least angle from `direction`, a unit vector.
    pub fn pick(&self, sight: Sight, direction: DVec3, tolerance_deg: f64) -> Option<Star> {
        let tangent = libm::tan(tolerance_deg.to_radians());
        let mut cone = Cone { sight, direction, reach_ly: 0.0, tangent, best: None };
        for (tier, index) in TIER.iter().zip(0..) {
            cone.reach_ly = sight.reach_ly(tier.brightest);
            self.visit(index, sight.eye, &mut cone);
        }
        cone.best
    }
}
