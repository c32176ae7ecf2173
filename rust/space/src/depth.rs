//! Fitting bodies that are millions of kilometres apart into one depth buffer.
//!
//! Scaling a body towards the eye leaves its picture unchanged. Each body gets one scale, so its
//! own parts stay in order, and a stretch of depth behind the bodies that can cover it.

/// Godot draws nothing once `far / near` is much above 1e7.
const MAX_DEPTH_RATIO: f64 = 9e6;
/// Ground nearer than this is never scaled, because the game's own objects stand on it.
const TRUE_DISTANCE_M: f64 = 2000.0;
/// The share of the depth range that the first body may fill.
const FIRST_SHARE: f64 = 0.6;
/// Room between one body and the next.
const GAP: f64 = 1.02;

/// How far the visible part of a body is from the eye.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Extent {
    pub nearest_m: f64,
    pub farthest_m: f64,
    /// Squared distance to the centre, less squared radius. Of two separate balls on one line of
    /// sight, the one with the lower power is in front.
    pub power: f64,
}

/// Where [`lay_out`] has put the bodies in depth.
#[derive(Clone, Debug, PartialEq)]
pub struct Layout {
    /// The factor for each body, in the order given.
    pub scales: Vec<f64>,
    /// The far plane to draw with; never nearer than the camera's own.
    pub far_m: f64,
}

/// The farthest far plane that works with this near plane.
pub fn far_limit_m(near_m: f64) -> f64 {
    near_m * MAX_DEPTH_RATIO
}

/// Lays out `bodies` behind everything that a camera with these planes draws by itself.
pub fn lay_out(bodies: &[Extent], near_m: f64, far_m: f64) -> Layout {
    let limit = far_limit_m(near_m);
    let mut order: Vec<usize> = (0..bodies.len()).collect();
    order.sort_by(|&a, &b| bodies[a].power.total_cmp(&bodies[b].power));

    let mut scales = vec![1.0; bodies.len()];
    let mut free_from = far_m.min(limit * FIRST_SHARE);
    let mut needed: f64 = 0.0;
    for (rank, &index) in order.iter().enumerate() {
        let body = bodies[index];
        let room = limit * (FIRST_SHARE + (1.0 - FIRST_SHARE) * rank as f64 / order.len() as f64);
        let fitting = (room / body.farthest_m).max(TRUE_DISTANCE_M / body.nearest_m);
        scales[index] = (free_from / body.nearest_m).min(fitting).min(1.0);
        let end = scales[index] * body.farthest_m;
        needed = needed.max(end);
        free_from = free_from.max(end.min(room) * GAP);
    }
    // A 24-bit buffer cannot tell the last part of its range from the sky, so leave it unused.
    let far_m = if needed > far_m { (4.0 * needed).min(limit).max(far_m) } else { far_m };
    Layout { scales, far_m }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ball(distance: f64, radius: f64) -> Extent {
        let power = distance * distance - radius * radius;
        Extent { nearest_m: distance - radius, farthest_m: power.sqrt(), power }
    }

    #[test]
    fn what_the_camera_reaches_is_left_alone() {
        let layout = lay_out(&[ball(2000.0, 1000.0)], 0.05, 4000.0);
        assert_eq!(layout, Layout { scales: vec![1.0], far_m: 4000.0 });
    }

    #[test]
    fn a_solar_system_fits_in_order_from_any_height() {
        for altitude in [2.0, 3e3, 2e4, 4e5, 3e7] {
            let earth = ball(6.371e6 + altitude, 6.371e6);
            let bodies = [ball(1.5e11, 7e8), earth, ball(3.8e8, 1.7e6)];
            let Layout { scales, far_m } = lay_out(&bodies, 0.05, 4000.0);
            let drawn =
                |i: usize| (bodies[i].nearest_m * scales[i], bodies[i].farthest_m * scales[i]);
            assert!(drawn(1).0 >= altitude.min(4000.0) - 1e-6);
            assert!(drawn(1).1 < drawn(2).0 && drawn(2).1 < drawn(0).0 && drawn(0).1 < far_m);
            assert!(far_m / 0.05 <= 1e7);
        }
    }

    #[test]
    fn ground_underfoot_is_never_scaled() {
        let ground = Extent { nearest_m: 0.0, farthest_m: 9e5, power: 0.0 };
        assert_eq!(lay_out(&[ground], 0.01, 100.0).scales, [1.0]);
    }
}
