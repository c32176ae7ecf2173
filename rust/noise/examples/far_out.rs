// Samples noise a centimetre at a time, at the Earth's radius from the origin.

use glam::DVec3;
use starloom_noise::{Basis, Fractal, Spectrum};
use starloom_simd::SimdLevel;
use starloom_space::Seed;

fn main() {
    let spectrum = Spectrum {
        basis: Basis::Perlin,
        wavelength_m: 50.0,
        octaves: 6,
        lacunarity: 2.0,
        persistence: 0.5,
    };
    let points = (0..5).map(|step| DVec3::new(0.0, 6.371e6 + 0.01 * f64::from(step), 0.0));
    let mut values = Vec::new();
    Fractal::new(Seed::new(7), spectrum).sample(SimdLevel::new(), &points.collect(), &mut values);
    println!("{values:?}");
}
