//! The density of one vector of points: layers, then each biome's own, then the valleys.

use fearless_simd::prelude::*;
use starloom_geology::Shore;
use starloom_noise::lanes::{MAX_LANES, Points};
use starloom_noise::{Basis, Fractal, Spectrum};
use starloom_space::{Seed, smoothstep};

use super::layer::{Column, SizedLayer, useful_octaves};
use super::{Field, HIGHEST, LOWEST, Maps};

/// A valley's floor is level for about this share of its width.
const FLOOD_PLAIN: f64 = 0.02;
const SPURS: f64 = 1.3;
/// Below this height, as on Earth, a river raises no banks: it has reached the sea.
const MOUTH_M: f64 = 12.0;

pub(super) fn spurs(seed: Seed, valley_m: f64, finest_m: f64) -> Fractal {
    let (wavelength_m, lacunarity) = ((0.3 * valley_m).max(25.0), 2.3);
    let octaves = useful_octaves(wavelength_m, lacunarity, 6, 6.0 * finest_m);
    let spectrum =
        Spectrum { basis: Basis::Perlin, wavelength_m, octaves, lacunarity, persistence: 0.5 };
    Fractal::new(seed.named("spurs"), spectrum)
}

impl Field {
    /// With the points' height above the sphere.
    #[inline(always)]
    pub(super) fn column<'a, S: Simd>(
        &self,
        simd: S,
        at: &'a Points<S>,
    ) -> (Column<'a, S>, S::f32s) {
        let (ground, above_sphere) = at.on_sphere(simd, self.radius_m);
        let zero = S::f32s::splat(simd, 0.0);
        (Column { at, ground, first: zero, tectonic: zero, share: zero + 1.0 }, above_sphere)
    }

    /// The heights and the overhangs of some layers. If they `lead`, the first masks the others.
    #[inline(always)]
    pub(super) fn sum<S: Simd>(
        simd: S,
        layers: &[SizedLayer],
        column: &mut Column<S>,
        lead: bool,
        with_overhangs: bool,
    ) -> (S::f32s, S::f32s) {
        let zero = S::f32s::splat(simd, 0.0);
        let (mut height, mut overhang) = (zero, zero);
        for (index, layer) in layers.iter().enumerate() {
            if layer.is_overhang() && !with_overhangs {
                continue;
            }
            let value = layer.value(simd, column);
            if layer.is_overhang() {
                overhang += value * layer.amplitude_m;
            } else {
                height += value * layer.amplitude_m;
                column.first = if lead && index == 0 { value } else { column.first };
            }
        }
        (height, overhang)
    }

    #[inline(always)]
    pub(super) fn bounded<S: Simd>(&self, height: S::f32s) -> S::f32s {
        height.max((LOWEST * self.radius_m) as f32).min((HIGHEST * self.radius_m) as f32)
    }

    #[inline(always)]
    pub(super) fn kernel<S: Simd>(
        &self,
        simd: S,
        maps: Option<&Maps>,
        at: &Points<S>,
        with_overhangs: bool,
    ) -> S::f32s {
        let (mut column, above_sphere) = self.column(simd, at);
        let mut mapped = None;
        if let Some(maps) = maps {
            let places = self.places(simd, maps, &column.ground);
            column.tectonic = S::f32s::from_fn(simd, |lane| maps.tectonic(&places[lane]));
            mapped = Some((maps, places));
        }
        let (mut height, mut overhang) =
            Self::sum(simd, &self.layers, &mut column, true, with_overhangs);
        // What valleys leave of overhangs and arches.
        let mut kept = column.share;
        let mut shares = Vec::new();
        if let Some((maps, places)) = &mapped {
            if !self.biome_layers.is_empty() {
                shares = vec![[0.0; MAX_LANES]; self.biome_layers.len()];
                for (lane, &height_m) in height.as_slice().iter().enumerate() {
                    let (celsius, rain_mm, height_m) =
                        self.climate(maps, &places[lane], height_m.into());
                    let here = self.habitats.shares(celsius, rain_mm, height_m);
                    for (shares, (biome, _)) in shares.iter_mut().zip(&self.biome_layers) {
                        shares[lane] = here.of(*biome);
                    }
                }
            }
            for (shares, (_, layers)) in shares.iter().zip(&self.biome_layers) {
                column.share = S::f32s::from_slice(simd, &shares[..S::f32s::LEN]);
                let added = Self::sum(simd, layers, &mut column, false, with_overhangs);
                (height, overhang) = (height + added.0, overhang + added.1);
            }
            let mut spurs = None;
            for (lane, place) in places.iter().enumerate().take(S::f32s::LEN) {
                let shore = maps.waters.shore(&place.spot, place.up, maps.waters.valley_m());
                if let Some(shore) = shore.filter(|at| at.distance_m < maps.waters.valley_m()) {
                    let noise = match spurs {
                        Some(noise) => noise,
                        None => *spurs.insert(self.spurs.ridges(simd, &column.ground)),
                    };
                    (height[lane], kept[lane]) =
                        self.carve(maps, &shore, height[lane], noise[lane]);
                }
            }
        }
        let plain = above_sphere - self.bounded::<S>(height);
        let mut density = plain - overhang * kept;
        if with_overhangs {
            column.share = kept;
            for layer in &self.layers {
                density = layer.with_arches(simd, &column, density);
            }
            for (shares, (_, layers)) in shares.iter().zip(&self.biome_layers) {
                column.share = S::f32s::from_slice(simd, &shares[..S::f32s::LEN]) * kept;
                for layer in layers {
                    density = layer.with_arches(simd, &column, density);
                }
            }
        }
        // Adding zero turns -0 into +0, on which instruction sets' `min` and `max` may differ.
        density.max(plain - self.overhang_m as f32).min(plain + self.overhang_m as f32) + 0.0
    }

    /// The height once the ground slopes down to the water, and how much of its relief is left.
    fn carve(&self, maps: &Maps, shore: &Shore, height_m: f32, spur: f32) -> (f32, f32) {
        let out = (shore.distance_m / maps.waters.valley_m()).max(0.0);
        // Spurs and gullies bring the valley's side nearer, and take it away.
        let reach = SPURS * f64::from(spur.clamp(0.0, 1.5)) + 1.0 - 0.5 * SPURS;
        let out = out * reach / (1.0 + out * (reach - 1.0));
        let kept = out * (2.0 - out) * out / (out + FLOOD_PLAIN * (1.0 - out));
        let (height_m, floor_m) = (f64::from(height_m), shore.level_m + shore.floor_m);
        let above_m = height_m - floor_m;
        // Ground that lies below the water is mirrored near it, so that a bank always rises first.
        let valley_m =
            floor_m + kept * (above_m + (above_m.abs() - above_m) * smoothstep(0.5, 0.0, out));
        let mouth_m = MOUTH_M * self.recipe.shrink();
        let at_sea =
            if self.recipe.has_sea { smoothstep(mouth_m, 0.0, shore.level_m) } else { 0.0 };
        ((valley_m + (valley_m.min(height_m) - valley_m) * at_sea) as f32, kept as f32)
    }
}
