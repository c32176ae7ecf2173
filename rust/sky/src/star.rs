//! The colour of a black body.

use std::cell::Cell;
use std::sync::LazyLock;

use glam::{DMat3, DVec3};
use starloom_settings::Limit;

/// The range of a star's temperature. The functions here leave the check to their caller.
pub const TEMPERATURE_K: Limit = Limit::new("temperature", 1000.0, 100_000.0);
/// The Sun's effective temperature.
pub const SUN_K: f64 = 5772.0;
/// The second radiation constant, in nanometre kelvins.
const PLANCK: f64 = 1.438_777e7;

/// The CIE 1931 observer, as fitted by Wyman, Sloan and Shirley (2013).
fn observer(nm: f64) -> DVec3 {
    let lobe = |peak: f64, below: f64, above: f64| {
        (-0.5 * ((nm - peak) / if nm < peak { below } else { above }).powi(2)).exp()
    };
    DVec3::new(
        1.056 * lobe(599.8, 37.9, 31.0) + 0.362 * lobe(442.0, 16.0, 26.7)
            - 0.065 * lobe(501.1, 20.4, 26.2),
        0.821 * lobe(568.8, 46.9, 40.5) + 0.286 * lobe(530.9, 16.3, 31.1),
        1.217 * lobe(437.0, 11.8, 36.0) + 0.681 * lobe(459.0, 26.0, 13.8),
    )
}

/// The CIE x and y of a black body's light.
pub fn chromaticity(kelvin: f64) -> [f64; 2] {
    let seen = |nm: f64| observer(nm) / (nm.powi(5) * (PLANCK / (nm * kelvin)).exp_m1());
    let sum: DVec3 = (380..=780).step_by(10).map(|nm| seen(nm.into())).sum();
    [sum.x, sum.y].map(|part| part / sum.element_sum())
}

/// In linear sRGB, with its brightest part at 1.
pub fn color(kelvin: f64) -> DVec3 {
    thread_local! {
        /// A sun is asked for its colour in every frame.
        static LAST: Cell<(f64, DVec3)> = const { Cell::new((f64::NAN, DVec3::ZERO)) };
    }
    if LAST.get().0 != kelvin {
        LAST.set((kelvin, integrated_color(kelvin)));
    }
    LAST.get().1
}

fn integrated_color(kelvin: f64) -> DVec3 {
    let [x, y] = chromaticity(kelvin);
    let to_srgb = DMat3::from_cols_array(&[
        3.2406, -0.9689, 0.0557, -1.5372, 1.8758, -0.2040, -0.4986, 0.0415, 1.0570,
    ]);
    let color = (to_srgb * DVec3::new(x, y, 1.0 - x - y)).max(DVec3::ZERO);
    color / color.max_element()
}

/// The colour of its light to eyes that are used to the Sun's.
pub fn light(kelvin: f64) -> DVec3 {
    static SUN: LazyLock<DVec3> = LazyLock::new(|| integrated_color(SUN_K));
    let light = color(kelvin) / *SUN;
    light / light.max_element()
}
