//! Free fall as it is seen in a moving frame, and the path that it gives.

use glam::DVec3;

use crate::frames::Motion;

/// A path takes no more steps than this, however near it passes to a body.
const MOST_STEPS: usize = 4096;
/// A step is at most this share of the time in which the pull changes.
const STEP_SHARE: f64 = 0.1;

/// A uniform ball that stands still in the frame.
#[derive(Clone, Copy, Debug)]
pub struct Ball {
    pub centre: DVec3,
    /// Its mass times G.
    pub parameter: f64,
    pub radius_m: f64,
}

impl Ball {
    fn pull(&self, point: DVec3) -> DVec3 {
        let offset = self.centre - point;
        offset * (self.parameter / offset.length().max(self.radius_m).max(1e-9).powi(3))
    }
}

/// A planet's pull at a position from its centre, as Godot's point gravity has it: by the inverse
/// square, in rock too, but for the innermost twentieth of the radius.
pub fn point_gravity(position: DVec3, radius_m: f64, surface_gravity: f64) -> DVec3 {
    let square = position.length_squared().max(radius_m * radius_m / 400.0);
    -position.normalize_or_zero() * (surface_gravity * radius_m * radius_m / square)
}

/// What acts on a falling thing that is too light to pull back.
#[derive(Clone, Debug, Default)]
pub struct Fall {
    pub balls: Vec<Ball>,
    /// `None` for an inertial frame. Any other falls freely itself.
    pub motion: Option<Motion>,
}

impl Fall {
    fn pull(&self, point: DVec3) -> DVec3 {
        self.balls.iter().map(|ball| ball.pull(point)).sum()
    }

    /// Within the frame: the balls' pull, less the frame's own fall, with the terms of its spin.
    pub fn acceleration(&self, point: DVec3, velocity: DVec3) -> DVec3 {
        let apparent = |motion: Motion| {
            motion.apparent_acceleration(point, velocity) - self.pull(motion.centre)
        };
        self.pull(point) + self.motion.map_or(DVec3::ZERO, apparent)
    }

    /// `count` points after the first, evenly over `duration_s`, by Runge and Kutta's fourth-order
    /// method. It ends early where it enters a ball, or runs out of steps.
    pub fn path(
        &self,
        mut point: DVec3,
        mut velocity: DVec3,
        duration_s: f64,
        count: usize,
    ) -> Vec<DVec3> {
        let (mut path, gap_s) = (vec![point], duration_s / count as f64);
        let mut left_s = gap_s;
        for _ in 0..MOST_STEPS + count {
            let scale_s = |ball: &Ball| {
                let distance_m = ball.centre.distance(point).max(ball.radius_m);
                (distance_m / velocity.length()).min((distance_m.powi(3) / ball.parameter).sqrt())
            };
            let dt =
                self.balls.iter().map(|ball| STEP_SHARE * scale_s(ball)).fold(left_s, f64::min);
            let slope = |(v, a): (DVec3, DVec3), time_s: f64| {
                (
                    velocity + a * time_s,
                    self.acceleration(point + v * time_s, velocity + a * time_s),
                )
            };
            let k1 = slope(Default::default(), 0.0);
            let k2 = slope(k1, dt / 2.0);
            let k3 = slope(k2, dt / 2.0);
            let k4 = slope(k3, dt);
            let before = point;
            point += (k1.0 + 2.0 * (k2.0 + k3.0) + k4.0) * dt / 6.0;
            velocity += (k1.1 + 2.0 * (k2.1 + k3.1) + k4.1) * dt / 6.0;
            let entry = |ball: &Ball| {
                let [was_m, is_m] =
                    [before, point].map(|it| it.distance(ball.centre) - ball.radius_m);
                (is_m < 0.0 && is_m < was_m).then(|| (was_m / (was_m - is_m)).max(0.0))
            };
            if let Some(share) = self.balls.iter().find_map(entry) {
                path.push(before.lerp(point, share));
                break;
            }
            left_s -= dt;
            if left_s <= 0.0 {
                path.push(point);
                left_s = gap_s;
            }
            if path.len() > count {
                break;
            }
        }
        path
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;

    const BALL: Ball = Ball { centre: DVec3::ZERO, parameter: 8.0, radius_m: 1.0 };

    #[test]
    fn a_circular_orbit_closes_and_stands_still_in_the_frame_that_turns_with_it() {
        let (start, mut fall) = (DVec3::X * 2.0, Fall { balls: vec![BALL], motion: None });
        let path = fall.path(start, DVec3::NEG_Z * 2.0, TAU, 4);
        assert_eq!(path.len(), 5);
        assert!(path[2].distance(-start) < 1e-3 && path[4].distance(start) < 1e-3);
        fall.motion = Some(Motion { spin: DVec3::Y, ..Motion::default() });
        assert!(fall.path(start, DVec3::ZERO, TAU, 4).iter().all(|it| it.distance(start) < 1e-9));
    }

    #[test]
    fn a_path_ends_on_the_ball_that_it_hits_at_any_speed() {
        for speed in [0.0, 3.0, 1e6] {
            let path = Fall { balls: vec![BALL], motion: None }.path(
                DVec3::X * 9.0,
                DVec3::NEG_X * speed,
                100.0,
                8,
            );
            assert!(path[path.len() - 1].distance(DVec3::X) < 1e-6, "{speed}: {path:?}");
        }
    }

    #[test]
    fn point_gravity_falls_off_with_the_square_and_stays_finite() {
        assert_eq!(point_gravity(DVec3::X * 300.0, 100.0, 9.0), DVec3::NEG_X);
        assert_eq!(point_gravity(DVec3::ZERO, 100.0, 9.0), DVec3::ZERO);
    }
}
