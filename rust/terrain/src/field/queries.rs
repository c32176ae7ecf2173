//! Questions about the ground that need no chunk.

use glam::DVec3;

use super::Field;

/// Samples evaluated together while searching along a line.
const STRIDE: usize = 16;
/// A search narrows the surface down to this.
const PRECISION_M: f64 = 2e-4;
/// A ray takes steps of its clearance over this, so it misses no slope gentler than about 80°.
const STEEPEST: f64 = 6.0;
/// A ray takes at most about this many steps, which sets the smallest step of a long one.
const MAX_RAY_STEPS: f64 = 8192.0;

/// Where a ray enters rock.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Hit {
    pub position: DVec3,
    pub normal: DVec3,
    pub distance_m: f64,
}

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
        self.march(up * top_m, -up, 2.0 * reach_m, |_| step_m).map_or(base_m, |depth| top_m - depth)
    }

    /// The direction out of the rock, from differences over `span_m`.
    pub fn normal(&self, point: DVec3, span_m: f64) -> DVec3 {
        let d = self.densities_at(
            DVec3::AXES.into_iter().flat_map(|axis| [point + axis * span_m, point - axis * span_m]),
        );
        let gradient = DVec3::new((d[0] - d[1]).into(), (d[2] - d[3]).into(), (d[4] - d[5]).into());
        gradient.normalize_or(point.normalize_or(DVec3::Y))
    }

    /// The first rock on a segment; its start, if that is in rock. Features thinner than
    /// `finest_step_m` may be missed.
    pub fn cast_ray(&self, from: DVec3, to: DVec3, finest_step_m: f64) -> Option<Hit> {
        let direction = (to - from).normalize_or(DVec3::Y);
        let closest_at = -from.dot(direction);
        let half_chord = (self.outer_radius_m().powi(2)
            - (from + direction * closest_at).length_squared())
        .sqrt();
        let (enter, leave) =
            ((closest_at - half_chord).max(0.0), (closest_at + half_chord).min(from.distance(to)));
        if half_chord.is_nan() || enter > leave {
            return None;
        }
        let finest_m = finest_step_m.max((leave - enter) / MAX_RAY_STEPS);
        let step = |clearance: f64| (clearance / STEEPEST / STRIDE as f64).max(finest_m);
        let distance_m =
            enter + self.march(from + direction * enter, direction, leave - enter, step)?;
        let position = from + direction * distance_m;
        Some(Hit { position, normal: self.normal(position, finest_step_m), distance_m })
    }

    /// The distance to the first rock. `step_m` chooses a step from the density last seen.
    fn march(
        &self,
        from: DVec3,
        direction: DVec3,
        length_m: f64,
        step_m: impl Fn(f64) -> f64,
    ) -> Option<f64> {
        let stride = |start: f64, step: f64| {
            let along = |i: usize| (start + step * (i + 1) as f64).min(length_m);
            let values = self.densities_at((0..STRIDE).map(|i| from + direction * along(i)));
            (values.iter().position(|&value| value < 0.0), f64::from(values[STRIDE - 1]))
        };
        let (mut clear_m, mut clearance) = (0.0, f64::from(self.density(from)));
        if clearance < 0.0 {
            return Some(0.0);
        }
        while clear_m < length_m {
            let mut step = step_m(clearance);
            let (rock, last) = stride(clear_m, step);
            if let Some(index) = rock {
                clear_m += step * index as f64;
                while step > PRECISION_M {
                    step /= STRIDE as f64;
                    clear_m += step * stride(clear_m, step).0.unwrap_or(STRIDE - 1) as f64;
                }
                return Some(clear_m);
            }
            (clear_m, clearance) = (clear_m + step * STRIDE as f64, last);
        }
        None
    }
}
