//! The search for a good place to start.

use glam::{DVec3, Vec3};
use starloom_space::sphere;

use super::{Field, Land};

/// Biomes make a good site rarer, so there are the second many among them.
const CANDIDATES: [usize; 2] = [600, 1800];
/// Each candidate is probed at its middle, and four times on each of three rings.
const PROBES: usize = 13;
const WALKABLE_SLOPE: f64 = 0.15;
const LEVEL_COSINE: f64 = 0.9;
/// Dry ground is at least this share of the highest above the sea.
const FREEBOARD: f64 = 0.03;
const MILD_CELSIUS: f64 = 13.0;
const GREEN_RAIN_MM: f64 = 700.0;

impl Field {
    /// Low, level ground above the sea, away from the poles, with higher ground in sight; among
    /// biomes, a mild clearing. On a planet with no dry ground, the highest found. Takes a few
    /// milliseconds the first time.
    pub fn dry_site(&self) -> DVec3 {
        *self.dry_site.get_or_init(|| self.search_for_site())
    }

    /// What each site's climate, woods and water add to its score.
    fn charms(&self, sites: &[DVec3]) -> Vec<f64> {
        if !self.needs_maps {
            return vec![0.0; sites.len()];
        }
        let charm = |(_, land): (f64, Land)| {
            let biomes = &self.recipe.biomes;
            let cover =
                f64::from(land.mixed(biomes, |biome| Vec3::splat(biome.tree_cover as f32)).x);
            let is_wet =
                land.shore.is_some_and(|shore| shore.distance_m < 0.01 * self.radius_m.min(2e3));
            let comfort = 0.3 * (land.rain_mm / GREEN_RAIN_MM).min(1.0)
                + 1.6 * cover * (1.0 - cover)
                - 0.015 * (land.celsius - MILD_CELSIUS).abs().min(40.0)
                - 1.2 * land.woods(cover);
            comfort * f64::from(!biomes.is_empty()) - 10.0 * f64::from(is_wet)
        };
        self.lands_towards(sites).into_iter().map(charm).collect()
    }

    fn search_for_site(&self) -> DVec3 {
        let rings_m = [(50.0, 12.0), (12.0, 1500.0), (5.0, 6000.0)]
            .map(|(divisor, most_m)| (self.radius_m / divisor).min(most_m));
        let count = CANDIDATES[usize::from(!self.recipe.biomes.is_empty())];
        let sites: Vec<DVec3> = (count / 4..count * 5 / 4)
            .map(|index| sphere::spiral_point(index, count * 3 / 2))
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

        let charms = self.charms(&sites);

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
            charms[index] + view
                - 6.0 * steepness
                - 0.8 * height
                - f64::from(overhangs[index].abs()) / rings_m[0]
        };
        let mut ranked: Vec<(f64, DVec3)> = (0..count).map(|i| (score(i), sites[i])).collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        // The rings miss a hummock or a crag underfoot.
        let is_level = |&&(score, up): &&(f64, DVec3)| {
            score > -1e3 && self.normal(up * self.surface_radius_m(up), 1.0).dot(up) > LEVEL_COSINE
        };
        ranked
            .iter()
            .rev()
            .take(16)
            .find(is_level)
            .or(ranked.last())
            .map_or(DVec3::Y, |best| best.1)
    }
}
