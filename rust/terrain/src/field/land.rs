//! What it is like at a place: its climate, biomes, woods and water.

use glam::{DVec3, Vec3};
use starloom_geology::biomes::{Shares, scaled};
use starloom_geology::{LAPSE_PER_M, Shore, Spots};
use starloom_noise::{Basis, Fractal, PointBatch, Spectrum};
use starloom_space::{Seed, smoothstep};

use super::maps::Place;
use super::{Field, Maps};
use crate::recipe::Biome;

/// Plants beside fresh water grow as if this much more rain fell.
const WATERING_MM: f64 = 700.0;

/// The yearly climate of one place on the ground, and what follows from it.
#[derive(Clone, Debug)]
pub struct Land {
    /// Where it lies on the maps.
    pub place: Place,
    /// The year's mean, at the ground's elevation.
    pub celsius: f64,
    /// In a year.
    pub rain_mm: f64,
    pub biomes: Shares,
    /// Within a valley.
    pub shore: Option<Shore>,
    /// Spread evenly from 0, in the heart of a wood, to 1, in that of a clearing.
    pub openness: f64,
}

impl Land {
    /// The mean of some property of the biomes here.
    pub fn mixed(&self, biomes: &[Biome], property: impl Fn(&Biome) -> Vec3) -> Vec3 {
        self.biomes.iter().map(|(index, share)| property(&biomes[index]) * share).sum()
    }

    /// The share of places that have a tree, where `cover` is that share over a wide area. A few
    /// trees stand scattered, and many close up into woods with clearings.
    pub fn woods(&self, cover: f64) -> f64 {
        let closed = smoothstep(0.06, -0.06, self.openness - 1.12 * cover + 0.06);
        cover + (closed - cover) * 0.95 * smoothstep(0.02, 0.45, cover)
    }
}

pub(super) fn clearings(seed: Seed, radius_m: f64) -> Fractal {
    let wavelength_m = (0.25 * radius_m).min(9000.0);
    let octaves = super::octaves::useful_octaves(wavelength_m, 2.9, 5, 30.0).max(1);
    let spectrum =
        Spectrum { basis: Basis::Perlin, wavelength_m, octaves, lacunarity: 2.9, persistence: 0.8 };
    Fractal::new(seed.named("clearings"), spectrum)
}

impl Field {
    /// Degrees, millimetres of rain, and the height as on Earth.
    #[inline]
    pub(super) fn climate(&self, maps: &Maps, place: &Place, elevation_m: f64) -> (f64, f64, f64) {
        let height_m = elevation_m / self.recipe.shrink();
        let celsius = self.cooled(place.spot.blend(&maps.weather.celsius), height_m);
        (celsius, place.spot.blend(&maps.weather.rain_mm), height_m)
    }

    #[inline(always)]
    fn cooled(&self, celsius: f64, height_m: f64) -> f64 {
        let cooling = LAPSE_PER_M * if self.recipe.has_sea { height_m.max(0.0) } else { height_m };
        // Beyond Earth's own heights, the lapse would soon pass absolute zero.
        (celsius - cooling.clamp(-40.0, 70.0)).max(-273.15)
    }

    /// [`Self::climate`] at each place, as biomes measure it.
    #[inline(always)]
    pub(super) fn scaled_climates(
        &self,
        maps: &Maps,
        spots: &Spots,
        elevations_m: &[f32; Spots::MOST],
    ) -> [[f32; Spots::MOST]; 3] {
        let (mut celsius, mut rain_mm) = ([0.0; Spots::MOST], [0.0; Spots::MOST]);
        spots.blend(&maps.weather.celsius, &mut celsius);
        spots.blend(&maps.weather.rain_mm, &mut rain_mm);
        let (mut climates, shrink) = ([[0.0; Spots::MOST]; 3], self.recipe.shrink());
        let [a, b, c] = &mut climates;
        for at in 0..spots.count.min(Spots::MOST) {
            let height_m = f64::from(elevations_m[at]) / shrink;
            [a[at], b[at], c[at]] =
                scaled(self.cooled(celsius[at], height_m), rain_mm[at], height_m);
        }
        climates
    }

    /// Over or under each point, where the ground has these elevations.
    pub fn lands(
        &self,
        points: &PointBatch,
        elevations_m: impl IntoIterator<Item = f64>,
    ) -> impl Iterator<Item = Land> {
        let (maps, mut clearings) = (self.maps(), Vec::new());
        self.clearings.sample(self.level, points, &mut clearings);
        let valley_m = maps.waters.valley_m();
        let land = move |((place, clearing), elevation_m): ((Place, f32), f64)| {
            let (celsius, rain_mm, height_m) = self.climate(maps, &place, elevation_m);
            let shore = maps.waters.shore(&place.spot, place.up, f64::INFINITY);
            let watered =
                shore.map_or(0.0, |shore| smoothstep(0.3, 0.0, shore.distance_m / valley_m));
            let biomes =
                self.habitats.shares(celsius, rain_mm + WATERING_MM * watered * watered, height_m);
            // This curve is near the noise's own distribution.
            let openness = 0.5 + 0.5 * f64::from(clearing / (clearing * clearing + 0.22).sqrt());
            Land { place, celsius, rain_mm, biomes, shore, openness }
        };
        self.places_of(points).into_iter().zip(clearings).zip(elevations_m).map(land)
    }

    /// The ground's elevation in each unit direction, and what it is like there.
    pub fn lands_towards(&self, ups: &[DVec3]) -> Vec<(f64, Land)> {
        let elevations_m = self.elevations(ups.iter().copied());
        let points =
            ups.iter().zip(&elevations_m).map(|(up, h)| up * (self.radius_m + h)).collect();
        elevations_m
            .iter()
            .copied()
            .zip(self.lands(&points, elevations_m.iter().copied()))
            .collect()
    }

    /// The prevailing wind at a unit direction, in m/s along the ground.
    pub fn wind(&self, up: DVec3) -> DVec3 {
        let (maps, spot) = (self.maps(), self.maps().grid.locate(up));
        let part = |i: usize| maps.weather.winds[spot.cells[i]].as_dvec3() * spot.weights[i];
        (part(0) + part(1) + part(2)).reject_from_normalized(up)
    }

    /// The level of the river or lake over or under a point, above the radius.
    pub fn fresh_water_m(&self, point: DVec3) -> Option<f64> {
        let maps = self.ground_maps()?;
        let place = self.places_of(&PointBatch::from_iter([point]))[0];
        let shore = maps.waters.shore(&place.spot, place.up, maps.waters.valley_m())?;
        (shore.distance_m < 0.0).then_some(shore.level_m)
    }
}
