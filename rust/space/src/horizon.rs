//! What a solid ball at the origin hides from an eye.

use glam::DVec3;

/// A patch of ground, bounded by a cone from the planet's centre and by its highest point.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Patch {
    /// The cone's axis, of unit length.
    pub axis: DVec3,
    /// The cone's half angle, in radians.
    pub spread: f64,
    /// From the planet's centre.
    pub highest_radius_m: f64,
}

/// Tells which patches lie behind the curve of the planet.
#[derive(Clone, Copy, Debug)]
pub struct Horizon {
    up: DVec3,
    /// The angle at the centre between the eye and its horizon.
    reach: f64,
    ball_radius_m: f64,
}

impl Horizon {
    /// What is hidden from everywhere within `slack_m` of `eye`. From inside the ball, nothing is.
    pub fn new(eye: DVec3, slack_m: f64, ball_radius_m: f64) -> Self {
        let distance = eye.length();
        let reach = if distance > ball_radius_m.max(slack_m) {
            (ball_radius_m / (distance + slack_m)).acos() + (slack_m / distance).asin()
        } else {
            f64::INFINITY
        };
        Self { up: eye.normalize_or(DVec3::Y), reach, ball_radius_m }
    }

    /// Two points see each other exactly when their horizons overlap.
    pub fn hides(&self, patch: &Patch) -> bool {
        let own_reach = (self.ball_radius_m / patch.highest_radius_m).min(1.0).acos();
        let limit = self.reach + own_reach + patch.spread;
        limit < std::f64::consts::PI && self.up.dot(patch.axis) < limit.cos()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Seed;

    #[test]
    fn a_point_is_hidden_exactly_when_the_line_of_sight_enters_the_ball() {
        for case in 0..5000 {
            let seed = Seed::new(case);
            let place = |i| seed.child(i).direction() * (1.0 + 2.0 * seed.child(i + 2).unit());
            let (eye, point) = (place(0), place(1));
            let along = (-eye.dot(point - eye) / eye.distance_squared(point)).clamp(0.0, 1.0);
            let blocked = eye.lerp(point, along).length() < 1.0;
            let patch =
                Patch { axis: point.normalize(), spread: 0.0, highest_radius_m: point.length() };
            assert_eq!(Horizon::new(eye, 0.0, 1.0).hides(&patch), blocked);
            let nearby = eye + seed.child(9).direction() * 0.1;
            assert!(blocked || !Horizon::new(nearby, 0.1, 1.0).hides(&patch));
        }
    }
}
