//! The search for a good place to start.

use glam::DVec3;
use starloom_space::sphere;

use super::Field;

const CANDIDATES: usize = 600;
/// Each candidate is probed at its middle, and four times on each of three rings.
const PROBES: usize = 13;
const WALKABLE_SLOPE: f64 = 0.15;
/// Dry ground is at least this share of the highest above the sea.
const FREEBOARD: f64 = 0.03;

impl Field {
    /// Low, level ground above the sea, away from the poles, with higher ground in sight. On a
    /// planet with no dry ground, the highest found. Takes a few milliseconds the first time.
    pub fn dry_site(&self) -> DVec3 {
        *self.dry_site.get_or_init(|| self.search_for_site())
    }

    fn search_for_site(&self) -> DVec3 {
        let rings_m = [(50.0, 12.0), (12.0, 1500.0), (5.0, 6000.0)]
            .map(|(divisor, most_m)| (self.radius_m / divisor).min(most_m));
        let sites: Vec<DVec3> = (CANDIDATES / 4..CANDIDATES * 5 / 4)
            .map(|index| sphere::spiral_point(index, CANDIDATES * 3 / 2))
            .collect();
        let probes = |&up: &DVec3| {
            let axes = sphere::standing_axes(up);
            let ways = [axes.x_axis, -axes.x_axis, axes.z_axis, -axes.z_axis];
            let around = rings_m.into_iter().flat_map(move |ring_m| {
                ways.map(|way| (up + way * ring_m / self.radius_m).normalize())
            });
            std::iter::once(up).chain(around)
        };
        let heights = self.elevations(sites.iter().flat_map(probes));
        let overhangs = self.densities_at(
            sites.iter().zip(heights.chunks(PROBES)).map(|(up, h)| up * (self.radius_m + h[0])),
        );
        let highest_m = heights.iter().copied().fold(1e-9, f64::max);

        let score = |index: usize| {
            let h = &heights[PROBES * index..][..PROBES];
            let slopes = |ring: usize| {
                h[1 + 4 * ring..][..4].iter().map(move |there| (there - h[0]) / rings_m[ring])
            };
            let height = h[0] / highest_m - FREEBOARD;
            if height < 0.0 {
                return height - 1e6;
            }
            let steepness = (slopes(0).map(f64::abs).fold(0.0, f64::max) - WALKABLE_SLOPE).max(0.0);
            let view: f64 =
                [1, 2].map(|ring| slopes(ring).fold(0.0, f64::max).min(0.35)).iter().sum();
            view - 6.0 * steepness - 0.8 * height - f64::from(overhangs[index].abs()) / rings_m[0]
        };
        sites[(0..CANDIDATES).max_by(|&a, &b| score(a).total_cmp(&score(b))).unwrap_or(0)]
    }
}
