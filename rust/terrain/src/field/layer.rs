//! One layer at the size of its planet, and its value in SIMD lanes.

use std::ops::Range;

use fearless_simd::prelude::*;
use starloom_geology::{Heightmap, Tectonics};
use starloom_settings::Shared;
use starloom_space::Seed;

use super::arches::{self, Arches};
use super::craters::Craters;
use super::octaves::useful_octaves;
use crate::recipe::{Layer, LayerKind, Recipe, RecipeError};
use starloom_noise::lanes::{Points, TILE, ease, fma};
use starloom_noise::{Basis, Fractal, Scratch, Spectrum};

/// Height over wavelength. Steeper noise fills space with needles, and memory with triangles.
const MAX_STEEPNESS: f64 = 4.0;
/// How many of a layer's features fit across one of its patches.
const PATCH_WAVELENGTHS: f64 = 22.0;
/// The same for the noise along whose zeros ridges form belts.
const BELT_WAVELENGTHS: f64 = 90.0;
/// The height on Earth that a tectonic layer's amplitude stands for.
pub(super) const TECTONIC_UNIT_M: f64 = 4000.0;

/// Caves are carved afterwards.
fn is_summed(layer: &Layer) -> bool {
    layer.kind != LayerKind::Caves
}

#[derive(Clone, Debug)]
enum Shape {
    Fractal(Fractal),
    Ridged(Fractal),
    Warped {
        noise: Fractal,
        warps: Box<[Fractal; 3]>,
        strength_m: f32,
    },
    Terraced {
        noise: Fractal,
        steps: f32,
        sharpness: f32,
    },
    Overhang(Fractal),
    Craters(Craters),
    /// `None` if they are too small to show.
    Arches(Option<Box<Arches>>),
    Tectonic,
    Heightmap {
        map: Option<Shared<Heightmap>>,
        scale: f64,
    },
}

/// A value for each point of a tile.
pub(super) type Values<S> = [<S as Simd>::f32s; TILE];

/// The first `count` vectors of `numbers`.
#[inline(always)]
pub(super) fn in_lanes<S: Simd>(simd: S, numbers: &[f32], count: usize) -> Values<S> {
    let mut values = [S::f32s::splat(simd, 0.0); TILE];
    for (value, numbers) in values.iter_mut().zip(numbers.chunks_exact(S::f32s::LEN)).take(count) {
        *value = S::f32s::from_slice(simd, numbers);
    }
    values
}

/// What layers read of the points that they are evaluated at.
pub(super) struct Column<'a, S: Simd> {
    pub scratch: &'a Scratch<S>,
    pub at: &'a [Points<S>],
    /// `at`, on the sphere; and how far above that it is.
    pub ground: [Points<S>; TILE],
    pub above_sphere: Values<S>,
    /// The first layer's value.
    pub first: Values<S>,
    pub tectonic: Values<S>,
    /// How much of a layer is wanted: its biome's share.
    pub share: Values<S>,
}

/// Each stretch of vectors in which some lane is above 0. A masked layer is evaluated only there.
#[inline(always)]
pub(super) fn stretches<S: Simd>(
    values: &[S::f32s],
) -> impl Iterator<Item = Range<usize>> + use<S> {
    let mut left = 0u32;
    for (index, value) in values.iter().enumerate() {
        left |= u32::from(value.simd_gt(0.0).any_true()) << index;
    }
    std::iter::from_fn(move || {
        let start = (left != 0).then(|| left.trailing_zeros())?;
        let end = start + (left >> start).trailing_ones();
        left &= u32::MAX << end;
        Some(start as usize..end as usize)
    })
}

/// Rises from 0 at `start` to 1 at `start + 1 / gain`.
#[derive(Clone, Copy, Debug)]
struct Ramp {
    start: f32,
    gain: f32,
}

impl Ramp {
    fn new(start: f64, end: f64) -> Self {
        const NARROWEST: f64 = 1e-4;
        let width = if (end - start).abs() < NARROWEST { NARROWEST } else { end - start };
        Self { start: start as f32, gain: (1.0 / width) as f32 }
    }

    #[inline(always)]
    fn at<S: Simd>(self, value: S::f32s) -> S::f32s {
        ease::<S>((value - self.start) * self.gain)
    }
}

#[derive(Clone, Debug)]
pub(super) struct SizedLayer {
    shape: Shape,
    pub amplitude_m: f32,
    bias: f32,
    min_height: f32,
    mask: Option<Ramp>,
    patches: Option<(Fractal, Ramp)>,
}

impl SizedLayer {
    /// Octaves shorter than `finest_m` are left out.
    pub fn list(
        recipe: &Recipe,
        layers: &[Layer],
        finest_m: f64,
    ) -> Result<Vec<Self>, RecipeError> {
        let sized = |(index, layer)| Self::new(recipe, layer, index, finest_m);
        layers.iter().enumerate().filter(|(_, layer)| is_summed(layer)).map(sized).collect()
    }

    fn new(
        recipe: &Recipe,
        layer: &Layer,
        index: usize,
        finest_m: f64,
    ) -> Result<Self, RecipeError> {
        let radius_m = recipe.radius_m;
        let is_map = matches!(layer.kind, LayerKind::Tectonic | LayerKind::Heightmap);
        let variation = if is_map { 0.0 } else { recipe.variation };
        // The place in the list is left out, so that reordering layers does not reshape them.
        let seed = Seed::new(recipe.seed).child(layer.kind as u64).child(layer.seed as u64);
        let varied = |purpose| libm::exp2(variation * seed.named(purpose).signed());
        let wavelength_m =
            radius_m.min(layer.widen_until_radius_m) / layer.frequency * varied("width");
        let amplitude_m =
            radius_m.min(layer.rise_until_radius_m) * layer.amplitude * varied("height");

        let octaves =
            useful_octaves(wavelength_m, layer.lacunarity, layer.octaves as u32, finest_m);
        let Layer { basis, lacunarity, persistence, .. } = *layer;
        let spectrum = Spectrum { basis, wavelength_m, octaves, lacunarity, persistence };
        if octaves > 0 && !is_map && !matches!(layer.kind, LayerKind::Craters | LayerKind::Arches) {
            let growth = libm::pow((lacunarity * persistence).max(1.0), f64::from(octaves - 1));
            let steepness = amplitude_m / wavelength_m * growth;
            if steepness > MAX_STEEPNESS {
                return Err(RecipeError::TooSteep {
                    index,
                    steepness: steepness.ceil(),
                    max: MAX_STEEPNESS,
                });
            }
        }

        let slow = |purpose, wavelength_m, octaves| {
            let spectrum = Spectrum {
                basis: Basis::Perlin,
                wavelength_m,
                octaves,
                lacunarity: 2.6,
                persistence: 0.45,
            };
            Fractal::new(seed.named(purpose), spectrum)
        };
        let noise = Fractal::new(seed, spectrum);
        let shape = match layer.kind {
            LayerKind::Fractal => Shape::Fractal(noise),
            LayerKind::Ridged => Shape::Ridged(noise),
            LayerKind::Warped => Shape::Warped {
                noise,
                warps: Box::new(
                    ["x", "y", "z"].map(|axis| slow(axis, wavelength_m.max(finest_m), 2)),
                ),
                strength_m: (layer.warp_strength * wavelength_m) as f32,
            },
            LayerKind::Terraced => Shape::Terraced {
                noise,
                steps: layer.terrace_steps as f32,
                sharpness: layer.terrace_sharpness as f32,
            },
            LayerKind::Overhang => Shape::Overhang(noise),
            LayerKind::Tectonic => Shape::Tectonic,
            LayerKind::Caves => Shape::Arches(None),
            LayerKind::Heightmap => {
                Shape::Heightmap { map: layer.heightmap.clone(), scale: layer.heightmap_scale }
            }
            LayerKind::Arches => {
                let shows = octaves > 0 && amplitude_m >= 2.0 * finest_m;
                Shape::Arches(shows.then(|| Box::new(Arches::new(seed, spectrum, amplitude_m))))
            }
            LayerKind::Craters => {
                Shape::Craters(Craters::new(seed, layer, wavelength_m, amplitude_m, radius_m))
            }
        };
        let patches = (layer.coverage < 1.0).then(|| {
            // The noise is below this on a given share of the planet. The logistic curve stands
            // in for its nearly normal distribution.
            let quantile = |share: f64| (0.19 * libm::log(share / (1.0 - share))).min(9.0);
            let (wavelengths, ramp) = if layer.kind == LayerKind::Ridged {
                let edge = quantile(0.5 + 0.5 * layer.coverage);
                (BELT_WAVELENGTHS, Ramp::new(1.6 * edge - 1e-3, -0.15 * edge))
            } else {
                let edge = quantile(1.0 - layer.coverage);
                (PATCH_WAVELENGTHS, Ramp::new(edge - 0.2, edge + 0.35))
            };
            (slow("patches", (wavelengths * wavelength_m).min(radius_m).max(finest_m), 3), ramp)
        });
        let masked = layer.masked_by_first
            && !recipe
                .layers
                .iter()
                .find(|it| is_summed(it))
                .is_none_or(|first| std::ptr::eq(first, layer));
        Ok(Self {
            shape,
            amplitude_m: amplitude_m as f32,
            bias: layer.bias as f32,
            min_height: layer.min_height as f32,
            mask: masked.then(|| Ramp::new(layer.mask_start, layer.mask_end)),
            patches,
        })
    }

    pub fn is_overhang(&self) -> bool {
        matches!(self.shape, Shape::Overhang(_) | Shape::Arches(_))
    }

    /// No value times the amplitude is larger in magnitude.
    fn bound_m(&self) -> f64 {
        let shape = match &self.shape {
            Shape::Fractal(noise)
            | Shape::Ridged(noise)
            | Shape::Overhang(noise)
            | Shape::Warped { noise, .. } => noise.bound(),
            Shape::Terraced { noise, .. } => noise.bound() + 1.0,
            Shape::Craters(craters) => craters.bound(),
            Shape::Arches(_) => arches::TALLEST,
            Shape::Tectonic => f64::from(Tectonics::BOUND_M) / TECTONIC_UNIT_M,
            Shape::Heightmap { map, scale } => {
                map.as_ref().map_or(0.0, |map| map.0.bound() * scale.abs())
            }
        };
        (shape + f64::from(self.bias.abs())).max(self.min_height.into())
            * f64::from(self.amplitude_m)
    }

    pub fn overhang_m(&self) -> f64 {
        if self.is_overhang() { self.bound_m() } else { 0.0 }
    }

    pub fn highest_m(&self) -> f64 {
        self.bound_m() - self.overhang_m()
    }

    /// The octaves of noise that [`Self::values`] evaluates here.
    pub fn octaves<S: Simd>(&self, simd: S, column: &Column<S>) -> usize {
        if stretches::<S>(&self.strengths(simd, column)).next().is_none() {
            return 0;
        }
        let shape = match &self.shape {
            Shape::Fractal(noise)
            | Shape::Ridged(noise)
            | Shape::Overhang(noise)
            | Shape::Terraced { noise, .. } => noise.octaves(),
            Shape::Warped { noise, warps, .. } => noise.octaves() + 3 * warps[0].octaves(),
            Shape::Craters(_) | Shape::Tectonic | Shape::Heightmap { .. } => 0,
            Shape::Arches(arches) => arches.as_deref().map_or(0, Arches::octaves),
        };
        shape + self.patches.as_ref().map_or(0, |(noise, _)| noise.octaves())
    }

    /// What the masks leave of the layer.
    #[inline(always)]
    fn strengths<S: Simd>(&self, simd: S, column: &Column<S>) -> Values<S> {
        let mut strengths = [S::f32s::splat(simd, 0.0); TILE];
        for (index, strength) in strengths.iter_mut().enumerate().take(column.at.len()) {
            *strength = match self.mask {
                Some(ramp) => ramp.at::<S>(column.first[index]) * column.share[index],
                None => column.share[index],
            };
        }
        let Some((noise, ramp)) = &self.patches else { return strengths };
        let (mut patches, in_belts) = (strengths, matches!(self.shape, Shape::Ridged(_)));
        for stretch in stretches::<S>(&strengths) {
            noise.sums(
                simd,
                column.scratch,
                &column.ground[stretch.clone()],
                &mut patches[stretch.clone()],
            );
            for index in stretch {
                let patch = patches[index];
                strengths[index] *= ramp.at::<S>(if in_belts { patch.abs() } else { patch });
            }
        }
        strengths
    }

    /// Adds this layer's arches to `densities`, if it has any.
    #[inline(always)]
    pub fn add_arches<S: Simd>(&self, simd: S, column: &Column<S>, densities: &mut Values<S>) {
        let Shape::Arches(Some(arches)) = &self.shape else { return };
        simd.vectorize(
            #[inline(always)]
            || {
                let strengths = self.strengths(simd, column);
                for index in stretches::<S>(&strengths).flatten() {
                    let (at, ground) = (&column.at[index], &column.ground[index]);
                    let (density, strength) = (densities[index], strengths[index]);
                    let height = density * (1.0 / self.amplitude_m);
                    let distance = arches.distance(simd, at, ground, height, strength);
                    let joined = density.min(distance * self.amplitude_m);
                    densities[index] = strength.simd_gt(0.0).select(joined, density);
                }
            },
        );
    }

    /// The layer's height in amplitudes.
    #[inline(always)]
    pub fn values<S: Simd>(&self, simd: S, column: &Column<S>) -> Values<S> {
        simd.vectorize(
            #[inline(always)]
            || {
                let mut values = [S::f32s::splat(simd, 0.0); TILE];
                if matches!(self.shape, Shape::Arches(_)) {
                    return values;
                }
                let strengths = self.strengths(simd, column);
                for stretch in stretches::<S>(&strengths) {
                    self.shape(simd, column, stretch.clone(), &mut values[stretch.clone()]);
                    for index in stretch {
                        let raised = (values[index] + self.bias).max(self.min_height);
                        values[index] = raised * strengths[index];
                    }
                }
                values
            },
        )
    }

    #[inline(always)]
    fn shape<S: Simd>(
        &self,
        simd: S,
        column: &Column<S>,
        stretch: Range<usize>,
        out: &mut [S::f32s],
    ) {
        let ground = &column.ground[stretch.clone()];
        match &self.shape {
            Shape::Fractal(noise) => noise.sums(simd, column.scratch, ground, out),
            Shape::Overhang(noise) => noise.sums(simd, column.scratch, &column.at[stretch], out),
            Shape::Ridged(noise) => noise.ridges(simd, column.scratch, ground, out),
            Shape::Craters(craters) => {
                for (out, ground) in out.iter_mut().zip(ground) {
                    *out = craters.height(simd, ground);
                }
            }
            Shape::Arches(_) => {}
            Shape::Tectonic => out.copy_from_slice(&column.tectonic[stretch]),
            Shape::Heightmap { map, scale } => {
                for (out, ground) in out.iter_mut().zip(ground) {
                    let points = ground.unpacked();
                    let pixel =
                        |lane: usize| map.as_ref().map_or(0.0, |map| map.0.at(points[lane]));
                    *out = S::f32s::from_fn(simd, |lane| (pixel(lane) * scale) as f32);
                }
            }
            Shape::Warped { noise, warps, strength_m } => {
                let mut warped = column.ground;
                for (axis, warp) in warps.iter().enumerate() {
                    warp.sums(simd, column.scratch, ground, out);
                    for (points, &sum) in warped[stretch.clone()].iter_mut().zip(&*out) {
                        points.displace(axis, sum * *strength_m);
                    }
                }
                noise.sums(simd, column.scratch, &warped[stretch], out);
            }
            Shape::Terraced { noise, steps, sharpness } => {
                noise.sums(simd, column.scratch, ground, out);
                for out in out {
                    let level = *out * *steps;
                    let step = level.floor();
                    let riser = ease::<S>(fma(level - step - 0.5, 1.0 / (1.0 - sharpness), 0.5));
                    // Treads keep a little of the slope, as scree does.
                    *out = fma(step + riser - level, sharpness.sqrt(), level) * (1.0 / steps);
                }
            }
        }
    }
}
