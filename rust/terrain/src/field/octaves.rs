//! How many octaves of noise are worth computing on a planet.

/// Octaves finer than this are left out. It ignores the voxel size, which is thus free to change
/// without changing the world.
pub(super) fn finest_wavelength_m(radius_m: f64) -> f64 {
    (radius_m / 28.0).min(2.5)
}

/// How many of `wanted` octaves are at least `finest_m` long.
pub(super) fn useful_octaves(
    wavelength_m: f64,
    lacunarity: f64,
    wanted: u32,
    finest_m: f64,
) -> u32 {
    let wavelengths = std::iter::successors(Some(wavelength_m), |length| Some(length / lacunarity));
    wavelengths.take(wanted as usize).take_while(|&length| length >= finest_m).count() as u32
}
