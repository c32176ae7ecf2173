//! Questions about the ground as it is, with its caves and edits, that need no chunk.

use std::sync::Arc;

use glam::DVec3;
use starloom_edits::{Identity, REACH_IN_RADII};
use starloom_space::{Seed, sphere};

use super::{Block, Lattice, Sampler, Samples};
use crate::caves::Cave;
use crate::field::march::{self, STRIDE};

/// A ray takes steps of its clearance over this, so it misses no slope gentler than about 80°.
const STEEPEST: f64 = 6.0;
/// Away from added rock, a ray takes at most about this many steps.
const MAX_RAY_STEPS: f64 = 8192.0;
/// The search for a cave goes this many of their spacings far.
const CAVE_SEARCH_SPACINGS: f64 = 12.0;
const IDENTITY_PROBES: usize = 512;

/// Where a ray enters rock.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Hit {
    /// In the planet's frame.
    pub position: DVec3,
    pub normal: DVec3,
    /// From the ray's start.
    pub distance_m: f64,
}

impl Lattice {
    /// At a point of the planet's frame: negative in rock, and about metres near the surface.
    pub fn density(&self, point: DVec3) -> f32 {
        self.densities_at(&[point])[0]
    }

    /// As [`Self::density`], and far cheaper for each point.
    pub fn densities_at(&self, points: &[DVec3]) -> Vec<f32> {
        let mut densities = self.field().densities_at(points.iter().copied());
        self.carve(points, &mut densities);
        densities
    }

    /// As [`Self::densities_at`] for the points of a block, and far faster among many edits.
    pub fn densities_on(&self, block: Block) -> Vec<f32> {
        self.edits().densities_on(block, |block| self.sample_block(block))
    }

    fn sample_block(&self, block: Block) -> Vec<f32> {
        let (mut sampler, mut samples) = (Sampler::default(), Samples::default());
        sampler.sample_field(self, block, &mut samples);
        sampler.carve(self, block, &mut samples);
        samples.values
    }

    /// Turns the field's densities at `points` into those with caves and edits.
    pub fn carve(&self, points: &[DVec3], densities: &mut [f32]) {
        self.caves().carve(self.field(), points, densities);
        self.edits().carve(points, densities);
    }

    /// No rock lies farther from the centre.
    pub fn outer_radius_m(&self) -> f64 {
        let built = if self.edits().is_empty() { 0.0 } else { REACH_IN_RADII };
        self.field().outer_radius_m().max(built * self.field().radius_m())
    }

    /// The first rock on a segment; its start, if that is in rock. Rock thinner than half a voxel
    /// may be missed.
    pub fn cast_ray(&self, from: DVec3, to: DVec3) -> Option<Hit> {
        let direction = (to - from).normalize_or(DVec3::Y);
        let closest_at = -from.dot(direction);
        let gap_squared = (from + direction * closest_at).length_squared();
        let half_chord = (self.outer_radius_m().powi(2) - gap_squared).sqrt();
        let enter = (closest_at - half_chord).max(0.0);
        let leave = (closest_at + half_chord).min(from.distance(to));
        if half_chord.is_nan() || enter > leave {
            return None;
        }
        let (start, length_m) = (from + direction * enter, leave - enter);
        let half_voxel_m = self.cell_m(0) / 2.0;
        let finest_m = half_voxel_m.max(length_m / MAX_RAY_STEPS);
        // The density tells nothing of added rock until it is near.
        let additions = self.edits().additions_along(start, start + direction * length_m);
        let mut additions = additions.iter().map(|span| span.map(|at| at * length_m)).peekable();
        let step_m = |along_m: f64, clearance_m: f64| {
            while additions.next_if(|&[_, end_m]| end_m < along_m).is_some() {}
            let clear_m = additions.peek().map_or(f64::MAX, |&[start_m, _]| start_m - along_m);
            let usual_m = (clearance_m / STEEPEST / STRIDE as f64).max(finest_m);
            usual_m.min(clear_m / STRIDE as f64).max(half_voxel_m)
        };
        let densities = |points: &[DVec3]| self.densities_at(points);
        let distance_m = enter + march::to_rock(densities, [start, direction], length_m, step_m)?;
        let position = from + direction * distance_m;
        Some(Hit { position, normal: march::normal(densities, position, half_voxel_m), distance_m })
    }

    /// The first rock at or under a point, however far down.
    pub fn ground_below(&self, point: DVec3) -> DVec3 {
        let (up, reach_m) = (point.normalize_or(DVec3::Y), self.cell_m(0) * MAX_RAY_STEPS / 2.0);
        let mut top_m = point.length();
        while top_m > 0.0 {
            let clearance_m = f64::from(self.field().density(up * top_m));
            let bottom_m = (top_m - reach_m.max(clearance_m / 2.0)).max(0.0);
            if let Some(hit) = self.cast_ray(up * top_m, up * bottom_m) {
                return hit.position;
            }
            top_m = bottom_m;
        }
        DVec3::ZERO
    }

    /// From the centre to the outermost ground, along the unit vector `up`. 0 if it is all dug away.
    pub fn surface_radius_m(&self, up: DVec3) -> f64 {
        let natural_m = self.field().surface_radius_m(up);
        let sky_m = (self.outer_radius_m() - natural_m).max(1.0);
        let additions = self.edits().additions_along(up * natural_m, up * (natural_m + sky_m));
        let top = additions.iter().map(|&[_, end]| end).reduce(f64::max);
        let mut density = [0.0];
        self.carve(&[up * natural_m], &mut density);
        if top.is_none() && density == [0.0] {
            return natural_m;
        }
        self.ground_below(up * (natural_m + top.unwrap_or(0.0) * sky_m)).length()
    }

    /// The first floor above a point in rock: that of a cave or tunnel close by, or the open ground.
    pub fn floor_above(&self, point: DVec3) -> DVec3 {
        const REACH_VOXELS: f64 = 32.0;
        let (up, voxel_m) = (point.normalize_or(DVec3::Y), self.cell_m(0));
        let inverted = |points: &[DVec3]| self.densities_at(points).iter().map(|it| -it).collect();
        let rise_m =
            march::to_rock(inverted, [point, up], REACH_VOXELS * voxel_m, |_, _| voxel_m / 2.0);
        rise_m.map_or_else(|| up * self.surface_radius_m(up), |rise_m| point + up * rise_m)
    }

    /// How much daylight reaches a point, from 0 deep in a cave or tunnel to 1 in the open.
    pub fn daylight(&self, point: DVec3) -> f64 {
        const RAYS: usize = 48;
        const REACH_VOXELS: f64 = 64.0;
        /// This share of open directions counts as the whole sky.
        const OPEN: f64 = 0.2;
        let natural = self.field().density(point);
        let mut carved = [natural];
        self.carve(&[point], &mut carved);
        // A camera in the rock is lost, and sees better in the light.
        if natural >= 0.0 || carved[0] < 0.0 {
            return 1.0;
        }
        let (axes, voxel_m) = (sphere::standing_axes(point.normalize_or(DVec3::Y)), self.cell_m(0));
        let is_blocked = |&index: &usize| {
            // They reach a little below the horizon, since a mouth in a hillside does.
            let way = axes * sphere::spiral_point(index, RAYS * 7 / 4);
            let densities = |points: &[DVec3]| self.densities_at(points);
            march::meets_rock(densities, [point, way], REACH_VOXELS * voxel_m, voxel_m)
        };
        let blocked = (0..RAYS).filter(is_blocked).count();
        ((RAYS - blocked) as f64 / RAYS as f64 / OPEN).min(1.0)
    }

    /// The cave whose mouth is nearest to a unit direction, if one is within a dozen spacings.
    pub fn nearest_cave(&self, up: DVec3) -> Option<Arc<Cave>> {
        self.caves().nearest(self.field(), up, CAVE_SEARCH_SPACINGS * self.caves().spacing_m())
    }

    /// What tells this generator's ground from another's. It needs the maps.
    pub fn identity(&self) -> Identity {
        *self.terrain.identity.get_or_init(|| {
            let (field, radius_m) = (self.field(), self.field().radius_m());
            let probes = (0..IDENTITY_PROBES).map(|i| sphere::spiral_point(i, IDENTITY_PROBES));
            let densities = field.densities_at(probes.map(|up| up * radius_m));
            let caves = Seed::new(self.caves().hash() as i64);
            let ground = densities.iter().fold(caves, |hash, it| hash.child(it.to_bits().into()));
            Identity { seed: field.recipe().seed, radius_m, ground: ground.bits() }
        })
    }
}
