//! One cave, as a distance to its walls.
//!
//! It is drawn as a plan, on one floor that falls away from the mouth. So wherever two passages
//! meet, their floors do, and all of it can be walked.

use glam::{DMat3, DVec2, DVec3, Vec3Swizzles};

/// In tunnel widths: how far from a wall values change, and how far noise moves a wall or a floor.
const BAND: f64 = 0.5;
const WALL_ROUGHNESS: f64 = 0.15;
const FLOOR_ROUGHNESS: f64 = 0.035;
/// The floor's slope at the mouth.
const RAMP: f64 = 0.36;
/// A passage is widest at this share of its height.
const WAIST: f64 = 0.3;

/// The place of a cave, and its floor.
#[derive(Clone, Debug)]
pub(super) struct Site {
    /// Of someone who stands in the mouth.
    pub axes: DMat3,
    /// From the planet's centre to the mouth.
    pub radius_m: f64,
    /// The floor never falls by more.
    pub fall_m: f64,
}

impl Site {
    /// From the planet's centre.
    pub fn floor_m(&self, on_plan: DVec2) -> f64 {
        let drop_m = RAMP * on_plan.length();
        self.radius_m - drop_m / (1.0 + drop_m / self.fall_m)
    }

    pub fn up(&self, on_plan: DVec2) -> DVec3 {
        (self.axes * DVec3::new(on_plan.x, self.radius_m, on_plan.y)).normalize()
    }

    pub fn point(&self, on_plan: DVec2, above_floor_m: f64) -> DVec3 {
        self.up(on_plan) * (self.floor_m(on_plan) + above_floor_m)
    }

    /// The inverse of [`Self::point`].
    pub fn locate(&self, point: DVec3) -> (DVec2, f64) {
        let local = self.axes.transpose() * point;
        let on_plan = local.xz() * (self.radius_m / local.y);
        (on_plan, point.length() - self.floor_m(on_plan))
    }
}

/// A cross-section.
#[derive(Clone, Copy, Debug)]
pub(super) struct Station {
    pub on_plan: DVec2,
    pub half_width_m: f64,
    pub height_m: f64,
}

/// A length of passage; a chamber, if it is short and wide.
#[derive(Clone, Debug)]
pub(super) struct Part {
    ends: [Station; 2],
    pub bounds: [DVec3; 2],
}

impl Part {
    pub fn new(site: &Site, ends: [Station; 2], width_m: f64) -> Self {
        let mut bounds = [DVec3::MAX, DVec3::MIN];
        for end in ends {
            // A disc, swept from below the floor to above the roof.
            let (aside_m, up) = (Self::reach_m(&end, width_m), site.up(end.on_plan));
            let half = (1.0 - up * up).max(DVec3::ZERO).map(f64::sqrt) * aside_m + 0.1 * aside_m;
            let slack_m = BAND * width_m + RAMP * aside_m;
            for rise_m in [-slack_m, end.height_m + slack_m] {
                let middle = site.point(end.on_plan, rise_m);
                bounds = [bounds[0].min(middle - half), bounds[1].max(middle + half)];
            }
        }
        Self { ends, bounds }
    }

    /// How far aside it changes values.
    pub fn reach_m(station: &Station, width_m: f64) -> f64 {
        station.half_width_m + 1.5 * BAND * width_m
    }

    pub fn touches(&self, [min, max]: [DVec3; 2]) -> bool {
        self.bounds[0].cmple(max).all() && min.cmple(self.bounds[1]).all()
    }

    /// To an ellipse that is swept along it, to first order.
    pub fn distance_m(&self, on_plan: DVec2, above_floor_m: f64) -> f64 {
        let [from, to] = &self.ends;
        let way = to.on_plan - from.on_plan;
        let share = ((on_plan - from.on_plan).dot(way) / way.length_squared()).clamp(0.0, 1.0);
        let height_m = from.height_m + (to.height_m - from.height_m) * share;
        let half_width_m = from.half_width_m + (to.half_width_m - from.half_width_m) * share;
        let radii = DVec2::new(half_width_m, (1.0 - WAIST) * height_m);
        let aside_m = on_plan.distance(from.on_plan + way * share);
        let scaled = DVec2::new(aside_m, above_floor_m - WAIST * height_m) / radii;
        let (size, slope) = (scaled.length(), (scaled / radii).length());
        if size < 1e-9 { -radii.min_element() } else { size * (size - 1.0) / slope }
    }
}

/// How far a point is into the rock of the walls and of the floor, before noise.
#[derive(Clone, Copy, Debug)]
pub(super) struct Wall {
    wall_m: f64,
    floor_m: f64,
}

/// The larger, with the corner between them rounded over `span`.
fn rounded_max(a: f64, b: f64, span: f64) -> f64 {
    let overlap = (span - (a - b).abs()).max(0.0);
    a.max(b) + overlap * overlap / (4.0 * span)
}

impl Wall {
    /// Negative in the cave.
    pub fn distance_m(self, noise: f32, width_m: f64) -> f64 {
        let shift_m = f64::from(noise.clamp(-1.2, 1.2)) * width_m;
        let floor_m = self.floor_m + FLOOR_ROUGHNESS * shift_m;
        rounded_max(self.wall_m + WALL_ROUGHNESS * shift_m, floor_m, 0.15 * width_m)
    }
}

/// A column from floor to roof, or a stalagmite under a stalactite.
#[derive(Clone, Debug)]
pub(super) struct Pillar {
    pub on_plan: DVec2,
    /// Below zero, its halves do not meet.
    pub waist_m: f64,
    pub height_m: f64,
}

/// Tunnels and chambers behind one mouth. [`crate::Lattice::nearest_cave`] finds one.
#[derive(Clone, Debug)]
pub struct Cave {
    pub(super) site: Site,
    pub(super) width_m: f64,
    pub(super) parts: Vec<Part>,
    pub(super) pillars: Vec<Pillar>,
    /// From the mouth to the largest chamber.
    pub(super) way: Vec<DVec2>,
}

impl Cave {
    /// On the ground, in the planet's frame.
    pub fn mouth(&self) -> DVec3 {
        self.site.point(DVec2::ZERO, 0.0)
    }

    /// Points of the floor, from the mouth to the largest chamber. Each is in sight of the next.
    pub fn way(&self) -> impl Iterator<Item = DVec3> {
        self.way.iter().map(|&on_plan| self.site.point(on_plan, 0.0))
    }

    pub(super) fn parts_within(&self, bounds: [DVec3; 2]) -> impl Iterator<Item = &Part> {
        self.parts.iter().filter(move |part| part.touches(bounds))
    }

    /// `parts` are those whose bounds hold the point. `None` far from all of them.
    pub(super) fn wall<'a>(
        &self,
        point: DVec3,
        parts: impl Iterator<Item = &'a Part>,
    ) -> Option<Wall> {
        let mut parts = parts.peekable();
        parts.peek()?;
        let ((on_plan, rise_m), band_m) = (self.site.locate(point), BAND * self.width_m);
        if rise_m < -band_m {
            return None;
        }
        let mut wall_m =
            parts.map(|part| part.distance_m(on_plan, rise_m)).fold(f64::MAX, f64::min);
        if wall_m > band_m {
            return None;
        }
        for pillar in self
            .pillars
            .iter()
            .filter(|it| it.on_plan.distance_squared(on_plan) < self.width_m * self.width_m)
        {
            let from_middle = (2.0 * rise_m / pillar.height_m - 0.9).abs().min(1.1);
            let radius_m =
                pillar.waist_m + (0.3 * self.width_m - pillar.waist_m) * from_middle * from_middle;
            wall_m = wall_m.max(radius_m - pillar.on_plan.distance(on_plan));
        }
        Some(Wall { wall_m, floor_m: -rise_m })
    }
}
