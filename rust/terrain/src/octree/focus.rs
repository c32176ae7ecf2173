//! How much detail each part of a planet deserves.

use glam::DVec3;
use starloom_settings::Limit;

use crate::{ChunkKey, Lattice};

/// A chunk splits when a viewer is within this many of its widths.
pub const DETAIL: Limit = Limit::new("detail", 0.5, 6.0);

/// From the air the finest levels are not needed, which pays for this much more detail below.
const ALTITUDE_DISCOUNT: f64 = 4.0;
/// Detail that a viewer would pass within this time is not worth building.
const FLEETING_S: f64 = 0.25;
/// A viewer has moved once it has covered this share of its clearance, or a few voxels.
const MOVED_SHARE: f64 = 0.03;
const MOVED_VOXELS: f64 = 3.0;

/// In the planet's frame.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Viewer {
    pub position: DVec3,
    /// What lies this way is built first. Zero for no preference.
    pub forward: DVec3,
    pub speed_m_s: f64,
}

#[derive(Clone, Debug)]
struct Eye {
    viewer: Viewer,
    /// The viewer, with its altitude discounted.
    lowered: DVec3,
}

/// The viewers at one moment.
#[derive(Clone, Debug)]
pub struct Focus {
    eyes: Vec<Eye>,
    detail: f64,
}

impl Focus {
    /// `detail` is within [`DETAIL`]. It reads the ground under each viewer.
    pub fn new(lattice: &Lattice, viewers: &[Viewer], detail: f64) -> Self {
        let field = lattice.field();
        let ups = || viewers.iter().map(|viewer| viewer.position.normalize_or(DVec3::Y));
        let eyes = viewers.iter().zip(ups().zip(field.elevations(ups()))).map(
            |(&viewer, (up, elevation))| {
                let altitude_m = (viewer.position.length() - field.radius_m() - elevation).max(0.0);
                Eye {
                    viewer,
                    lowered: viewer.position - up * altitude_m * (1.0 - 1.0 / ALTITUDE_DISCOUNT),
                }
            },
        );
        Self { eyes: eyes.collect(), detail }
    }

    /// Whether chunks chosen for this focus still serve `viewers`.
    pub fn serves(&self, lattice: &Lattice, viewers: &[Viewer], detail: f64) -> bool {
        let still_there = |(eye, now): (&Eye, &Viewer)| {
            let clearance_m = eye.viewer.position.distance(eye.lowered);
            let slack_m = (MOVED_SHARE * clearance_m).max(MOVED_VOXELS * lattice.cell_m(0));
            let slowed_m = (eye.viewer.speed_m_s - now.speed_m_s) * FLEETING_S;
            eye.viewer.position.distance(now.position) <= slack_m && slowed_m <= slack_m
        };
        detail == self.detail
            && viewers.len() == self.eyes.len()
            && self.eyes.iter().zip(viewers).all(still_there)
    }

    /// The largest, over all eyes, of `weight` times the chunk's need.
    fn need_by(
        &self,
        lattice: &Lattice,
        key: ChunkKey,
        weight: impl Fn(&Viewer, DVec3) -> f64,
    ) -> f64 {
        let (min, width_m) = (key.origin(lattice), key.width_m(lattice));
        let gap = |point: DVec3| point.distance(point.clamp(min, min + width_m));
        let need = |eye: &Eye| {
            let nearest_m = (eye.viewer.speed_m_s * FLEETING_S).max(lattice.cell_m(0));
            let distance_m = gap(eye.viewer.position).min(gap(eye.lowered)).max(nearest_m);
            self.detail * width_m / distance_m * weight(&eye.viewer, min + 0.5 * width_m)
        };
        self.eyes.iter().map(need).fold(0.0, f64::max)
    }

    /// Above 1, the chunk should split.
    pub(super) fn need(&self, lattice: &Lattice, key: ChunkKey) -> f64 {
        self.need_by(lattice, key, |_, _| 1.0)
    }

    /// The need, raised in front of a viewer and lowered behind.
    pub(super) fn urgency(&self, lattice: &Lattice, key: ChunkKey) -> f64 {
        self.need_by(lattice, key, |viewer, middle| {
            1.0 + 0.7 * viewer.forward.dot((middle - viewer.position).normalize_or_zero())
        })
    }
}
