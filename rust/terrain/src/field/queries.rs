//! Questions about the generated ground, without its caves and edits.

use glam::DVec3;

use super::{Field, march};

impl Field {
    /// Ground heights above the radius, without overhangs, in each of some unit directions.
    pub fn elevations(&self, directions: impl IntoIterator<Item = DVec3>) -> Vec<f64> {
        let mut values = Vec::new();
        let points = directions.into_iter().map(|up| up * self.radius_m).collect();
        self.evaluate(&points, &mut values, false);
        values.into_iter().map(|density| -f64::from(density)).collect()
    }

    /// From the centre to the outermost ground, along the unit vector `up`.
    pub fn surface_radius_m(&self, up: DVec3) -> f64 {
        const STEPS: f64 = 256.0;
        let base_m = self.radius_m + self.elevations([up])[0];
        // Equal densities at two heights of the column mean that overhangs are masked off here.
        let probes = [0.0, self.overhang_m].map(|rise| up * (base_m + rise));
        let mut without = Vec::new();
        self.evaluate(&probes.into_iter().collect(), &mut without, false);
        if self.densities_at(probes) == without {
            return base_m;
        }
        let reach_m = self.overhang_m * 1.01;
        let top_m = base_m + reach_m;
        let step_m = 2.0 * reach_m / STEPS;
        let densities = |points: &[DVec3]| self.densities_at(points.iter().copied());
        let depth_m = march::to_rock(densities, [up * top_m, -up], 2.0 * reach_m, |_, _| step_m);
        depth_m.map_or(base_m, |depth_m| top_m - depth_m)
    }

    /// The direction out of the rock, from differences over `span_m`.
    pub fn normal(&self, point: DVec3, span_m: f64) -> DVec3 {
        march::normal(|points| self.densities_at(points.iter().copied()), point, span_m)
    }
}
