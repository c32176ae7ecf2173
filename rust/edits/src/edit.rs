//! One change, and what it does to the density at a point.

use std::sync::Arc;

use glam::DVec3;
use starloom_settings::OutOfRange;
use starloom_space::Seed;

use crate::{Brush, Stamp, bytes};

/// Ground can be built out to this many radii from the centre.
pub const REACH_IN_RADII: f64 = 2.0;
/// A fill reaches this far beyond its brush, so that filling a hole leaves no bubble at its wall.
pub(crate) const SKIN_M: f32 = 1e-20;

/// What an edit does within its brush.
#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    /// Turns rock into air.
    Dig,
    /// Turns air into rock.
    Fill,
    /// sRGB, and how opaque it is. With a fourth byte of 0 it takes paint away.
    Paint([u8; 4]),
    /// Replaces the ground with a blur of it that was worked out beforehand.
    Smooth(Arc<Stamp>),
    /// Removes the plants and rocks whose feet are in the brush.
    Fell,
}

/// Why a brush or an edit was refused.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum EditError {
    #[error(transparent)]
    Size(#[from] OutOfRange),
    #[error("{0}")]
    Malformed(&'static str),
    #[error(
        "the brush is {distance_m:.2} m from the planet's centre, but must be within twice its \
         radius, {most_m} m"
    )]
    TooFar { distance_m: f64, most_m: f64 },
}

/// An action within a brush. It is kept as what was done, so it serves every level of detail.
#[derive(Clone, Debug, PartialEq)]
pub struct Edit {
    brush: Brush,
    action: Action,
    hash: u64,
}

impl Edit {
    /// Whether it lies within a planet's reach is left to [`Self::check_on`].
    pub fn new(brush: Brush, action: Action) -> Self {
        let mut edit = Self { brush, action, hash: 0 };
        let hash = |hash: Seed, &byte: &u8| hash.child(byte.into());
        edit.hash = bytes::record(&edit).iter().fold(Seed::new(0), hash).bits();
        edit
    }

    pub fn brush(&self) -> &Brush {
        &self.brush
    }

    pub fn action(&self) -> &Action {
        &self.action
    }

    pub(crate) fn hash(&self) -> u64 {
        self.hash
    }

    /// Whether it may leave rock where there was air.
    pub fn adds_rock(&self) -> bool {
        matches!(self.action, Action::Fill | Action::Smooth(_))
    }

    /// Whether it changes densities, which painting and felling do not.
    pub fn shapes_ground(&self) -> bool {
        self.adds_rock() || self.action == Action::Dig
    }

    /// What adds rock must lie wholly within the planet's reach, and the rest must touch it.
    pub fn check_on(&self, radius_m: f64) -> Result<(), EditError> {
        let side = if self.adds_rock() { 1.0 } else { -1.0 };
        let distance_m = self.brush.centre().length() + side * self.brush.outer_m();
        let most_m = REACH_IN_RADII * radius_m;
        if distance_m <= most_m { Ok(()) } else { Err(EditError::TooFar { distance_m, most_m }) }
    }

    /// How far outside the brush it changes values, though never their sign. Vertices and normals
    /// read the samples beside a surface, and a larger brush shows in coarser cells.
    pub(crate) fn band_m(&self, voxel_m: f64) -> f32 {
        match self.action {
            Action::Dig | Action::Fill => (0.75 * self.brush.inner_m()).max(2.0 * voxel_m as f32),
            Action::Paint(_) => voxel_m as f32,
            Action::Smooth(_) | Action::Fell => 0.0,
        }
    }

    /// A box outside which it changes nothing.
    pub fn reach(&self, voxel_m: f64) -> [DVec3; 2] {
        self.brush.bounds(self.band_m(voxel_m))
    }

    /// The density at `point` after this edit.
    #[inline]
    pub fn apply(&self, point: DVec3, density: f32, voxel_m: f64) -> f32 {
        let distance_m = self.brush.distance_m(point);
        match &self.action {
            _ if distance_m >= self.band_m(voxel_m) => density,
            Action::Dig => density.max(-distance_m),
            Action::Fill => density.min(distance_m - SKIN_M),
            Action::Smooth(stamp) => {
                stamp.apply(point, density, -distance_m / self.brush.inner_m())
            }
            Action::Paint(_) | Action::Fell => density,
        }
    }

    /// Whether it may make a new surface within a box.
    pub fn may_cut(&self, [min, max]: [DVec3; 2]) -> bool {
        if !self.shapes_ground() || !overlap(self.brush.bounds(0.0), [min, max]) {
            return false;
        }
        let distance_m = f64::from(self.brush.distance_m(min.midpoint(max)));
        let slack_m = 0.501 * min.distance(max);
        distance_m <= slack_m
            && (distance_m >= -slack_m || matches!(self.action, Action::Smooth(_)))
    }
}

#[inline]
pub(crate) fn overlap(a: [DVec3; 2], b: [DVec3; 2]) -> bool {
    a[0].cmple(b[1]).all() && b[0].cmple(a[1]).all()
}
