//! The sum of a list of layers.

use fearless_simd::prelude::*;
use starloom_noise::lanes::TILE;

use super::layer::{Column, SizedLayer, Values};

/// The heights and the overhangs of some layers.
pub(super) struct Relief<S: Simd> {
    pub heights: Values<S>,
    pub overhangs: Values<S>,
}

impl<S: Simd> Relief<S> {
    /// If the layers `lead`, the first masks the others.
    #[inline(always)]
    pub fn of(
        simd: S,
        layers: &[SizedLayer],
        column: &mut Column<S>,
        lead: bool,
        with_overhangs: bool,
    ) -> Self {
        let zeros = [S::f32s::splat(simd, 0.0); TILE];
        let mut relief = Self { heights: zeros, overhangs: zeros };
        for (index, layer) in layers.iter().enumerate() {
            if layer.is_overhang() && !with_overhangs {
                continue;
            }
            let values = layer.values(simd, column);
            let sums =
                if layer.is_overhang() { &mut relief.overhangs } else { &mut relief.heights };
            for (sum, &value) in sums.iter_mut().zip(&values[..column.at.len()]) {
                *sum += value * layer.amplitude_m;
            }
            if lead && index == 0 && !layer.is_overhang() {
                column.first = values;
            }
        }
        relief
    }
}
