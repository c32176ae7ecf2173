//! Places on a sphere whose poles are on the y axis. Longitude 0 is +z, and 90° east is +x.

use glam::{DMat3, DVec3};

/// A unit vector. The inverse of [`coordinates_of`].
pub fn direction_at(latitude_deg: f64, longitude_deg: f64) -> DVec3 {
    let (y, ring) = libm::sincos(latitude_deg.to_radians());
    let (sin, cos) = libm::sincos(longitude_deg.to_radians());
    DVec3::new(ring * sin, y, ring * cos)
}

/// Latitude and longitude of a direction of any length, in degrees.
pub fn coordinates_of(direction: DVec3) -> (f64, f64) {
    let latitude = libm::atan2(direction.y, libm::hypot(direction.x, direction.z));
    (latitude.to_degrees(), libm::atan2(direction.x, direction.z).to_degrees())
}

/// The axes of someone who stands at `up` and faces north: x is east, y is up, -z is north.
pub fn standing_axes(up: DVec3) -> DMat3 {
    let east = DVec3::Y.cross(up).try_normalize().unwrap_or(DVec3::X);
    DMat3::from_cols(east, up, east.cross(up))
}

/// The latitude north or south in radians, made ragged by up to 0.12, so that pack ice has bays and
/// capes. `ragged_latitude` in the sea's shader is the same.
pub fn ragged_latitude(DVec3 { x, y, z }: DVec3) -> f64 {
    use libm::sin;
    let capes = 0.07 * sin(7.0 * x + 2.0 * y + 1.0) * sin(6.0 * z - 3.0 * y)
        + 0.035 * sin(19.0 * z + 2.0 * sin(13.0 * x))
        + 0.015 * sin(47.0 * x + 3.0 * sin(31.0 * z));
    libm::asin(y.abs().min(1.0)) + y.abs() * capes
}

/// A square of the sphere around its pole at +y: `reach` cells of `cell_m` each way, as three corners
/// for each triangle, clockwise from outside, and in metres from the pole.
pub fn cap(radius_m: f64, cell_m: f64, reach: i32) -> impl Iterator<Item = DVec3> {
    let pole = DVec3::Y * radius_m;
    (0..4 * reach * reach).flat_map(move |index| {
        let (x, z) = (index % (2 * reach) - reach, index / (2 * reach) - reach);
        [(0, 0), (1, 0), (0, 1), (1, 0), (1, 1), (0, 1)].map(|(east, south)| {
            let flat = pole + DVec3::new((x + east).into(), 0.0, (z + south).into()) * cell_m;
            flat.normalize() * radius_m - pole
        })
    })
}

/// Point `index` of `count` spread evenly from pole to pole, on a golden-angle spiral.
pub fn spiral_point(index: usize, count: usize) -> DVec3 {
    const GOLDEN_ANGLE_DEG: f64 = 137.507_764_050_037_85;
    let y = 1.0 - (2 * index + 1) as f64 / count as f64;
    direction_at(libm::asin(y).to_degrees(), GOLDEN_ANGLE_DEG * index as f64)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn coordinates_survive_a_round_trip_to_a_micrometre_on_earth() {
        for index in 0..500 {
            let direction = spiral_point(index, 500);
            let (latitude, longitude) = coordinates_of(direction * 3.0);
            assert!(direction_at(latitude, longitude).distance(direction) * 6.371e6 < 1e-6);
        }
    }

    #[test]
    fn standing_axes_are_a_rotation_that_faces_north_even_at_the_poles() {
        for up in [DVec3::Y, DVec3::NEG_Y, direction_at(40.0, -100.0)] {
            let axes = standing_axes(up);
            assert!((axes.determinant() - 1.0).abs() < 1e-12);
            assert!(axes.z_axis.y <= 0.0);
        }
        assert_eq!(standing_axes(DVec3::Z).x_axis, DVec3::X);
    }

    #[test]
    fn a_cap_lies_on_its_sphere_and_covers_its_square() {
        let corners: Vec<DVec3> = cap(1e5, 2.0, 3).collect();
        assert!(corners.iter().all(|at| ((at + DVec3::Y * 1e5).length() - 1e5).abs() < 1e-6));
        let area: f64 =
            corners.chunks(3).map(|it| 0.5 * (it[2] - it[0]).cross(it[1] - it[0]).y).sum();
        assert!((area - 144.0).abs() < 1e-3, "{area}");
    }
}
