//! The instruction sets that kernels can run on.
//!
//! # Example
//!
//! ```
#![doc = include_str!("../examples/levels.rs")]
//! ```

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
