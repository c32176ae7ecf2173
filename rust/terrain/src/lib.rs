//! A planet's ground, from a seed to triangles, with no engine.
//!
//! [`Recipe`] → [`Field`] → [`Lattice`] → [`Chunk`]. An [`octree::Streamer`] keeps a closed set of
//! chunks around viewers, and a [`colliders::TileStreamer`] keeps small patches under bodies.

pub mod chunk;
pub mod colliders;
pub mod detail;
pub mod field;
pub mod lattice;
pub mod mesh;
pub mod noise;
pub mod octree;
pub mod presets;
pub mod recipe;
pub mod whole;

pub use chunk::{Chunk, ChunkKey};
pub use field::Field;
pub use lattice::Lattice;
pub use presets::Preset;
pub use recipe::{Layer, LayerKind, Recipe, RecipeError};

/// The instruction sets that kernels can run on.
pub use fearless_simd::Level as SimdLevel;

/// Every instruction set that this CPU has, with its name, from the plainest to the best.
pub fn simd_levels() -> Vec<(&'static str, SimdLevel)> {
    let best = SimdLevel::new();
    let levels = [
        #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
        ("portable", Some(best)),
        #[cfg(target_arch = "x86_64")]
        ("SSE2", best.as_sse2().map(SimdLevel::Sse2)),
        #[cfg(target_arch = "x86_64")]
        ("SSE4.2", best.as_sse4_2().map(SimdLevel::Sse4_2)),
        #[cfg(target_arch = "x86_64")]
        ("AVX2", best.as_avx2().map(SimdLevel::Avx2)),
        #[cfg(target_arch = "x86_64")]
        ("AVX-512", best.as_avx512().map(SimdLevel::Avx512)),
        #[cfg(target_arch = "aarch64")]
        ("NEON", best.as_neon().map(SimdLevel::Neon)),
    ];
    levels.into_iter().filter_map(|(name, level)| Some((name, level?))).collect()
}
