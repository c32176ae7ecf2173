//! One member of a crowd: where it wants to go, and what it does about what is in the way.

use glam::{DQuat, DVec3};

use super::{Gait, Post};

/// How fast the velocity follows the wish, per second.
const RESPONSE: f64 = 10.0;
/// How fast a walker turns along a cliff, in radians a second.
const SWERVE_RATE: f64 = 12.0;
const WIDEST_SWERVE: f64 = 2.6;
/// Posts are avoided from this many seconds away.
const FORESIGHT_S: f64 = 0.4;

/// Where a walker is sent.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Goal {
    /// In the planet's frame. A walker makes for the ground over or under it.
    pub point: DVec3,
    /// It has arrived once it is this near, along the ground.
    pub within_m: f64,
}

/// How a walker came to rest.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Rest {
    pub left_m: f64,
    /// Where its goal was. One that stops behind another takes this from it, so that a crowd starts
    /// again all at once.
    pub point: DVec3,
}

/// In the planet's frame.
#[derive(Clone, Debug, PartialEq)]
pub struct Walker {
    /// Its feet.
    pub position: DVec3,
    pub velocity: DVec3,
    /// Level, and 1 long.
    pub facing: DVec3,
    pub goal: Option<Goal>,
    pub is_airborne: bool,
    /// All that it has covered, without its falls.
    pub walked_m: f64,
    pub(super) rest: Option<Rest>,
    /// Its angle off the straight way while it follows a cliff, and the side that it took.
    swerve: f64,
    side: f64,
    /// The radius of the water's surface; 0 with none.
    pub(super) water_m: f64,
}

impl Walker {
    /// It falls to the ground, or climbs out of it.
    pub fn new(position: DVec3) -> Self {
        Self {
            position,
            velocity: DVec3::ZERO,
            facing: position.normalize_or(DVec3::Y).any_orthonormal_vector(),
            goal: None,
            is_airborne: true,
            walked_m: 0.0,
            rest: None,
            swerve: 0.0,
            side: 1.0,
            water_m: 0.0,
        }
    }

    /// The unit vector away from the planet's centre.
    pub fn up(&self) -> DVec3 {
        self.position.normalize_or(DVec3::Y)
    }

    /// In the planet's frame: y is up, and -z is ahead.
    pub fn axes(&self) -> glam::DMat3 {
        let up = self.up();
        let right = self.facing.cross(up).normalize_or(up.any_orthonormal_vector());
        glam::DMat3::from_cols(right, up, right.cross(up))
    }

    /// Unlike a change to `goal`, this makes it arrive anew.
    pub fn send(&mut self, goal: Option<Goal>) {
        (self.goal, self.rest, self.swerve) = (goal, None, 0.0);
    }

    /// Whether it rests at its goal, or behind others who do.
    pub fn has_arrived(&self) -> bool {
        self.rest.is_some()
    }

    /// The level way to its goal, and how far that is along the ground.
    pub(super) fn way(&self) -> Option<(DVec3, f64)> {
        let (goal, up) = (self.goal?.point, self.up());
        let way = (goal - self.position).reject_from_normalized(up).normalize_or(self.facing);
        Some((way, self.position.length() * up.distance(goal.normalize_or(up))))
    }

    /// Where it would go on level ground, and one step nearer to the straight way; `None` at rest.
    pub(super) fn headings<'a>(
        &mut self,
        gait: &Gait,
        posts: impl Iterator<Item = &'a Post>,
        dt: f64,
    ) -> Option<[DVec3; 2]> {
        let (way, left_m) = self.way()?;
        // A goal that moves a little, or a small push, does not stir those who stand by it.
        let (slack_m, point) = (4.0 * gait.radius_m, self.goal?.point);
        let within_m = self.goal?.within_m;
        self.rest.take_if(|rest| {
            left_m > within_m
                && (left_m > rest.left_m + slack_m || rest.point.distance(point) > slack_m)
        });
        self.rest.iter_mut().filter(|_| left_m <= within_m).for_each(|rest| rest.point = point);
        if self.has_arrived() || self.is_airborne {
            return None;
        }
        let up = self.up();
        let left = up.cross(way);
        let reach_m = (gait.speed * FORESIGHT_S).min(left_m - self.goal?.within_m);
        let mut nearest = (f64::MAX, 0.0);
        for post in posts.filter(|post| post.reaches(self.position, up)) {
            let (offset, room_m) = (post.foot - self.position, post.radius_m + 1.2 * gait.radius_m);
            let (ahead_m, aside_m) = (offset.dot(way), offset.dot(left));
            let gap_m = ahead_m - (room_m * room_m - aside_m * aside_m).max(0.0).sqrt();
            let holds_goal =
                left_m - ahead_m < room_m && left_m - self.goal?.within_m <= gap_m + gait.radius_m;
            if ahead_m > 0.0
                && aside_m.abs() < room_m
                && gap_m < reach_m.min(nearest.0)
                && !holds_goal
            {
                // Along the tangent to the post, on its nearer side.
                let graze = libm::asin((room_m / libm::hypot(ahead_m, aside_m)).min(1.0));
                nearest = (gap_m, libm::atan2(aside_m, ahead_m) - graze.copysign(aside_m));
            }
        }
        let dodge = if self.swerve > 0.0 { 0.0 } else { nearest.1 };
        let turned = |swerve: f64| DQuat::from_axis_angle(up, dodge + self.side * swerve) * way;
        Some([turned(self.swerve), turned((self.swerve - SWERVE_RATE * dt).max(0.0))])
    }

    /// Keeps a cliff at one side, from whether each of its [`Self::headings`] is barred.
    pub(super) fn feel(&mut self, [ahead, inwards]: [bool; 2], dt: f64) {
        let turn = if ahead { 1.0 } else { -f64::from(!inwards) };
        self.swerve = (self.swerve + turn * SWERVE_RATE * dt).max(0.0);
        if self.swerve > WIDEST_SWERVE {
            (self.swerve, self.side) = (0.0, -self.side);
        }
    }

    pub(super) fn steer(&mut self, wish: DVec3, dt: f64) {
        let (up, share) = (self.up(), 1.0 - libm::exp(-RESPONSE * dt));
        self.velocity = self.velocity.lerp(wish, share).reject_from_normalized(up);
        if wish == DVec3::ZERO && self.velocity.length() < 0.01 {
            self.velocity = DVec3::ZERO;
        }
        let look = wish.try_normalize().or(self.way().map(|(way, _)| way)).unwrap_or(self.facing);
        let turn = libm::atan2(self.facing.cross(look).dot(up), self.facing.dot(look));
        let facing = DQuat::from_axis_angle(up, turn * share) * self.facing;
        self.facing = facing.reject_from_normalized(up).normalize_or(up.any_orthonormal_vector());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_walker_stands_upright_and_looks_where_it_faces() {
        let walker = Walker { facing: DVec3::Z, ..Walker::new(DVec3::X * 500.0) };
        assert_eq!([walker.axes().y_axis, -walker.axes().z_axis], [DVec3::X, DVec3::Z]);
        assert_eq!(walker.axes().determinant(), 1.0);
    }
}
