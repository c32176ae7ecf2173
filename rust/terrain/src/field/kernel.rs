//! The density of one tile of points: layers, then each biome's own, then the valleys.

use fearless_simd::prelude::*;
use starloom_geology::{Shore, Spots};
use starloom_noise::lanes::{Points, TILE};
use starloom_noise::{Basis, Fractal, Scratch, Spectrum};
use starloom_space::{Seed, smoothstep};

use super::layer::{Column, SizedLayer, Values, in_lanes, stretches};
use super::octaves::useful_octaves;
use super::relief::Relief;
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
    #[inline(always)]
    pub(super) fn column<'a, S: Simd>(
        &self,
        simd: S,
        scratch: &'a Scratch<S>,
        at: &'a [Points<S>],
    ) -> Column<'a, S> {
        let zero = S::f32s::splat(simd, 0.0);
        let mut column = Column {
            scratch,
            at,
            ground: [Points::zero(simd); TILE],
            above_sphere: [zero; TILE],
            first: [zero; TILE],
            tectonic: [zero; TILE],
            share: [zero + 1.0; TILE],
        };
        for (index, points) in at.iter().enumerate() {
            (column.ground[index], column.above_sphere[index]) =
                points.on_sphere(simd, self.radius_m);
        }
        column
    }

    #[inline(always)]
    pub(super) fn bounded<S: Simd>(&self, height: S::f32s) -> S::f32s {
        height.max((LOWEST * self.radius_m) as f32).min((HIGHEST * self.radius_m) as f32)
    }

    #[inline(always)]
    pub(super) fn kernel<S: Simd>(
        &self,
        simd: S,
        scratch: &Scratch<S>,
        mapped: Option<(&Maps, &mut Spots)>,
        at: &[Points<S>],
        with_overhangs: bool,
        out: &mut [S::f32s],
    ) {
        let mut column = self.column(simd, scratch, at);
        let mut located = None;
        if let Some((maps, spots)) = mapped {
            self.locate(simd, maps, &column, spots);
            column.tectonic = maps.tectonic(simd, spots);
            located = Some((maps, &*spots));
        }
        let mut relief = Relief::of(simd, &self.layers, &mut column, true, with_overhangs);
        // What valleys leave of overhangs and arches.
        let mut kept = column.share;
        let mut biomes = Vec::new();
        if let Some((maps, spots)) = located {
            biomes = self.shaping_biomes(simd, (maps, spots), &relief.heights[..at.len()]);
            for (layers, shares) in &biomes {
                column.share = *shares;
                let added = Relief::of(simd, layers, &mut column, false, with_overhangs);
                for index in 0..at.len() {
                    relief.heights[index] += added.heights[index];
                    relief.overhangs[index] += added.overhangs[index];
                }
            }
            self.carve_valleys(simd, (maps, spots), &column, &mut relief.heights, &mut kept);
        }
        let (mut plain, mut densities) = (kept, kept);
        for index in 0..at.len() {
            plain[index] = column.above_sphere[index] - self.bounded::<S>(relief.heights[index]);
            densities[index] = plain[index] - relief.overhangs[index] * kept[index];
        }
        if with_overhangs {
            column.share = kept;
            for layer in &self.layers {
                layer.add_arches(simd, &column, &mut densities);
            }
            for (layers, shares) in &biomes {
                for index in 0..at.len() {
                    column.share[index] = shares[index] * kept[index];
                }
                for layer in *layers {
                    layer.add_arches(simd, &column, &mut densities);
                }
            }
        }
        let reach_m = self.overhang_m as f32;
        for ((out, density), &plain) in out.iter_mut().zip(&densities).zip(&plain) {
            // Adding zero turns -0 into +0, on which instruction sets' `min` and `max` may differ.
            *out = density.max(plain - reach_m).min(plain + reach_m) + 0.0;
        }
    }

    /// The layers of each biome that has any, and has a share of these places; with that share.
    #[inline(always)]
    fn shaping_biomes<S: Simd>(
        &self,
        simd: S,
        (maps, spots): (&Maps, &Spots),
        heights: &[S::f32s],
    ) -> Vec<(&[SizedLayer], Values<S>)> {
        let mut biomes = Vec::new();
        if self.biome_layers.is_empty() {
            return biomes;
        }
        let mut elevations_m = [0.0; Spots::MOST];
        for (height, out) in heights.iter().zip(elevations_m.chunks_exact_mut(S::f32s::LEN)) {
            height.store_slice(out);
        }
        let wanted = self.biome_layers.iter().map(|(biome, _)| 1 << biome).sum();
        self.habitats.share_out(
            (&self.scaled_climates(maps, spots, &elevations_m), spots.count),
            wanted,
            #[inline(always)]
            |biome, shares| {
                if let Some((_, layers)) = self.biome_layers.iter().find(|own| own.0 == biome) {
                    biomes.push((&layers[..], in_lanes(simd, shares, heights.len())));
                }
            },
        );
        biomes
    }

    #[inline(always)]
    fn carve_valleys<S: Simd>(
        &self,
        simd: S,
        (maps, spots): (&Maps, &Spots),
        column: &Column<S>,
        heights: &mut Values<S>,
        kept: &mut Values<S>,
    ) {
        let (lanes, valley_m) = (S::f32s::LEN, maps.waters.valley_m());
        let (mut shores, mut spurs) = (Vec::new(), [S::f32s::splat(simd, 0.0); TILE]);
        maps.waters.shores(spots, valley_m, |at, shore| {
            if shore.distance_m < valley_m {
                shores.reserve(spots.count - at);
                shores.push((at, shore));
                spurs[at / lanes][0] = 1.0;
            }
        });
        for stretch in stretches::<S>(&spurs) {
            self.spurs.ridges(
                simd,
                column.scratch,
                &column.ground[stretch.clone()],
                &mut spurs[stretch],
            );
        }
        for (at, shore) in shores {
            let (index, lane) = (at / lanes, at % lanes);
            (heights[index][lane], kept[index][lane]) =
                self.carve(maps, &shore, heights[index][lane], spurs[index][lane]);
        }
    }

    /// The height once the ground slopes down to the water, and how much of its relief is left.
    #[inline(always)]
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
