//! One change, and what it does to the density at a point.

use std::sync::Arc;

use glam::DVec3;
use starloom_space::Seed;

use crate::{Brush, EditError, Shape, Stamp};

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
        edit.hash = edit.record().iter().fold(Seed::new(0), hash).bits();
        edit
    }

    pub fn brush(&self) -> &Brush {
        &self.brush
    }

    pub fn action(&self) -> &Action {
        &self.action
    }

    /// The same for equal edits, on every machine.
    pub fn hash(&self) -> u64 {
        self.hash
    }

    /// Its bytes, as docs/save-format.md lists them. Its hash is taken from these.
    pub(crate) fn record(&self) -> Vec<u8> {
        let action = match &self.action {
            Action::Dig => 0,
            Action::Fill => 1,
            Action::Paint(_) => 2,
            Action::Smooth(_) => 3,
            Action::Fell => 4,
        };
        let (shape, numbers) = match self.brush.shape() {
            Shape::Sphere { radius_m } => (0, vec![radius_m]),
            Shape::Box { half_m, rotation } => {
                (1, [&half_m.to_array()[..], &rotation.to_array()].concat())
            }
        };
        let mut bytes = vec![action, shape];
        bytes.extend(self.brush.centre().to_array().map(f64::to_le_bytes).as_flattened());
        bytes.extend(numbers.into_iter().flat_map(f32::to_le_bytes));
        match &self.action {
            Action::Paint(color) => bytes.extend(color),
            Action::Smooth(stamp) => {
                let numbers = stamp.origin.extend(stamp.spacing_m).to_array();
                bytes.extend(numbers.map(f64::to_le_bytes).as_flattened());
                bytes.extend(stamp.size.to_array().map(|side| side as u8));
                bytes.extend(stamp.values.iter().map(|&value| value as u8));
            }
            Action::Dig | Action::Fill | Action::Fell => {}
        }
        bytes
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
