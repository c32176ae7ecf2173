//! The ground that a viewer or a body stands on, or will land on.

use glam::DVec3;

use crate::Lattice;

/// A point this close to the ground counts as on it.
pub const NEAR_M: f64 = 4.0;

/// `point` if it is on the ground, even in a cave; otherwise the ground below or above it.
pub fn ground_near(lattice: &Lattice, point: DVec3) -> DVec3 {
    let (up, density) = (point.normalize_or(DVec3::Y), f64::from(lattice.density(point)));
    if density.abs() < NEAR_M {
        return point;
    }
    let top_m = lattice.surface_radius_m(up);
    if density > 0.0 && point.length() < top_m { lattice.ground_below(point) } else { up * top_m }
}
